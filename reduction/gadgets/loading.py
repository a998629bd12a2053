"""Finds the gadget that a `--gadget` option names, and guards calls of it. Only here is users' code loaded."""

import hashlib
import importlib
import os
import re
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

from reduction.gadgets.base import Gadget
from reduction.gadgets.ladder import LadderGadget
from reduction.gadgets.paper import PaperGadget
from reduction.gadgets.tower import TowerGadget
from reduction.runtime.errors import InputError, NoClaim, Undecided, quoted, why_unreadable

GadgetChoice = str | Gadget | type[Gadget]
"""One of NAMES, a subclass of Gadget, or an instance of one."""

BUILT_IN: dict[str, Gadget] = {"paper": PaperGadget(), "ladder": LadderGadget(), "tower": TowerGadget()}
NAMES = "paper, ladder, tower, tower:FLOORS, file.py:NAME or module:NAME"
_OWN_MODULES = ("cli", "cnf", "reduction")
_OWN_CODE = str(Path(__file__).parents[1]) + os.sep

_lock = threading.Lock()


@dataclass(frozen=True)
class GadgetFile:
    """A gadget as source code, so that it can travel to workers that do not have the file."""

    path: str
    attribute: str
    source: bytes


Origin = Gadget | GadgetFile


def locate(choice: GadgetChoice) -> tuple[str, Origin]:
    """Return the gadget's name, and where it comes from. The name suits `--gadget`, unless it is in angle brackets."""
    if type(choice) is TowerGadget and choice.floors > 1:
        return f"tower:{choice.floors}", choice
    if not isinstance(choice, str):
        kind = choice if isinstance(choice, type) else type(choice)
        own = (name for name, gadget in BUILT_IN.items() if type(gadget) is kind)
        name = next(own, None) or _option_for(choice, kind) or f"<{kind.__qualname__}>"
        with naming_the_gadget(name):
            return name, _instance(choice)
    if choice in BUILT_IN:
        return choice, BUILT_IN[choice]
    place, _, attribute = choice.rpartition(":")
    if re.fullmatch("tower:[0-9]{1,9}", choice):
        return locate(TowerGadget(int(attribute)))
    if not place or not attribute.isidentifier():
        raise InputError(f"unknown gadget {quoted(choice)}; use {NAMES}")
    if place in _OWN_MODULES:  # importing by this name could give Pathfence's own
        place += ".py"
    with naming_the_gadget(choice):
        if not place.endswith(".py"):
            _look_in(os.getcwd())
            return choice, _member(importlib.import_module(place), attribute)
        try:
            file = GadgetFile(os.path.abspath(place), attribute, Path(place).read_bytes())
        except OSError as error:
            raise InputError(f"cannot read {place}: {why_unreadable(place, error)}") from None
        resolve(file)
        return choice, file


def is_built_in(name: str) -> bool:
    return name in BUILT_IN or re.fullmatch("tower:[0-9]+", name) is not None


def _option_for(choice: object, kind: type) -> str | None:
    """Return the value of `--gadget` that gives this very gadget, if there is one."""
    module = sys.modules.get(kind.__module__)
    members = vars(module) if module else {}
    wanted = (choice,) if getattr(choice, "__dict__", None) else (choice, kind)  # a class will do for a bare instance
    attribute = next((name for name, member in members.items() if any(member is one for one in wanted)), None)
    file = members.get("__file__")
    if not attribute or not file:
        return None
    # A script or a test file can seldom be imported by name, and a package's module cannot be run as a file.
    return f"{kind.__module__ if members.get('__package__') else os.path.relpath(file)}:{attribute}"


def resolve(origin: Origin) -> Gadget:
    """Return the gadget, and run its file for that if it is given as one."""
    return origin if isinstance(origin, Gadget) else _run_file(origin)


def modules_to_ship(origin: Origin) -> tuple[str, ...]:
    """Name the user's module that defines the gadget, if there is one, since a cluster's workers may lack it."""
    module = type(origin).__module__
    return (module,) if module in sys.modules and module.partition(".")[0] not in _OWN_MODULES else ()


def code_files(choice: GadgetChoice | None) -> Iterator[str]:
    """Yield the files that hold the gadget's code. It may have imported any module, so each loaded one counts."""
    if isinstance(choice, str):
        locate(choice)
    for module in list(sys.modules.values()):
        if isinstance(file := getattr(module, "__dict__", {}).get("__file__"), str):
            yield file


@contextmanager
def naming_the_gadget(name: str) -> Iterator[None]:
    """Turn whatever goes wrong in a gadget's code into an error that names the gadget and the line.

    What it prints goes to standard error, where it cannot get into results.
    """
    try:
        with nullcontext() if is_built_in(name) else prints_diverted():
            yield
    except Undecided:
        raise
    except InputError as error:
        raise (NoClaim if isinstance(error, NoClaim) else InputError)(f"gadget {name}: {error}") from None
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [f for f in frames if not f.filename.startswith((_OWN_CODE, "<", os.path.dirname(os.__file__)))]
        place = f" at {os.path.basename(theirs[-1].filename)}, line {theirs[-1].lineno}" if theirs else ""
        raise InputError(f"gadget {name} raised {type(error).__name__}{place}: {error}") from error


@cache
def _run_file(file: GadgetFile) -> Gadget:
    """Run the stored source of a gadget's file as a module, and return the gadget in it."""
    module = ModuleType(f"pathfence_gadget_{hashlib.sha256(file.source).hexdigest()[:12]}")
    module.__file__ = file.path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    _look_in(os.path.dirname(file.path))
    exec(compile(file.source, file.path, "exec"), module.__dict__)
    return _member(module, file.attribute)


def _look_in(folder: str) -> None:
    """Let Python import from the folder, after all other places."""
    if folder not in sys.path:
        sys.path.append(folder)


def _member(module: ModuleType, attribute: str) -> Gadget:
    """Return the gadget that has this name in the module."""
    if not hasattr(module, attribute):
        raise InputError(f"nothing there is named {attribute}")
    return _instance(getattr(module, attribute))


def _instance(candidate: object) -> Gadget:
    """Return a gadget for a class or an instance of `Gadget`, and refuse anything else."""
    if isinstance(candidate, type) and issubclass(candidate, Gadget):
        if candidate.__abstractmethods__:
            raise InputError(f"it lacks the methods {', '.join(sorted(candidate.__abstractmethods__))}")
        return candidate()
    if not isinstance(candidate, Gadget):
        raise InputError("it must be a subclass of pathfence.Gadget, or an instance of one")
    return candidate


class _Switch:
    """Stands in for `sys.stdout`, which all threads share. Only what the `diverted` threads print is diverted."""

    def __init__(self) -> None:
        self.original = sys.stdout
        self.diverted: list[int] = []

    def __getattr__(self, name: str) -> Any:
        return getattr(sys.stderr if threading.get_ident() in self.diverted else self.original, name)


@contextmanager
def prints_diverted() -> Iterator[None]:
    """Divert what this thread prints inside. `redirect_stdout` would divert all threads, and can stay on for good."""
    with _lock:
        sys.stdout = switch = sys.stdout if isinstance(sys.stdout, _Switch) else _Switch()
        switch.diverted.append(threading.get_ident())
    try:
        yield
    finally:
        with _lock:
            switch.diverted.remove(threading.get_ident())
            if not switch.diverted:
                sys.stdout = switch.original
