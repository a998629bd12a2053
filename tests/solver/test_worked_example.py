"""One small graph through each stage of the learning search. Every expected value is reasoned out in its test.

β is 1/2 and the reward is 16. So she accepts a step whose cost, plus half the distance after it, is at most 8.
"""

from fractions import Fraction as F

import pytest

import pathfence as pf
from reduction.runtime.sat.cadical import each_clause
from reduction.solver.bounds import UNREACHED, Bounds
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.learning.conflict_analysis import analyse_conflicts
from reduction.solver.learning.encoding import NONE, path_clauses
from reduction.solver.learning.probing import probe
from reduction.solver.learning.proposer import Proposer
from reduction.solver.one_path import decide_path

COSTS = {"sv": 1, "vu": 1, "vw": 4, "uw": 2, "uy": 2, "wa": 4, "wz": 0, "ya": 4, "at": 8, "zt": 10}
GRAPH = pf.TaskGraph.from_edges([(tail, head, cost) for (tail, head), cost in COSTS.items()], "1/2")
GRID, GOAL, NAMES = Grid(GRAPH.dag), Goal(F(16)), GRAPH.names


@pytest.fixture
def bounds():
    return Bounds(GRID, GOAL)


def read(array, nodes):
    """Each node's bound in words. An odd one is strict."""
    values = (array[GRAPH.position(node)] for node in nodes)
    return [f"{'over ' if value % 2 else ''}{F(value // 2, GRID.steps)}" for value in values]


def spelled(nodes):
    return "".join(sorted(NAMES[node] for node in nodes))


def test_without_fences_the_bounds_are_the_cheapest_ways(bounds):
    # w goes by z for 0 + 10. u goes by w for 2 + 10, v by u for 1 + 12, and s for 1 + 13.
    assert read(bounds.lower, "azywuvs") == ["8", "10", "12", "10", "12", "13", "14"]


def test_on_the_path_a_node_pays_for_its_fences(bounds):
    # At w her step to a looks like 4 + 8/2 = 8, and the edge to z like 0 + 10/2 = 5. Its fence is over 3, so the way
    # through z costs over 13, and her own 4 + 8 is the cheapest.
    # At u she may step to y, which looks like 2 + 12/2 = 8. The edge to w looks like 2 + 10/2 = 7, so its fence is over
    # 1. The way through it costs over 13, which may be less than her own 2 + 12.
    # At v the way by u costs over 14. The edge to w looks like 4 + 10/2 = 9, needs no fence, and its way costs 14.
    assert read(bounds.lower_on_path, "wuvs") == ["12", "over 13", "14", "15"]
    assert bounds.lower_on_path[GRAPH.position("z")] > bounds.limit  # its only step looks like 10


def test_she_may_take_every_edge_but_the_shortcut_and_the_dead_end(bounds):
    # v -> w would look like 4 + 12/2 = 10.
    heads = {NAMES[node]: spelled(bounds.usable_heads(node)) for node in range(len(NAMES))}
    assert heads == {"s": "v", "v": "u", "u": "wy", "w": "a", "y": "a", "a": "t", "z": "", "t": ""}
    # After a step of cost c, she accepts a distance of up to 2 * (8 - c).
    assert read(bounds.max_distance, "vuwya") == ["14", "14", "12", "12", "8"]
    assert bounds.max_distance[GRAPH.position("z")] == UNREACHED


def test_probing_w_makes_v_impossible(bounds):
    # With w at 12, u is at 2 + 12 = 14 whichever edge she takes, and v at 1 + 14 = 15, above the 14 that she accepts.
    before = list(bounds.lower), list(bounds.lower_on_path)
    (nogood,) = probe(bounds).nogoods()
    assert (spelled(nogood.nodes), NAMES[nogood.impossible], spelled(nogood.recompute)) == ("vw", "v", "uvw")
    assert (list(bounds.lower), list(bounds.lower_on_path)) == before


def test_conflict_analysis_names_only_what_matters(bounds):
    # On this path v's distance is 15, so s -> v looks like 8.5. It is enough that the distance be over 14. The way by u
    # is that on any path. The way by w is, once w's distance is over 10, and for that w must be on the path.
    # Then w has its known bound of 12, so only v need be worked out again.
    path = GRAPH.path("svuwat")
    failure = decide_path(GRID, path, GOAL)
    assert (spelled(failure.failing), read(failure.distance, "v")) == ("s", ["15"])
    (nogood,) = analyse_conflicts(bounds, path, failure)
    assert (spelled(nogood.nodes), nogood.arcs, spelled(nogood.recompute)) == ("vw", (), "v")


def test_the_encoding_has_one_variable_for_each_chain(bounds):
    # s forces v, and v forces u, and nothing else leads to those two. Likewise a forces t. No usable edge leads to z.
    encoded = path_clauses(probe(bounds), with_nogoods=True)
    speakers = {name: "-" if at == NONE else NAMES[at] for name, at in zip(NAMES, encoded.representatives)}
    assert speakers == {"s": "s", "v": "s", "u": "s", "w": "w", "y": "y", "a": "a", "t": "a", "z": "-"}
    # The source is on the path. The path meets the cuts {w, y} and {a}. And {v, w} is a nogood.
    clauses = [{"¬" * (x < 0) + NAMES[abs(x) - 1] for x in clause} for clause in each_clause(encoded.clauses)]
    assert clauses == [{"s"}, {"w", "y"}, {"a"}, {"¬s", "¬w"}]


def test_the_only_path_left_works(bounds):
    proposer = Proposer(probe(bounds))
    path = proposer.propose()
    proposer.close()
    assert [NAMES[node] for node in path] == list("svuyat")
    assert isinstance(decide_path(GRID, path, GOAL), Witness)
