"""Digests of a user's gadget and of the modules that it imports, so that a log notices a change in them."""

import ast
import hashlib
import inspect
import os
import site
import sys
import sysconfig
from collections.abc import Iterator
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, resolve_name
from pathlib import Path

from reduction.gadgets.configured import SAMPLE, ConfiguredGadget
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.loading import GadgetFile, is_built_in
from reduction.runtime.errors import InputError

_OUR_FOLDERS = [Path(__file__).resolve().parents[2] / name for name in ("cnf", "pathfence", "reduction")]


def fingerprint(configured: ConfiguredGadget) -> dict[str, object]:
    """Return the log's settings for a gadget's code: a digest of the gadget, and one of each of the user's modules."""
    if is_built_in(configured.name):
        return {"gadget_code": None}
    source, package, attributes = _source_of(configured)
    code = _digest(source + attributes.encode() + _made_of_the_sample(configured).encode())
    modules = _users_modules(source, package)
    modules.pop(type(configured.origin).__module__, None)  # a helper may import the gadget's own module back
    return {"gadget_code": code, **{f"module {name}": _digest(text) for name, text in sorted(modules.items())}}


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _source_of(configured: ConfiguredGadget) -> tuple[bytes, str, str]:
    """Return the source that defines the gadget, the package that this lies in, and the instance's attributes."""
    origin = configured.origin
    if isinstance(origin, GadgetFile):
        return origin.source, "", ""
    try:
        module = sys.modules[type(origin).__module__]
        return inspect.getsource(module).encode(), module.__package__ or "", str(vars(origin))
    except (OSError, TypeError, KeyError):
        raise InputError("a log needs a gadget whose source is in a file, to tell when it changes") from None


def _made_of_the_sample(configured: ConfiguredGadget) -> str:
    """Write out one formula's graph and penalties. They show most changes in a library or a data file."""
    made = None
    with suppress(InputError):  # the run itself reports a gadget that fails on some formula
        sample = GadgetGraph(configured, SAMPLE)
        penalties = sample.named_penalties(dict.fromkeys(SAMPLE.variables, True))
        made = [sorted(map(repr, edges)) for edges in (sample.graph.edges(), penalties)]
    return repr(made)


def _users_modules(source: bytes, package: str) -> dict[str, bytes]:
    """Return the bytes of each of the user's modules that this source imports, directly or through others.

    The user's are those of the gadget's own package, and all that are neither installed nor Pathfence's. They are found
    from the source, since `sys.modules` also holds whatever else the program has imported.
    """
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    libraries = [Path(folder).resolve() for folder in installed] + _OUR_FOLDERS
    found: dict[str, bytes] = {}
    pending = list(_imported_names(source, package))
    while pending:
        for spec in _modules_along(pending.pop()):
            if spec.name in found or not spec.origin or not os.path.isfile(spec.origin):
                continue
            file = Path(spec.origin).resolve()
            is_in_the_package = spec.name.partition(".")[0] == package.partition(".")[0]
            if is_in_the_package or not any(map(file.is_relative_to, libraries)):
                found[spec.name] = file.read_bytes()
                pending += _imported_names(found[spec.name], spec.parent or "")
    return found


def _imported_names(source: bytes, package: str) -> Iterator[str]:
    """Yield the full name of all that the source imports, also inside functions, and by `import_module("name")`."""
    with suppress(SyntaxError, ValueError):  # a compiled extension has no source
        for node in ast.walk(ast.parse(source)):
            match node:
                case ast.Import(names=names):
                    yield from (alias.name for alias in names)
                case ast.ImportFrom(module=module, names=names, level=level) if package or not level:
                    start = resolve_name("." * level + (module or ""), package)
                    yield from (f"{start}.{alias.name}" for alias in names)
                case ast.Call(func=function, args=[ast.Constant(value=str(name)), *_]):
                    if ast.unparse(function).endswith(("import_module", "__import__")):
                        yield name


def _modules_along(name: str) -> Iterator[ModuleSpec]:
    """Find the modules a, a.b and a.b.c for the name a.b.c, as far as they exist. None of them is run."""
    top, *rest = name.split(".")
    spec = None
    with suppress(ImportError, ValueError):
        spec = find_spec(top)
    while spec:
        yield spec
        folders = spec.submodule_search_locations
        spec = PathFinder.find_spec(f"{spec.name}.{rest.pop(0)}", folders) if rest and folders else None
