"""The lenient path: fence a cheap plan only where she could not bear it. docs/gap.md proves its guarantee.

As for the paper's Algorithm 2, ς(v) is the next node on a cheapest path, and ϱ is what the dearest edge of a minmax
path looks like. A node is *safe* if a path to t from it has no edge that looks dearer than ϱ, and m(v) is the next node
on that path. She is asked to bear looks of up to `top` times ϱ. U(t) = 0, and t *arrives*. Going backward:

    w = ς(v);   U(v) = c(v, w) + U(w);   look = c(v, w) + β·U(w)
    if w arrives and look ≤ top·ϱ:   next(v) = w;      v arrives
    else if v is safe:               next(v) = m(v);   v arrives
                                     θ = c(v, m(v)) + β·U(m(v));   U(v) += max(0, θ − look), for the fence
"""

from fractions import Fraction
from typing import NamedTuple

from reduction.model.agent import eta, simulate
from reduction.model.nameless_graph import Dag, Edges, Path, edge_to, follow
from reduction.runtime.engine import Table, compilable
from reduction.solver.goal import NEAR, Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.guarantee import guarantee_at
from reduction.solver.minmax import MinMaxPath, minmax_path, minmax_path_approx
from reduction.solver.one_path import decide_path
from reduction.solver.path_and_fence import fence

_ROUNDS = 7  # of the search over `top`
_UNITS = 10**7  # ϱ has at least so many. Rounding a fence, and its margin, then move a look by less than `NEAR` allows.
_NONE = -1


class LenientPath(NamedTuple):
    """The path that follows `next` from s. It `fits` if no θ is above `top` times ϱ."""

    path: Path
    fits: bool


def lenient_fences(dag: Dag) -> tuple[Fraction, Witness]:
    """Return the lower bound ϱ/β, and the best of: the guaranteed path, those for lower tops, and Algorithm 2's."""
    minmax = minmax_path(dag)
    best, refinement = guaranteed_fences(dag, minmax), _refinement(dag, minmax)
    under_approx = simulate(dag, minmax_path_approx(dag, minmax))
    paths = [under_approx.path()]
    low, high = Fraction(1), guarantee_at(dag.beta)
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
    """Fence the lenient path whose top is the guarantee. She then needs at most `NEAR` times that times ϱ/β."""
    top, coarse = guarantee_at(dag.beta), _refinement(dag, minmax)
    # Along a chain of fences the roundings can add up. The finer units have room for one at every node.
    for refinement in (coarse, coarse * 10 ** len(str(dag.count_nodes()))):
        witness = fence(dag, lenient_path(dag, minmax, top, refinement).path, refinement, margin=1)
        if witness.reward <= NEAR * top * minmax.lower:
            return witness
    raise AssertionError("the lenient path has missed its guarantee")


def _refinement(dag: Dag, minmax: MinMaxPath) -> int:
    rho, refinement = minmax.lower * dag.beta * dag.scale, 1
    while 0 < rho * refinement < _UNITS:
        refinement *= 10
    return refinement


class _Given(NamedTuple):
    """β is p/q, and a cost is `refinement` units. `top` is in units q times smaller, as η is."""

    p: int
    q: int
    refinement: int
    top: int
    distance: Table
    rho: Table
    safe_step: Table


def lenient_path(dag: Dag, minmax: MinMaxPath, top: Fraction, refinement: int) -> LenientPath:
    p, q = dag.beta.as_integer_ratio()
    # U(v) is at most an edge's cost plus a later U. So it is at most longest * refinement, and `top` is below 2.
    engine = dag.engine(2 * q * dag.longest * refinement)
    highest_look = int(top * minmax.rho[0] * refinement)
    tables = engine.numbers_of(minmax.distance), engine.numbers_of(minmax.rho), engine.indices_of(minmax.following)
    upper, following = engine.numbers(dag.count_nodes()), engine.indices(dag.count_nodes(), _NONE)
    following[dag.target] = dag.target
    thetas = engine.backward(
        _choose, dag.target, dag.edges, _Given(p, q, refinement, highest_look, *tables), upper, following
    )
    return LenientPath(follow(following), max(thetas) <= highest_look)


@compilable
def _choose(start: int, end: int, edges: Edges, given: _Given, upper: Table, following: Table) -> int:
    """Run the loop above, with U in `upper` and `next` in `following`. Return the highest q·θ."""
    (first, heads, costs), (p, q, refinement, top, distance, rho, safe_step) = edges, given
    highest = 0
    for v in range(end - 1, start - 1, -1):
        e = first[v]
        while costs[e] + distance[heads[e]] != distance[v]:
            e += 1
        w, cost = heads[e], costs[e] * refinement
        upper[v], look = cost + upper[w], eta(cost, upper[w], p, q)
        if following[w] != _NONE and look <= top:
            following[v] = w
        elif rho[v] <= rho[0]:
            following[v] = m = safe_step[v]
            theta = eta(costs[edge_to(edges, v, m)] * refinement, upper[m], p, q)
            upper[v] += max(0, theta - look) // q  # rounded down, so that the proof's bound on θ still holds
            highest = max(highest, theta)
    return highest
