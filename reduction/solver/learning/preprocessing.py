"""SAT preprocessing: unit clauses, pure-literal elimination, and literal substitution. It leaves fewer variables.

A variable with a unit clause becomes true, and one that is in no clause positively becomes false. That is safe whatever
nogoods come later. If none will come, three more rules remove a variable x:

1. If ¬x is in no clause, x is a pure literal, and becomes true.
2. If ¬x is only in clauses (¬x ∨ ¬y), all with the same y, x becomes ¬y.
3. If x is only in one clause (x ∨ y), x becomes ¬y.

Rules 2 and 3 are special cases of variable elimination. A variable y that stands in for another is *frozen*: its
counts of occurrences are out of date, so rule 2 leaves it alone. Unlike a SAT solver's own preprocessing, this is one
linear pass. Without the three rules, `verify` takes 1.4 times as long on bmc-ibm-1, and 2.9 times on manol-pipe-f6b.

Invariants: each new clause follows from the old ones by unit propagation, so a proof can state it as a lemma. A model
of the new clauses gives one of the old, since each old clause has either become a new one, or true.

For example, (a ∨ b)(¬a ∨ ¬c) with (c ∨ d ∨ e) elsewhere: rule 2 makes a into ¬c, which leaves (¬c ∨ b).

Reference: Eén and Biere, Effective Preprocessing in SAT Through Variable and Clause Elimination, SAT 2005.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from reduction.runtime.jit.engine import Engine, IntArray, compilable, empty_list

TRUE = 1
"""The SAT solver's first variable, which a clause of its own keeps true."""
_ABSENT = 0
_NO_PARTNER = -1
_UNIT = -2


@dataclass(frozen=True)
class Substitution:
    """The old variable x has become `literals[x]`, and the new variable k stands for the old `originals[k - 1]`."""

    engine: Engine
    literals: IntArray
    originals: IntArray

    def rewritten(self, clauses: IntArray) -> Iterator[list[int]]:
        """Yield the clauses in the new variables, without those that have become true.

        In and out, they are flat lists in which a 0 ends each clause. They come in portions, so that time limits work.
        """
        rewrite = self.engine.ready(_rewrite)
        for start, end in self.engine.slices(len(clauses)):
            yield rewrite(start, end, clauses, self.literals)


class _Occurrences(NamedTuple):
    """For each variable x, its partner y for rule 3 (`positive`) and for rule 2 (`negative`).

    Else the entry is _ABSENT if the literal is in no clause, _UNIT if x is known to be true, or _NO_PARTNER.
    """

    positive: IntArray
    negative: IntArray


def simplify(engine: Engine, clauses: IntArray, variables: int, is_final: bool) -> Substitution:
    """Work out a substitution for clauses that each end in 0. One of them must be the unit clause of variable 1.

    `is_final` says that no clause will be added later, so that the three rules may be used.
    """
    size = variables + 1
    occurrences = _Occurrences(engine.indices(size), engine.indices(size))
    engine.forward(_count_occurrences, len(clauses), clauses, occurrences)
    negation_of = engine.indices(size)
    if is_final:
        engine.forward(_apply_rules, size, occurrences, negation_of, engine.flags(size))
    literals = engine.indices(size)
    originals = engine.indices_of([1])
    number = engine.ready(_renumber)
    for start, end in engine.slices(size):
        originals += engine.indices_of(number(start, end, occurrences.positive, negation_of, literals, len(originals)))
    engine.forward(_apply_substitutions, size, negation_of, literals)
    return Substitution(engine, literals, originals)


@compilable
def _clause_start(at: int, clauses: IntArray) -> int:
    """Return where the first clause at or after position `at` begins. A slice handles the clauses that begin in it."""
    while at and clauses[at - 1]:
        at += 1
    return at


@compilable
def _count_occurrences(start: int, end: int, clauses: IntArray, occurrences: _Occurrences) -> None:
    """Go through a flat list of clauses, each ended by 0, and fill in `occurrences` for their literals."""
    positive, negative = occurrences
    begin = _clause_start(start, clauses)
    while begin < end:
        clause_end = begin
        while clauses[clause_end]:
            clause_end += 1
        for at in range(begin, clause_end):
            literal = clauses[at]
            other = clauses[begin + clause_end - 1 - at] if clause_end - begin == 2 else 0
            if literal < 0:
                same = other < 0 and other != literal and negative[-literal] in (_ABSENT, 0 - other)
                negative[-literal] = -other if same else _NO_PARTNER
            elif clause_end - begin == 1:
                positive[literal] = _UNIT
            elif positive[literal] != _UNIT:
                positive[literal] = other if other > 0 and positive[literal] == _ABSENT else _NO_PARTNER
        begin = clause_end + 1


@compilable
def _apply_rules(start: int, end: int, occurrences: _Occurrences, negation_of: IntArray, is_frozen: IntArray) -> None:
    """Apply the header's three rules to each variable x, by its `occurrences`.

    Rule 1 marks x as _UNIT there. Where x can become ¬y, set `negation_of[x]` to y, and `is_frozen[y]` to 1.
    """
    positive, negative = occurrences
    for x in range(start, end):
        if positive[x] == _ABSENT or positive[x] == _UNIT:
            continue
        if negative[x] == _ABSENT:
            positive[x] = _UNIT
        elif negative[x] > 0 and not is_frozen[x]:
            negation_of[x] = negative[x]
            is_frozen[negative[x]] = 1
        elif positive[x] > 0 and not negation_of[positive[x]]:
            negation_of[x] = positive[x]
            is_frozen[positive[x]] = 1


@compilable
def _renumber(
    start: int, end: int, positive: IntArray, negation_of: IntArray, literals: IntArray, count: int
) -> list[int]:
    """Set `literals[x]` for each variable x whose `negation_of[x]` is 0, so that it is not substituted.

    It becomes TRUE if `positive[x]` is _UNIT, -TRUE if that is _ABSENT, and else the next new variable after the
    `count` that exist. Return the old variables that got a new one, in order.
    """
    kept = empty_list()
    for x in range(start, end):
        if positive[x] == _ABSENT:
            literals[x] = -TRUE
        elif positive[x] == _UNIT:
            literals[x] = TRUE
        elif not negation_of[x]:
            kept.append(x)
            literals[x] = count + len(kept)
    return kept


@compilable
def _apply_substitutions(start: int, end: int, negation_of: IntArray, literals: IntArray) -> None:
    """Set `literals[x]` for each x that has become ¬y, with y = `negation_of[x]`.

    Follow y on if it is substituted too.
    """
    for x in range(start, end):
        y = x
        sign = 1
        while negation_of[y]:
            y = negation_of[y]
            sign = -sign
        literals[x] = sign * literals[y]


@compilable
def _rewrite(start: int, end: int, clauses: IntArray, literals: IntArray) -> list[int]:
    """Return the clauses, a flat list in which each ends in 0, with each variable x replaced by `literals[x]`.

    That may be TRUE or -TRUE. Clauses that become true are left out.
    """
    written = empty_list()
    at = _clause_start(start, clauses)
    while at < end:
        begin = len(written)
        is_true = False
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
