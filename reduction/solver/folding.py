"""Gives the SAT solver fewer variables, by letting one literal stand for several of them.

A variable that a clause of its own makes true needs none. That is safe whatever clauses come later. If none will come,
three more rules *fold* a variable x away:

1. If ¬x is in no clause, x becomes true.
2. If ¬x is only in clauses (¬x ∨ ¬y), all with the same y, x becomes ¬y.
3. If x is only in one clause (x ∨ y), x becomes ¬y.

Each new clause follows from the old ones by unit propagation, so a proof can state it as a lemma. A model of the new
clauses gives one of the old, since each old clause has either become a new one, or true.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from reduction.runtime.engine import Engine, Table, compilable, empty_list

TRUE = 1
"""The SAT solver's first variable, which a clause of its own keeps true."""
_NOWHERE, _ELSEWHERE, _ALONE = 0, -1, -2


@dataclass(frozen=True)
class Folding:
    """The old variable x has become `literals[x]`, and the new variable k stands for the old `originals[k - 1]`."""

    engine: Engine
    literals: Table
    originals: Table

    def rewritten(self, clauses: Table) -> Iterator[list[int]]:
        """Yield tables of the clauses in the new variables, and leave out those that have become true."""
        rewrite = self.engine.ready(_rewrite)
        for start, end in self.engine.slices(len(clauses)):
            yield rewrite(start, end, clauses, self.literals)


class _Uses(NamedTuple):
    """For each variable, its partner y in rule 3 (`positive`) and in rule 2 (`negative`), or a mark if it has none."""

    positive: Table
    negative: Table


def fold(engine: Engine, clauses: Table, variables: int, is_final: bool) -> Folding:
    """Choose new variables for clauses that each end in 0. One must make variable 1 true. Unused ones are false."""
    size = variables + 1
    uses = _Uses(engine.indices(size), engine.indices(size))
    engine.forward(_note_uses, len(clauses), clauses, uses)
    opposites = engine.indices(size)
    if is_final:
        engine.forward(_apply_rules, size, uses, opposites, engine.flags(size))
    literals, originals, number = engine.indices(size), engine.indices_of([1]), engine.ready(_number)
    for start, end in engine.slices(size):
        originals += engine.indices_of(number(start, end, uses.positive, opposites, literals, len(originals)))
    engine.forward(_resolve, size, opposites, literals)
    return Folding(engine, literals, originals)


@compilable
def _clause_start(at: int, clauses: Table) -> int:
    """Return where the first clause from `at` on begins. A slice takes the clauses that begin in it."""
    while at and clauses[at - 1]:
        at += 1
    return at


@compilable
def _note_uses(start: int, end: int, clauses: Table, uses: _Uses) -> None:
    positive, negative = uses
    begin = _clause_start(start, clauses)
    while begin < end:
        clause_end = begin
        while clauses[clause_end]:
            clause_end += 1
        for at in range(begin, clause_end):
            literal = clauses[at]
            other = clauses[begin + clause_end - 1 - at] if clause_end - begin == 2 else 0
            if literal < 0:
                same = other < 0 and other != literal and negative[-literal] in (_NOWHERE, 0 - other)
                negative[-literal] = -other if same else _ELSEWHERE
            elif clause_end - begin == 1:
                positive[literal] = _ALONE
            elif positive[literal] != _ALONE:
                positive[literal] = other if other > 0 and positive[literal] == _NOWHERE else _ELSEWHERE
        begin = clause_end + 1


@compilable
def _apply_rules(start: int, end: int, uses: _Uses, opposites: Table, is_leaned_on: Table) -> None:
    """Set `opposites[x]` = y where x can become ¬y. Then y is used in new ways, so rule 2 must leave y alone."""
    positive, negative = uses
    for x in range(start, end):
        if positive[x] == _NOWHERE or positive[x] == _ALONE:
            continue
        if negative[x] == _NOWHERE:
            positive[x] = _ALONE
        elif negative[x] > 0 and not is_leaned_on[x]:
            opposites[x], is_leaned_on[negative[x]] = negative[x], 1
        elif positive[x] > 0 and not opposites[positive[x]]:
            opposites[x], is_leaned_on[positive[x]] = positive[x], 1


@compilable
def _number(start: int, end: int, positive: Table, opposites: Table, literals: Table, count: int) -> list[int]:
    """Give each old variable that needs one a new variable, after the first `count`. Return those old variables."""
    kept = empty_list()
    for x in range(start, end):
        if positive[x] == _NOWHERE:
            literals[x] = -TRUE
        elif positive[x] == _ALONE:
            literals[x] = TRUE
        elif not opposites[x]:
            kept.append(x)
            literals[x] = count + len(kept)
    return kept


@compilable
def _resolve(start: int, end: int, opposites: Table, literals: Table) -> None:
    for x in range(start, end):
        y, sign = x, 1
        while opposites[y]:
            y, sign = opposites[y], -sign
        literals[x] = sign * literals[y]


@compilable
def _rewrite(start: int, end: int, clauses: Table, literals: Table) -> list[int]:
    written = empty_list()
    at = _clause_start(start, clauses)
    while at < end:
        begin, is_true = len(written), False
        while clauses[at]:
            literal = literals[clauses[at]] if clauses[at] > 0 else -literals[-clauses[at]]
            is_true = is_true or literal == TRUE or (len(written) > begin and literal == -written[-1])
            written.append(literal)
            at += 1
        written.append(0)
        if is_true:
            del written[begin:]
        at += 1
    return written
