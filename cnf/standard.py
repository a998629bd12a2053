"""The standard formulas: one fixed list, in rising size, that covers all that a gadget may be given.

A slip in a gadget shows only on a formula whose answer depends on the part that is mishandled. So most of these are
*tight*: they have a single model, or they are unsatisfiable and would not be without any one of their clauses.
"""

import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import chain, permutations, product

from cnf.formula import Clause, Formula
from cnf.generators import all_signs, exhaustive

VERSION = 1
"""A log knows a formula by its place in the list. So raise this with any change to the list."""

Clauses = Sequence[Clause]

_RANDOM_SIZES = (3, 4, 5, 6, 8, 10, 11, 12)  # variables
_DRAWS_PER_SIZE = 3


@cache
def standard_formulas() -> tuple[Formula, ...]:
    """Return the list."""
    kinds = chain(
        (formula.clauses for formula in exhaustive(2, 4)),
        [()],
        _one_clause_in_every_form(),
        _repeats_and_tautologies(),
        _all_signs_but_one(),
        _gaps_in_the_numbers(),
        _long_ones(),
        _random_ones(),
    )
    distinct = dict.fromkeys(map(tuple, kinds))
    return tuple(map(Formula.of, sorted(distinct, key=_size)))


def _size(clauses: Clauses) -> int:
    """Count the literals and the variables. A gadget's graph grows with both.

    The empty formula counts like (x1), which then comes before it. As a counterexample, that shows more.
    """
    literals = list(chain.from_iterable(clauses)) or [1]
    return len(literals) + len(set(map(abs, literals)))


def _one_clause_in_every_form() -> Iterator[Clauses]:
    """Yield a clause of each width, order and signs: alone, and with units that make one literal true, or none.

    For example (x2 ∨ ¬x1 ∨ x3)(¬x2)(¬x1)(¬x3), in which only the second literal is true. The clause moves through the
    formula from one order to the next, so that it is not always the first.
    """
    for width in (1, 2, 3):
        for number, order in enumerate(permutations(range(1, width + 1))):
            for clause in _with_each_sign(order):
                yield [clause]
                for true in (*clause, None):
                    units = [(literal if literal == true else -literal,) for literal in clause]
                    place = number % (width + 1)
                    yield [*units[:place], clause, *units[place:]]


def _repeats_and_tautologies() -> Iterator[Clauses]:
    """Yield each clause that has a variable twice: alone, and under each assignment. Then some that repeat a clause."""
    for variables in ((1, 1), (1, 1, 1), (1, 1, 2), (1, 2, 1), (2, 1, 1)):
        for clause in _with_each_sign(variables):
            yield [clause]
            for assignment in _with_each_sign(sorted(set(variables))):
                yield [clause, *zip(assignment)]
    for clause in ((1,), (-1,), (1, -2), (-1, 2, 3)):
        falsified = [(-literal,) for literal in clause]
        yield [clause, clause]
        yield [clause, clause, *falsified]
        yield [clause, *falsified, clause[::-1]]
        yield [clause, *falsified[1:], clause]


def _all_signs_but_one() -> Iterator[Clauses]:
    """Yield the eight clauses on three variables, and each seven of them. They have no unit clause to lean on."""
    clauses = all_signs(3).clauses
    yield clauses
    for left_out in clauses:
        yield [clause for clause in clauses if clause != left_out]


def _gaps_in_the_numbers() -> Iterator[Clauses]:
    """Yield small formulas whose variables are not 1, 2, 3. Some numbers begin with another's digits."""
    for a in (2, 10):
        yield from ([(a,)], [(-a,)], [(a,), (-a,)])
    for a, b, c in ((1, 3, 4), (2, 5, 9), (1, 10, 11), (12, 2, 21), (100, 7, 10)):
        yield [(a, b, c), (-a,), (-b,), (-c,)]
        yield [(a, b, c), (-a,), (-b,)]
        yield [(-a, -b, -c), (b,), (c,)]
        yield [(a,), (-b,), (c,)]


def _long_ones() -> Iterator[Clauses]:
    """Yield long, easy formulas, since some faults show only in a loop's first or last round, or after many."""
    for count in (2, 4, 8, 32):
        yield [(1,)] * count
        yield [(1,)] * count + [(-1,)] * count
        yield [(k,) for k in range(1, count + 1)]
    for count in (2, 4, 8, 12):  # to refute the tower's graph, `enumerate` goes through every assignment
        units = [(k,) for k in range(1, count + 1)]
        yield from ([(-1,), *units], [*units, (-1,)], [*units, (-count,)], [(-count,), *units])
    # Each of these clauses forces one more variable, so each is needed.
    forcing = [(1,), (-1, 2), *((-k, k + 2, -k - 1) for k in range(1, 11))]
    for clauses in (forcing, [*forcing, (-12,)]):
        yield clauses
        yield [tuple(-literal for literal in clause) for clause in reversed(clauses)]


def _random_ones() -> Iterator[Clauses]:
    """Yield pairs of random formulas of mixed widths: one just satisfiable, and the same with one clause too many."""
    for variables, number in product(_RANDOM_SIZES, range(_DRAWS_PER_SIZE)):
        # Of `Random`'s methods, only `random()` is promised to give the same values in every Python version.
        draw = random.Random(f"standard {variables} {number}").random
        models = list(map(set, _with_each_sign(range(1, variables + 1))))
        clauses: list[Clause] = []
        while models:
            width = (1, 2, 2, 2, 3, 3, 3, 3, 3, 3)[int(draw() * 10)]
            chosen = sorted(range(1, variables + 1), key=lambda _: draw())[:width]
            clauses.append(tuple(variable if draw() < 0.5 else -variable for variable in chosen))
            models = [model for model in models if not model.isdisjoint(clauses[-1])]
        yield clauses[:-1]
        yield clauses


def large_formulas(variables: int) -> tuple[Formula, Formula]:
    """Return an easy formula with a single model, and the same with one more clause, which rules that model out.

    They are for slips that need size: a mask of 64 bits, numbers for nodes that run into each other, or deep recursion.
    Each variable has four clauses. They force its value, given the values before it, so unit propagation decides both.
    The last three variables have numbers of four and five digits.
    """
    draw = random.Random("large").random  # only `random()` is the same in every Python version
    numbers = [*range(1, variables - 2), 1_000, 10_001, 70_000]
    model = [number if draw() < 0.5 else -number for number in numbers]
    clauses: list[Clause] = [(model[0],), (-model[0], model[1])]
    for at in range(2, variables):
        for _ in range(4):
            literals = model[at], -model[at - 1], -model[int(draw() * (at - 1))]
            clauses.append(tuple(sorted(literals, key=lambda _: draw())))
    return Formula.of(clauses), Formula.of([*clauses, (-model[-1],)])


def _with_each_sign(variables: Sequence[int]) -> Iterator[Clause]:
    return product(*((variable, -variable) for variable in variables))
