"""The last part of a path, with PathAndFence run on it, and a look-ahead at what can come before it.

Each node from the ending's first one on is on the ending or off the path, so its distance is final. For the nodes
before it, `propagation.py` keeps lower bounds, and knows some to be *forced* onto the path and some to be *struck* from
it. Putting v in front is a *choice* if v is neither, and its fences have a price.

    extend(v), where the ending begins at u:
        fail if v is struck, or if she does not bear the step from v to u
        catch up on the stale nodes after v
        run PathAndFence's round at v; fail if she would bear no step onto v
        force v, close u to all other steps, and strike the nodes between v and u
        propagate
        if this was the ending's first choice: force every node that is alone, and propagate
        if this was a choice, and probing is on: probe

Nodes that are alone from the start could be forced at once. Unless a neighbour is struck, they wait for the first
choice. So the trace of a tiny graph shows the plain idea: for (x)(¬x), each value of x fails by itself.

Propagation lives on a budget, so that a deep graph on which little fails takes linear time. The budget begins at a few
passes over the graph, and grows with each node that is put in front, and far more with each ending that fails.
"""

from collections.abc import Iterator
from typing import NamedTuple

from reduction.model.dag import Path
from reduction.solver.bounds import Bounds
from reduction.solver.path_and_fence import fenced_distance
from reduction.solver.propagation import STRUCK, Forced, Mark, Propagation
from reduction.solver.shaving import Probing
from reduction.solver.tally import Tally

# The budget for propagation, in edges to look at:
_FIRST_BUDGET = 200_000
_PER_EDGE_OF_THE_GRAPH = 8
_PER_ROUND = 50
_PER_FAILED_ROUND = 2_000


class _Level(NamedTuple):
    """One node of the ending, the moment before it was added, and whether it or a later node was a choice."""

    node: int
    mark: Mark
    has_choice: bool


class Ending:
    """An ending that grows and shrinks at its front. At first it is just the target.

    Each round of PathAndFence is counted in the tally. After `extend` has failed, `failed_under` has the nodes that
    were forced when that failure was found.
    """

    def __init__(self, bounds: Bounds, tally: Tally) -> None:
        self.bounds = bounds
        self.look_ahead = Propagation(bounds)
        self.failed_under: Forced = None
        self._tally = tally
        self.probing = Probing(self.look_ahead)
        self._budget = _FIRST_BUDGET + _PER_EDGE_OF_THE_GRAPH * bounds.grid.dag.count_edges()
        self._levels = [_Level(bounds.grid.dag.target, self.look_ahead.mark(), has_choice=False)]

    def nodes(self) -> Path:
        """Return the ending's nodes, in the order in which she walks them."""
        return [level.node for level in reversed(self._levels)]

    def edges_in(self) -> Iterator[tuple[int, int]]:
        """Yield the tail and the number of each edge into the first node."""
        return self.bounds.edges_into(self.look_ahead.first)

    def extend(self, v: int, edge: int) -> bool:
        """Put v in front, with that edge as her step, and look ahead. Return False if no path with that ending works.

        The ending, the states and the bounds are then as they were.
        """
        look_ahead = self.look_ahead
        look_ahead.work += 1
        if look_ahead.state[v] == STRUCK:
            self.failed_under = look_ahead.struck_under[v]
            return False
        if self.bounds.need(edge) > self.bounds.limit:
            self.failed_under = None
            return False
        mark = look_ahead.mark()
        is_choice = look_ahead.is_choice(v)
        had_choice = self._levels[-1].has_choice
        self._budget += _PER_ROUND
        passes = self._fence(v, edge) and look_ahead.propagate(until_work=self._budget + self.probing.work)
        if passes and is_choice and not had_choice:
            passes = self._force_all_that_are_alone()
        if passes and is_choice and self.probing.is_on:
            passes = self.probing.probe()
        if passes:
            self._levels.append(_Level(v, mark, has_choice=is_choice or had_choice))
        else:
            self.failed_under = look_ahead.forced
            look_ahead.undo(mark)
            self._budget += _PER_FAILED_ROUND
        return passes

    def shorten(self) -> None:
        """Take the first node off, since every way to extend the ending has failed."""
        self.look_ahead.undo(self._levels.pop().mark)
        self.probing.is_on = True
        self._budget += _PER_FAILED_ROUND

    def _fence(self, v: int, edge: int) -> bool:
        """Run PathAndFence's round at v, and make that edge her only way into the ending."""
        look_ahead = self.look_ahead
        arrays = self.bounds.arrays
        self._tally.fenced += 1
        if not look_ahead.catch_up(v) or look_ahead.state[v] == STRUCK:
            return False
        look_ahead.work += arrays.edges.offsets[v + 1] - arrays.edges.offsets[v]
        distance = fenced_distance(v, edge, arrays.edges, arrays.units, arrays.lower)
        return distance <= arrays.max_distance[v] and look_ahead.begin_at(v, distance)

    def _force_all_that_are_alone(self) -> bool:
        """Force every node that is alone, and propagate."""
        look_ahead = self.look_ahead
        node = look_ahead.before[look_ahead.first]
        while node != 0:
            look_ahead.work += 1
            look_ahead.force_if_alone(node)
            node = look_ahead.before[node]
        return look_ahead.propagate()
