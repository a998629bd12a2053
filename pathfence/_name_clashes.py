"""Finds Pathfence's own `cnf`, `reduction` and `cli` where a user's file of the same name comes first on the path.

Python looks a module such as `reduction.model.agent` up through its parent alone. So once our packages' children are
loaded, the top-level name can stay the user's. For that, our code never writes `from cnf import dimacs`.
"""

import importlib
import sys
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, module_from_spec
from pathlib import Path
from types import ModuleType

_ROOT = Path(__file__).parents[1]


def load(name: str) -> ModuleType:
    """Import Pathfence's own top-level module of that name, even if a user's file has the same name."""
    ours = PathFinder.find_spec(name, [str(_ROOT)])
    theirs = sys.modules.get(name)
    first = getattr(theirs, "__spec__", None) if theirs else find_spec(name)
    if ours is None or ours.loader is None or (first and _same_file(first, ours)):
        return importlib.import_module(name)
    sys.modules[name] = module = module_from_spec(ours)
    try:
        ours.loader.exec_module(module)
        for folder in ours.submodule_search_locations or ():
            for child in (*Path(folder).glob("[a-z]*.py"), *Path(folder).glob("*/__init__.py")):
                importlib.import_module(f"{name}.{child.relative_to(folder).parts[0].removesuffix('.py')}")
    finally:
        if theirs or first:
            sys.modules[name] = theirs or _run_when_used(first)
    return module


def _same_file(one: ModuleSpec, other: ModuleSpec) -> bool:
    return Path(one.origin or "").resolve() == Path(other.origin or "").resolve()


def _run_when_used(spec: ModuleSpec | None) -> ModuleType:
    """Return the user's module, to be run only on first use. `pickle` imports it, and must not set off a script."""
    assert spec is not None
    module = module_from_spec(spec)

    def run_and_get(attribute: str) -> object:
        if attribute.startswith("__") and attribute != "__all__":
            raise AttributeError(attribute)
        del vars(module)["__getattr__"]
        if spec.loader:
            spec.loader.exec_module(module)
        return getattr(module, attribute)

    vars(module)["__getattr__"] = run_and_get
    return module
