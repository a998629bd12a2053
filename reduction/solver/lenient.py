"""The lenient path: our approximation, which fences a cheap plan only where she could not bear it, and its guarantee.

It refines the paper's Algorithm 2 (minmax.py), and docs/theory/gap.md proves its factor. ς(v) is the next node on a
cheapest path. ϱ is what the dearest edge of a minmax path looks like, so no reward below ϱ/β motivates her. A node is
*safe* if a path to t from it has no edge that looks dearer than ϱ, and m(v) is the next node on that path. She is asked
to bear looks of up to `top` times ϱ. U(v) bounds v's distance under the fences. U(t) = 0, and t *arrives*. Going
backward:

    w = ς(v);   U(v) = c(v, w) + U(w);   look = c(v, w) + β·U(w)
    if w arrives and look ≤ top·ϱ:   next(v) = w;      v arrives
    else if v is safe:               next(v) = m(v);   v arrives
                                     θ = c(v, m(v)) + β·U(m(v));   U(v) += max(0, θ − look), for the fence

The *guarantee* is a `top` for which no θ can be above top·ϱ. It comes from the worst run of fences. For a number
`step` below `top`, start from y = 0 and repeat while the gain is positive. V is the sum of those gains.

    gain = β·(step − y − β·(top − y))        y ← y + β·(top − y) + gain

The guarantee is the least `top`, in thousandths, for which some `step` in thousandths has 1 + V ≤ step.

β is p/q. A perceived cost η is kept as q·η, so that it is an integer.
"""

from bisect import bisect_left
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, floor
from typing import NamedTuple

from reduction.model.agent import eta, simulate
from reduction.model.dag import Dag, Edges, Path, edge_to, follow
from reduction.runtime.jit.engine import IntArray, compilable
from reduction.solver.goal import NEAR, Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.minmax import MinMaxPath, minmax_path, minmax_path_approx
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence

_ROUNDS = 7  # of the search over `top`
_UNITS = 10**7  # ϱ has at least so many. Rounding a fence, and its margin, then move a look by less than `NEAR` allows.
_NONE = -1

FOR_EVERY_BETA = Fraction(191, 100)
_SMALLEST_BETA = Fraction(1, 1000)


class LenientPath(NamedTuple):
    """The path that follows `next` from s. It `fits` if no θ is above `top` times ϱ."""

    path: Path
    fits: bool


def lenient_fences(dag: Dag) -> tuple[Fraction, Witness]:
    """Return the lower bound ϱ/β, and of a few lenient paths' penalties, those that need the least reward.

    It tries the guaranteed `top`, bisects toward lower ones, and also tries Algorithm 2's penalties.
    """
    minmax = minmax_path(dag)
    best = guaranteed_fences(dag, minmax)
    refinement = _refinement(dag, minmax)
    under_approx = simulate(dag, minmax_path_approx(dag, minmax))
    paths = [under_approx.path()]
    low = Fraction(1)
    high = guarantee_at(dag.beta)
    for _ in range(_ROUNDS):  # a top may fit while a higher one does not, so every path that turns up is tried
        found = lenient_path(dag, minmax, top := (low + high) / 2, refinement)
        low, high = (low, top) if found.fits else (top, high)
        if found.path not in paths:
            paths.append(found.path)
    for path in paths:
        best = min(best, fence(dag, path, refinement, margin=1), key=lambda witness: witness.reward)
    if under_approx.needed_reward < best.reward:  # it allows ties, and so needs no margin
        return minmax.lower, Witness(paths[0], under_approx.configuration, under_approx.needed_reward)
    rounder = decide_path(Grid(dag), best.path, Goal(best.reward))
    assert isinstance(rounder, Witness)
    return minmax.lower, rounder


def guaranteed_fences(dag: Dag, minmax: MinMaxPath) -> Witness:
    """Return penalties for the lenient path whose `top` is the guarantee. She needs at most 1.000001·top·ϱ/β."""
    top = guarantee_at(dag.beta)
    coarse = _refinement(dag, minmax)
    # Along a chain of fences the roundings can add up. The finer units have room for one at every node.
    for refinement in (coarse, coarse * 10 ** len(str(dag.count_nodes()))):
        witness = fence(dag, lenient_path(dag, minmax, top, refinement).path, refinement, margin=1)
        if witness.reward <= NEAR * top * minmax.lower:
            return witness
    raise AssertionError("the lenient path has missed its guarantee")


def _refinement(dag: Dag, minmax: MinMaxPath) -> int:
    """Return the power of ten by which the costs' unit must be divided, so that ϱ has at least ten million units."""
    rho = minmax.lower * dag.beta * dag.scale
    refinement = 1
    while 0 < rho * refinement < _UNITS:
        refinement *= 10
    return refinement


class _Inputs(NamedTuple):
    """β is p/q, and a cost is `refinement` units. `top` is in units q times smaller, as η is."""

    p: int
    q: int
    refinement: int
    top: int
    distance: IntArray
    rho: IntArray
    safe_step: IntArray


def lenient_path(dag: Dag, minmax: MinMaxPath, top: Fraction, refinement: int) -> LenientPath:
    """Run the header's loop for one `top`, and return the path that it chooses.

    `minmax` has ϱ and the safe nodes. U is kept in units that are `refinement` times finer than the costs'.
    """
    p, q = dag.beta.as_integer_ratio()
    # U(v) is at most an edge's cost plus a later U, so at most max_path_cost * refinement. And `top` is below 2.
    engine = dag.engine(2 * q * dag.max_path_cost * refinement)
    highest_look = int(top * minmax.rho[0] * refinement)
    tables = engine.numbers_of(minmax.distance), engine.numbers_of(minmax.rho), engine.indices_of(minmax.following)
    upper = engine.numbers(dag.count_nodes())
    following = engine.indices(dag.count_nodes(), _NONE)
    following[dag.target] = dag.target
    thetas = engine.backward(
        _choose_steps, dag.target, dag.edges, _Inputs(p, q, refinement, highest_look, *tables), upper, following
    )
    return LenientPath(follow(following), max(thetas) <= highest_look)


@compilable
def _choose_steps(start: int, end: int, edges: Edges, given: _Inputs, upper: IntArray, following: IntArray) -> int:
    """Run the header's loop on these nodes, backward, and return q times the highest θ.

    It fills in `upper[v]` with U(v), and `following[v]` with next(v), or -1 if v does not arrive.
    """
    offsets, heads, costs = edges
    p, q, refinement, top, distance, rho, safe_step = given
    highest = 0
    for v in range(end - 1, start - 1, -1):
        e = offsets[v]
        while costs[e] + distance[heads[e]] != distance[v]:
            e += 1
        w = heads[e]
        cost = costs[e] * refinement
        upper[v] = cost + upper[w]
        look = eta(cost, upper[w], p, q)
        if following[w] != _NONE and look <= top:
            following[v] = w
        elif rho[v] <= rho[0]:
            following[v] = m = safe_step[v]
            theta = eta(costs[edge_to(edges, v, m)] * refinement, upper[m], p, q)
            upper[v] += max(0, theta - look) // q  # rounded down, so that the proof's bound on θ still holds
            highest = max(highest, theta)
    return highest


class _TooClose(Exception):
    """The bounds on a number are too far apart to decide a comparison."""


@lru_cache(maxsize=256)
def guarantee_at(beta: Fraction) -> Fraction:
    """Return the factor within which the lenient path is sure to come at this β. It is at most 1.91."""
    return Fraction(1001 + bisect_left(range(1001, 2000), True, key=partial(_is_enough, beta)), 1000)


def _is_enough(beta: Fraction, top: int, bits: int = 128) -> bool:
    """Say whether `top`, in thousandths, meets the header's condition: that some `step` has 1 + V ≤ step.

    Below `_SMALLEST_BETA` that sum is too long. There it only says whether `top` reaches the factor for every β.

    1 + V − step is convex in the step, so bisection finds its least value. Long numbers are held as intervals with so
    many `bits`, and with ever more until that decides.
    """
    if beta < _SMALLEST_BETA:
        return top >= 1000 * FOR_EVERY_BETA

    def excess(step: int) -> tuple[Fraction, Fraction]:
        """Return an interval that holds 1 + V − step."""
        low, high = _sum_of_gains(beta, Fraction(top, 1000), Fraction(step, 1000), bits)
        return 1 + low - Fraction(step, 1000), 1 + high - Fraction(step, 1000)

    try:
        best = 1000 + bisect_left(range(1000, top - 1), True, key=lambda step: _at_most(excess(step), excess(step + 1)))
        return _at_most(excess(best), (Fraction(0), Fraction(0)))
    except _TooClose:
        return _is_enough(beta, top, 4 * bits)


def _at_most(one: tuple[Fraction, Fraction], other: tuple[Fraction, Fraction]) -> bool:
    """Compare two numbers that are known as intervals (low, high). Raise _TooClose if the intervals cannot tell."""
    if one[1] > other[0] and one[0] <= other[1]:
        raise _TooClose
    return one[1] <= other[0]


def _sum_of_gains(beta: Fraction, top: Fraction, step: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Return an interval that holds the header's V.

    In closed form, gain k is β·(first·a²ᵏ − δ)/(1 + a), for a = 1 − β.
    """
    a = 1 - beta
    delta = top - step
    first = a * (a * top + step)
    if first <= delta:
        return Fraction(0), Fraction(0)
    (rounds, low), (more, high) = (
        _first_power_below(a * a, delta / first, bits, rounding) for rounding in (floor, ceil)
    )
    if rounds != more:
        raise _TooClose
    sums = [(first * (1 - power) / (1 + a) - beta * rounds * delta) / (1 + a) for power in (high, low)]
    return sums[0], sums[1]


def _first_power_below(
    base: Fraction, limit: Fraction, bits: int, rounding: Callable[[Fraction], int]
) -> tuple[int, Fraction]:
    """Return the least n with baseⁿ ≤ limit, and baseⁿ, by repeated squaring. Both `base` and `limit` are below 1.

    Numbers longer than `bits` are rounded with `rounding`, which is `floor` or `ceil`.
    """

    def short(number: Fraction) -> Fraction:
        """Round the number if it is longer than `bits`."""
        return number if number.denominator.bit_length() <= bits else Fraction(rounding(number * 2**bits), 2**bits)

    squares = [short(base)]
    while squares[-1] > limit:
        squares.append(short(squares[-1] ** 2))
    count = 0
    power = Fraction(1)
    for at, square in reversed(list(enumerate(squares))):
        if (product := short(power * square)) > limit:
            count += 2**at
            power = product
    return count + 1, short(power * squares[0])
