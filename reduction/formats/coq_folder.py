"""Writes a proof as a folder that Coq checks: the files of prover/coq/, and one route in `Gadget.v`.

Nothing here needs to be trusted. If it writes a wrong route or wrong hints, Coq refuses, or proves what is written.
"""

import os
import re
from collections.abc import Generator, Iterator, Sequence
from fractions import Fraction
from pathlib import Path
from string import Template
from typing import NamedTuple

from cnf.input_files import FilePath
from reduction.formats.new_files import new_files, refuse_existing
from reduction.model.numbers import fraction_text, readable
from reduction.prover.inequalities import Tables
from reduction.routes.outline import Loop, Outline, Parts, first_stop
from reduction.runtime.deadline import interruptible
from reduction.version import VERSION as PATHFENCE

FORMAT = "pathfence-coq"
VERSION = 2
_LIBRARY = Path(__file__).parents[1] / "prover" / "coq"
_IF_TAKEN = "choose another folder, or remove the old proof"
_STOPS_PER_LIST = 200  # Coq reads a long list slowly, and on a deep stack
_STOPS_PER_MINUTE = 7000  # about what Coq checks; see the measured times in the docs


class _Scope(NamedTuple):
    """A lane with loops in it. Its first stop in each of the two loops is `first_literal` and `first_value`."""

    before: Parts
    after_each: Parts
    between: Parts
    per_value: Parts
    after: Parts
    first_literal: int
    first_value: int


def check_free(folder: FilePath) -> None:
    """Fail before the proof, and not after it, if the folder has a file that an export would replace.

    An earlier export passes here, since it may turn out to be the same.
    """
    if not os.path.exists(os.path.join(folder, "Claim.v")) or not os.path.isdir(os.path.join(folder, "library")):
        names = ["Gadget.v", *sorted(name.removesuffix(".in") for name in os.listdir(_LIBRARY))]
        refuse_existing((os.path.join(folder, name) for name in names), _IF_TAKEN)


def write_coq_folder(
    folder: FilePath, title: str, outline: Outline, beta: Fraction, ratio: Fraction, tables: Tables
) -> None:
    """Write the whole folder, or nothing."""
    route = {
        "gadget": _comment(title),
        "stops": f"{len(outline.stops):,}",
        "depth": str(len(_scopes(outline.parts[:-1])[0])),
    }
    claim = _filled_in("Claim.v", **route, beta=_rational(beta), ratio=_rational(ratio))
    minutes = str(max(1, round(len(outline.stops) / _STOPS_PER_MINUTE)))
    readme = _filled_in("README.md", **route, beta=fraction_text(beta), ratio=readable(ratio), minutes=minutes)
    with new_files(_IF_TAKEN) as files:
        files.write_text(os.path.join(folder, "Gadget.v"), gadget_file(title, outline, beta, ratio, tables))
        files.write_text(os.path.join(folder, "Claim.v"), [claim])
        files.write_text(os.path.join(folder, "README.md"), [readme])
        for file in (*_LIBRARY.rglob("*.v"), _LIBRARY / "Makefile"):
            files.write_bytes(os.path.join(folder, file.relative_to(_LIBRARY)), [file.read_bytes()])


def _filled_in(name: str, **values: str) -> str:
    return Template((_LIBRARY / f"{name}.in").read_text(encoding="utf-8")).substitute(values)


def gadget_file(title: str, outline: Outline, beta: Fraction, ratio: Fraction, tables: Tables) -> Iterator[str]:
    """Yield the text of `Gadget.v`. Stop number s has the name s + 1 there."""
    yield f"(* {FORMAT}, version {VERSION}. Pathfence {PATHFENCE} wrote this for the gadget {_comment(title)}. *)\n\n"
    yield "From Coq Require Import List QArith.\nFrom Pathfence Require Import Statement Sweep Checker.\n"
    yield "Import ListNotations.\n\n"
    scopes, innermost = _scopes(outline.parts[:-1])
    lane = "Plain " + (yield from _stop_lists(outline, innermost))
    for depth, scope in reversed(list(enumerate(scopes))):
        yield f"Definition lane_{depth + 1} := {lane}.\n\n"
        sections = []
        for stops in scope[:5]:
            sections.append((yield from _stop_lists(outline, stops)))
        lane = f"Loops {sections[0]} lane_{depth + 1} {' '.join(sections[1:])}"
    yield f"Definition gadget := Route ({lane}) ({_stop(outline, len(outline.stops) - 1)}).\n\n"
    yield from _hints(outline, scopes, tables)
    yield f"Theorem gap : has_gap gadget {_rational(beta)} {_rational(ratio)}. (* the present bias, and the ratio *)\n"
    yield "Proof. apply (check_sound _ _ _ hints). vm_compute. reflexivity. Qed.\n\n"
    yield "Check gap.\nPrint Assumptions gap.\n"


def _scopes(parts: Parts) -> tuple[list[_Scope], Parts]:
    """Return the lanes that have loops, outermost first, and the stops of the innermost lane."""
    scopes = []
    while loops := [(at, part) for at, part in enumerate(parts) if isinstance(part, Loop)]:
        (i, clauses), (j, values) = loops
        sections = parts[:i], clauses.after_each, parts[i + 1 : j], values.lane, parts[j + 1 :]
        scopes.append(_Scope(*sections, first_stop(clauses), first_stop(values)))
        parts = clauses.lane
    return scopes, parts


def _stop_lists(outline: Outline, stops: Parts) -> Generator[str, None, str]:
    """Yield definitions of these stops, and return the term for the list of them all."""
    numbers = list(map(first_stop, stops))
    names = []
    for at in interruptible(range(0, len(numbers), _STOPS_PER_LIST)):
        names.append(f"from_{numbers[at] + 1}")
        rows = ";\n  ".join(_stop(outline, s) for s in numbers[at : at + _STOPS_PER_LIST])
        yield f"Definition {names[-1]} := [\n  {rows}].\n"
    return f"({' ++ '.join(names)})" if len(names) > 1 else "".join(names) or "[]"


def _stop(outline: Outline, s: int) -> str:
    stop = outline.stops[s]
    shortcuts = (
        f"Shortcut {jump.to + 1} {_rational(jump.costs[0])} [{'; '.join(map(_rational, jump.costs[1:]))}]"
        for jump in stop.shortcuts
    )
    return f"Stop {s + 1} (* {_comment(stop.name)} *) {_rational(stop.cost)} [{'; '.join(shortcuts)}]"


def _hints(outline: Outline, scopes: Sequence[_Scope], tables: Tables) -> Iterator[str]:
    """Write the tables' entries for the first stop of each loop. Coq works out all others from those."""

    def bound(s: int, hers: int | None, any_copy: int = 0) -> str:
        numbers = int(outline.stops[s].cost * tables.unit), hers or 0, any_copy
        return f"Bound {' '.join(map(fraction_text, numbers))}"

    def low(depth: int, hot: int) -> str:
        *_, literal, value = scopes[depth]
        cold_literal = tables.low[literal][hot]
        cold_value = tables.low[value][hot]
        hers = tables.low[value][hot + 1] if depth == hot else cold_value
        return f"({bound(literal, cold_literal, cold_literal)}, {bound(value, hers, cold_value)})"

    levels = ("[" + ";\n    ".join(low(d, hot) for d in range(hot, len(scopes))) + "]" for hot in range(len(scopes)))
    highs = ("(" + ", ".join(bound(s, tables.high[s][-1]) for s in scope[5:]) + ")" for scope in scopes)
    yield f"Definition hints := Evidence {fraction_text(tables.unit)}\n"
    yield "  [" + ";\n   ".join(levels) + "]\n  [" + ";\n   ".join(highs) + "].\n\n"


def _rational(number: Fraction) -> str:
    return f"({fraction_text(number.numerator)} # {fraction_text(number.denominator)})"


def _comment(text: str) -> str:
    """Keep text inside a comment: Coq reads brackets, stars and quotes even there."""
    return re.sub(r"[^A-Za-z0-9_.:/ -]", lambda match: f"<U+{ord(match[0]):04X}>", text)
