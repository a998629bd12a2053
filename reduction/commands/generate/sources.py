"""Where the formulas of a challenge come from: drawn from a seed, or the user's own. Either way each gets its status.

A formula is not kept once its status is known. It is drawn or read again, so memory does not grow with their number.
"""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import count as counting
from random import Random
from typing import TypeVar

from cnf.cross_check import find_model
from cnf.folders import find_formulas
from cnf.formula import Formula
from cnf.generators import Family, random_family
from cnf.input_files import STDIN, is_file, name_of
from reduction.commands.generate.instance import OWN_FAMILY, draw_formula, text_digest
from reduction.formats.file_access import FormulaInput, as_formula, display_name, read_formula
from reduction.runtime.deadline import checkpoint, gc_paused, time_limit
from reduction.runtime.errors import InputError, Undecided, located, option

T = TypeVar("T")

STATUSES = ("sat", "unsat", "any", "half")
FAMILIES = ("random", "parity")
MAX_PARITY_VARIABLES = 20_000
# A status is given up after this many draws in a row have missed it, or after fewer if the formulas are large.
_MAX_MISSES = 5000
_MIN_MISSES = 50
_MISSED_CLAUSES = 500_000


@dataclass(frozen=True)
class Picked:
    """A formula whose status is known, and the way to `load` it again. The other fields are those of `Instance`."""

    load: Callable[[], Formula]
    satisfiable: bool
    family: str
    variables: int
    clauses: int
    draw: int
    model: list[int] | None = None
    contradiction: list[int] | None = None
    source: str | None = None
    sha256: str | None = None


def shuffled(items: Iterable[T], purpose: str) -> list[T]:
    """Return the items in an order that depends only on that text, in every version of Python."""
    draw = Random(purpose).random
    return sorted(items, key=lambda _: draw())


class DrawnFormulas:
    """So many formulas of each size, from the seed's stream for that size. At `most` that many in all."""

    def __init__(
        self, family: str, sizes: Sequence[int], clauses: int | None, count: int, status: str, seed: int
    ) -> None:
        self.family = family
        self.status = status
        self.seed = seed
        self.most = count * len(sizes)
        self.warnings: list[str] = []
        self.undecided: list[str] = []
        if not sizes or len(set(sizes)) < len(sizes):
            raise InputError(f"{option('variables')} needs one or more different sizes")
        self._streams = [self._stream(variables, clauses, count) for variables in sizes]

    def _stream(self, variables: int, clauses: int | None, count: int) -> Family:
        """Describe the formulas of one size, and refuse a size that cannot have the wanted status."""
        if self.family == "parity":
            if not 4 <= variables <= MAX_PARITY_VARIABLES or clauses not in (None, 4 * variables):
                raise InputError(
                    f"a parity formula has from 4 to {MAX_PARITY_VARIABLES:,} variables, and four clauses for "
                    f"each; leave out {option('clauses')}"
                )
            clauses = 4 * variables
        stream = random_family(count, variables, clauses, self.seed)
        needed = 2 ** min(3, variables)
        if self.status in ("unsat", "half") and stream.clauses < needed:
            raise InputError(f"no such formula with fewer than {needed} clauses is unsatisfiable; ask for more clauses")
        return stream

    def pick(self, timeout: float | None, on_each: Callable[[], None]) -> list[Picked]:
        """Return the formulas, size by size. For "half" they are shuffled, as the last have the rarer status."""
        picked = []
        for stream in self._streams:
            of_this_size = []
            for one in self._draws(stream, timeout):
                of_this_size.append(one)
                on_each()
            is_half = self.status == "half"
            picked += shuffled(of_this_size, f"order {self.seed} {stream.variables}") if is_half else of_this_size
        return picked

    def _room(self, stream: Family) -> dict[bool, int]:
        """Say how many satisfiable and unsatisfiable formulas may be kept. The seed gives an odd half its status."""
        if self.status != "half":
            return {True: stream.count * (self.status != "unsat"), False: stream.count * (self.status != "sat")}
        more, fewer = shuffled([True, False], f"odd one {self.seed} {stream.variables}")
        return {more: (stream.count + 1) // 2, fewer: stream.count // 2}

    def _draws(self, stream: Family, timeout: float | None) -> Iterator[Picked]:
        """Yield the first formulas of the stream that have a wanted status."""
        patience = max(_MIN_MISSES, min(_MAX_MISSES, _MISSED_CLAUSES // stream.clauses))
        room = self._room(stream)
        kept = Counter[bool]()
        misses = 0
        for number in counting():
            checkpoint(f"deciding draw {number + 1:,}")
            recipe = self.family, stream.variables, stream.clauses, self.seed, number
            with time_limit(timeout), gc_paused():
                drawn = draw_formula(*recipe)
                satisfiable = (drawn.model if self.family == "parity" else find_model(drawn.formula)) is not None
            if kept[satisfiable] < room[satisfiable]:
                misses = 0
                kept[satisfiable] += 1
                yield Picked(
                    load=partial(_drawn_again, *recipe),
                    satisfiable=satisfiable,
                    family=self.family,
                    variables=stream.variables,
                    clauses=stream.clauses,
                    draw=number,
                    model=drawn.model,
                    contradiction=drawn.contradiction,
                )
                if kept.total() == stream.count:
                    return
            elif (misses := misses + 1) == patience:
                hint = "more variables" if self.family == "parity" else f"{'more' if satisfiable else 'fewer'} clauses"
                raise InputError(
                    f"none of {patience:,} formulas with {stream.variables} variables and {stream.clauses} clauses was "
                    f"{'unsat' if satisfiable else 'sat'}; ask for {hint}"
                )


def _drawn_again(family: str, variables: int, clauses: int, seed: int, number: int) -> Formula:
    """Draw formula `number` of the seed's stream once more, so that it need not be kept in memory."""
    return draw_formula(family, variables, clauses, seed, number).formula


@dataclass(frozen=True)
class _Source:
    """One of the user's formulas, by the `name` that they gave it, with the digest of its clauses."""

    name: str
    sha256: str
    load: Callable[[], Formula]


@dataclass
class OwnFormulas:
    """The user's formulas. `undecided` names those that PySAT did not decide in time."""

    status: str
    seed: int
    warnings: list[str] = field(default_factory=list)
    undecided: list[str] = field(default_factory=list)
    _sources: dict[str, _Source] = field(default_factory=dict)

    @property
    def most(self) -> int:
        return len(self._sources)

    def add(self, given: FormulaInput, place: int, relaxed: bool, max_size: int) -> None:
        """Read the formula at that place of the user's list, or each one in a folder. Refuse a bad one."""
        read = partial(read_formula, relaxed=relaxed, max_size=max_size)
        if not isinstance(given, str | os.PathLike):
            name = f"formulas[{place}]"
            with located(name):
                formula = read(given) if is_file(given) else as_formula(given)
            return self._keep((is_file(given) and name_of(given)) or name, formula, lambda: formula)
        found = find_formulas([os.fspath(given)])
        self.warnings += found.warnings
        for file in found.files:
            checkpoint("reading the formulas")
            with gc_paused():
                once = read(file)
            can_be_read_again = file != STDIN and os.path.isfile(file)
            self._keep(file, once, partial(read, file) if can_be_read_again else partial(as_formula, once))
        return None

    def _keep(self, name: str, formula: Formula, load: Callable[[], Formula]) -> None:
        """Keep the way to `load` the formula again, unless the same formula has come before."""
        source = _Source(name, text_digest(formula.to_dimacs().encode()), load)
        first = self._sources.setdefault(source.sha256, source)
        again = [f"is the same formula as {display_name(first.name)}, so the two are one instance"]
        self.warnings += [f"{display_name(name)}: {text}" for text in (formula.warnings if first is source else again)]

    def pick(self, timeout: float | None, on_each: Callable[[], None]) -> list[Picked]:
        """Return those of the wanted status, in a shuffled order. Leave out any that is undecided."""
        decided = []
        for number, source in enumerate(self._sources.values()):
            checkpoint(f"deciding {os.path.basename(source.name)}")
            try:
                with time_limit(timeout), gc_paused():
                    decided.append(_decided(source, number))
            except Undecided as limit:
                self.undecided.append(source.name)
                self.warnings.append(f"{display_name(source.name)}: left out, since its status is not known: {limit}")
            on_each()
        picked = self._of_the_status(decided)
        if not picked and self.undecided:
            raise Undecided(f"no instance was made, and {self.warnings[-1]}")
        if not picked:
            found = "satisfiable" if decided[0].satisfiable else "unsatisfiable"
            raise InputError(f"every formula is {found}, so none is left for the status {self.status}")
        if len(picked) < len(decided):
            self.warnings.append(f"{len(decided) - len(picked):,} formula(s) left out for the status {self.status}")
        sizes = [{(one.variables, one.clauses) for one in picked if one.satisfiable is kind} for kind in (True, False)]
        if all(sizes) and sizes[0].isdisjoint(sizes[1]):
            self.warnings.append("no size has formulas of both kinds, so an instance's size may tell its answer")
        return self._shuffled(picked, "order")

    def _shuffled(self, formulas: list[Picked], purpose: str) -> list[Picked]:
        """Shuffle by the seed and by all formulas' content. So the seed and the files' order do not tell the result."""
        content = text_digest("".join(sorted(self._sources)).encode())
        return shuffled(sorted(formulas, key=lambda one: one.sha256 or ""), f"{purpose} {self.seed} {content}")

    def _of_the_status(self, decided: list[Picked]) -> list[Picked]:
        """Keep the formulas of the wanted status. For "half", the seed picks among those of which there are more."""
        if self.status != "half":
            return [one for one in decided if self.status in ("any", "sat" if one.satisfiable else "unsat")]
        mixed = self._shuffled(decided, "half")
        pairs = zip((one for one in mixed if one.satisfiable), (one for one in mixed if not one.satisfiable))
        return [one for pair in pairs for one in pair]


def _decided(source: _Source, number: int) -> Picked:
    """Have PySAT decide one of the user's formulas."""
    formula = source.load()
    return Picked(
        load=source.load,
        satisfiable=find_model(formula) is not None,
        family=OWN_FAMILY,
        variables=formula.variables,
        clauses=formula.table.count_clauses(),
        draw=number,
        source=source.name,
        sha256=source.sha256,
    )
