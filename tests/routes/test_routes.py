"""Routes: their rules, their graphs, their names and their maps."""

import cProfile
import pickle
import random
from dataclasses import replace
from fractions import Fraction as F
from itertools import pairwise

import pytest
from random_routes import Fixed, defined_edges, nearly_right_route, small_formula, wild_route

import pathfence as pf
from cnf.split import split
from pathfence import Clauses, Shortcut, Stop, Variables
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.parameters import configure
from reduction.model import task_graph
from reduction.model.dag import Dag
from reduction.routes import edges as route_edges
from reduction.routes import graph as route_graph
from reduction.routes.copies import Copies

S, T, C, V = Stop("s"), Stop("t"), Clauses(Stop("v")), Variables(Stop("w"))


@pytest.mark.parametrize(
    ("parts", "cause"),
    [
        ([C, V, T], "begin with the stop 's'"),
        ([S, C, V], "end with the stop 't'"),
        ([S, V, C, T], "'s': .*one Clauses and, later, one Variables"),
        ([S, T], "'s': .*one Clauses"),
        ([S, Clauses(Stop("x"), C), V, T], "'x': its lane must hold only stops, or one Clauses"),
        ([S, C, Variables(Stop("x"), Variables(Stop("y"))), T], "'x': .*holds only stops"),
        ([S, Clauses(), V, T], "'s': the Clauses after it is empty"),
        ([S, C, V, Stop("v"), T], "'v': .*distinct"),
        ([Stop("s", 1), C, V, T], "'s': it must cost 0"),
        ([S, C, V, Stop("t", -1)], "'t': .*negative"),
        ([Stop("s", 0, Shortcut("t", -1)), C, V, T], "'s': .*negative"),
        ([Stop("s", 0, Shortcut("t")), C, V, T], "'s': .*at least one cost"),
        ([Stop("s", 0, Shortcut("x", 1)), C, V, T], "'s': .*no stop has that name"),
        ([S, C, Variables(Stop("w", 0, Shortcut("w", 0, 1))), T], "'w': .*later stop"),
        ([Stop("s", 0, Shortcut("w", 1)), C, V, T], "'s': .*enters a lane"),
        ([S, Clauses(Stop("x", 0, Shortcut("w", 1)), C, V), Variables(Stop("y")), T], "'x': .*enters a lane"),
        ([S, Clauses(Stop("v", 0, Shortcut("w", 1))), V, T], "'v': it already has an edge to 'w'"),
        ([Stop("s", 0, Shortcut("t", 1), Shortcut("t", 2)), C, V, T], "'s': it already has an edge to 't'"),
        ([S, Clauses(Stop("v"), after_each=[Stop("r", 0, Shortcut("t", 1))]), V, T], "'r': .*without shortcuts"),
        ([S, C, V, Stop("w1_T"), T], "'w1_T': .*must not end"),
        ([S, C, V, [T]], "put a \\* before"),
        (None, "list of parts"),
    ],
)
def test_a_route_that_breaks_a_rule_is_refused_with_the_stop_and_the_rule(parts, cause):
    with pytest.raises(pf.InputError, match=cause):
        pf.reduce([[1]], gadget=Fixed(parts))


def test_the_size_is_known_beforehand_and_no_two_nodes_share_a_name():
    rng = random.Random(0)
    clashing = [S, Clauses(Stop("v"), Stop("v1"), after_each=[Stop("v_1")]), Stop("v1_1"), Stop("v@1_1"), V, T]
    for gadget in (Fixed(clashing), *map(wild_route, range(40))):
        for clauses in ([], small_formula(rng), [[1]] * 11):
            configured, formula = configure(gadget), split(pf.Formula.of(clauses))
            graph = GadgetGraph(configured, formula).graph
            known = route_edges.route_edges(configured.outline, formula)
            assert (len(graph.nodes()), len(list(graph.edges()))) == (known.copies.total, known.count)
            assert not graph.warnings


def some_routes_and_formulas():
    rng = random.Random(1)
    for gadget in (pf.PaperGadget(), pf.LadderGadget(), pf.TowerGadget(), *map(wild_route, range(30))):
        for clauses in ([], small_formula(rng), [[9, -2, 4, 5], [-9], [2, 2]]):
            yield configure(gadget), split(pf.Formula.of(clauses))


def test_the_tables_hold_the_edges_of_a_walk_through_the_route_in_its_order():
    for configured, whole in some_routes_and_formulas():
        for formula in (whole, replace(whole, clauses=())):
            edges = configured.gadget.edges(formula, configured.beta, configured.epsilon)
            assert list(edges) == defined_edges(configured.outline, formula)


def test_a_routes_graph_is_the_one_that_its_named_edges_give(monkeypatch):
    monkeypatch.setattr(task_graph, "NAMING_BATCH", 7)
    monkeypatch.setattr(route_graph, "NAMING_BATCH", 7)
    for configured, formula in some_routes_and_formulas():
        named = pf.TaskGraph.from_edges(defined_edges(configured.outline, formula), configured.beta)
        for graph in (
            pickle.loads(pickle.dumps(GadgetGraph(configured, formula).graph)),
            GadgetGraph(configured, formula).graph,
        ):
            assert (graph.source, graph.target, graph.reward) == ("s", "t", 1 / configured.beta)
            assert (list(graph.names), graph.nodes()) == (named.names, named.nodes())
            assert list(graph.edges()) == list(named.edges())


@pytest.mark.parametrize("few", [0, 10**6])
def test_a_graph_takes_nothing_over_from_the_formulas_before_it(monkeypatch, few):
    """These formulas share their shape, or all but a part of it. With `few` at 0, no bundles are reused."""
    monkeypatch.setattr(route_edges, "_FEW_CLAUSES", few)
    formulas = [[[1, 2], [-1]], [[-5, 3], [5]], [[1], [-1, 2]], [[1, 2], [3]], [[1, 2], [-1]]]
    for configured in map(configure, ("paper", "ladder", *map(wild_route, range(10)))):
        for formula in map(split, map(pf.Formula.of, formulas)):
            assert sorted(GadgetGraph(configured, formula).graph.edges()) == sorted(
                defined_edges(configured.outline, formula)
            )


def test_names_made_on_demand_compare_as_lists_do():
    names = pf.reduce([[1, 2]]).names
    assert names == pf.reduce([[1, 2]]).names == list(names)
    assert names != pf.reduce([[1, 3]]).names


def test_both_maps_give_the_same_without_names_as_with_them(monkeypatch):
    monkeypatch.setattr("reduction.gadgets.graph.LARGE", 0)
    rng = random.Random(2)
    for configured, formula in some_routes_and_formulas():
        built = GadgetGraph(configured, formula)
        graph, values = built.graph, {k: rng.random() < 0.5 for k in formula.variables}
        by_name = {(tail, head): extra for tail, head, extra in built.named_penalties(values)}
        assert graph.penalties(built.penalties(values)) == by_name
        for wanders in (0, 0.1, 1):
            meant, path = dict(pairwise(built.route.path(values))), [0]
            while (node := path[-1]) != graph.dag.target:
                stays = node in meant and rng.random() >= wanders
                path.append(meant[node] if stays else rng.choice(graph.dag.row(node))[0])
            names = [graph.names[node] for node in path]
            assert built.assignment(path) == configured.gadget.assignment(formula, names)


@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower"])
def test_on_a_large_graph_verify_makes_no_name_and_no_object_for_an_edge(monkeypatch, gadget):
    monkeypatch.setattr("reduction.gadgets.graph.LARGE", 0)
    monkeypatch.setattr(Copies, "names", None)
    monkeypatch.setattr(Dag, "out", None)
    for clauses in ([[1, -2], [2]], [[1], [-1]]):
        assert pf.verify(clauses, gadget=gadget).verdict == "confirmed"


def test_on_any_other_graph_the_maps_that_people_read_are_those_that_run():
    with cProfile.Profile() as profile:
        pf.verify([[1]])
    ran = {entry.code for entry in profile.getstats()}
    assert ran >= {pf.PaperGadget.penalties.__code__, pf.RouteGadget.assignment.__code__}


def test_a_map_that_is_replaced_in_any_way_is_the_one_that_gets_checked(monkeypatch):
    patched = pf.PaperGadget()
    patched.penalties = lambda *_: []
    assert pf.verify([[1]], gadget=patched).failed == ["forward"]
    monkeypatch.setattr(pf.PaperGadget, "penalties", lambda *_: [])
    monkeypatch.setattr(pf.RouteGadget, "assignment", lambda *_: {})
    assert pf.verify([[1]]).failed == ["backward", "forward"]


def test_a_nested_graph_edge_by_edge():
    inner = Clauses(Stop("a", 1, Shortcut("c", 7), Shortcut("b", 8, 9))), Variables(Stop("b", 2))
    graph = pf.reduce([[-5]], gadget=Fixed([S, Clauses(*inner), Variables(Stop("c", 3)), Stop("t", 4)]))
    a, side, b_true, b_false = "a1_1_1_1", "a.side@1_1_1_1", "b1_1_5_T", "b1_1_5_F"
    expected = [("s", a, 1), (a, b_true, 2), (a, b_false, 2), (a, "c5_T", 7), (a, side, 8), (side, b_true, 9)]
    expected += [(b, c, 3) for b in (b_true, b_false) for c in ("c5_T", "c5_F")] + [("c5_T", "t", 4), ("c5_F", "t", 4)]
    assert set(graph.edges()) == set(expected)


def test_her_path_is_read_in_the_outermost_scope_that_satisfies():
    formula, gadget = split(pf.Formula.of([[1], [2]])), nearly_right_route(0)
    inner = ["ww1_1_1_T", "ww2_1_1_T", "ww2_1_2_T"]
    assert gadget.assignment(formula, [*inner, "w1_F", "w2_T"]) == {1: True, 2: True}
    assert gadget.assignment(formula, [*inner[:2], "w1_F", "w2_T"]) == {1: False, 2: True}


def test_subclasses_of_the_papers_gadget_keep_its_penalties():
    formula = split(pf.Formula.of([[1]]))
    penalties = pf.PaperGadget().penalties(formula, {1: True}, F(1, 5), F(1, 1000))
    assert list(penalties) == [("w1_T", "z1_T", F(16, 25)), ("u2", "w1_F", 1)]
