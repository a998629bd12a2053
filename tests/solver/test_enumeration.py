"""The paper's search against plain enumeration on Fractions, against `learn`, and against reference values."""

import gc
from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

import oracles
import pytest
from support import CONTRADICTION, EXAMPLES, disturbed_gadget, jittered_gadget, lured_graph, pigeons, tied_graph

import pathfence as pf
from benchmarks.shapes import diamonds, fan, long_fan
from cnf.generators import random_formula
from reduction.commands.reduce import scrambled
from reduction.model.dag import Dag
from reduction.runtime.deadline import gc_paused, listening
from reduction.solver import ending, enumeration, grid

HAIR = F(1, 10**30)


def enumerated(graph, reward=None, **options):
    return pf.solve(graph, reward, method="enumerate", **options)


def test_the_trace_of_the_contradiction_accounts_for_its_nine_paths():
    result = pf.verify(CONTRADICTION, method="enumerate", trace=True)
    assert (result.search.paths, result.search.ruled_out, result.search.fenced) == (9, 9, 5)
    assert [one.forced for one in result.trace] == [[]] * 5
    rows = {(" ".join(one.nodes), one.paths, one.step.source, one.step.target, one.step.looks) for one in result.trace}
    assert rows == {
        ("z1_T t", 2, "z1_T", "t", F("1.8")),
        ("z1_F t", 2, "z1_F", "t", F("1.8")),
        ("w1_T u3 u4 u5 t", 2, "v1_1", "v2_1", F("1.1012")),
        ("w1_F u3 u4 u5 t", 2, "s", "v1_1", F("1.1012")),
        ("u2 t", 1, "u2", "t", F("1.8")),
    }


def test_it_needs_no_sat_solver(monkeypatch):
    def fail(*_, **__):
        raise RuntimeError("a SAT solver was used")

    graph = pf.reduce(EXAMPLES / "pigeons.cnf", scramble=1)
    for solver in ("Cadical195", "Glucose4", "Solver"):
        for method in ("add_clause", "solve", "solve_limited"):
            monkeypatch.setattr(f"pysat.solvers.{solver}.{method}", fail)
    with pytest.raises(RuntimeError, match="a SAT solver was used"):
        pf.solve(graph)
    decision = enumerated(graph)
    assert (decision.motivating, decision.search.ruled_out, decision.search.fenced) == (False, 266_580_274_233, 11)
    assert enumerated(pf.figure2()).motivating
    assert pf.optimize(graph, method="enumerate").optimum == F("5.506")


@pytest.mark.parametrize("first_bits", [1, 8])
def test_it_agrees_with_plain_enumeration_and_rules_out_only_paths_that_fail(monkeypatch, first_bits):
    """From the coarsest grid, whole paths pass the rounded bounds and then fail, so the search must begin again."""
    monkeypatch.setattr(grid, "_FIRST_BITS", first_bits)
    seen = Counter()
    for seed in range(70):
        graph = scrambled(lured_graph(seed, size=8), seed)
        paths = oracles.paths(oracles.successors(graph), graph.source, graph.target)
        needs = {tuple(path): oracles.algorithm_1(graph, path, 0)[1] for path in paths}
        optimum = min(needs.values())
        for reward, expected in ((optimum - HAIR, False), (optimum + HAIR, True)):
            decision = enumerated(graph, reward, trace=True)
            assert (decision.motivating, decision.search.paths) == (expected, len(paths)), seed
            endings = [event for event in decision.trace if event.kind == "ending"]
            for event in endings:
                covered = [need for path, need in needs.items() if list(path[-len(event.nodes) :]) == event.nodes]
                assert len(covered) == event.paths
                assert min(covered) > reward
                if event.step and not event.forced:
                    assert graph.beta * reward <= event.step.looks <= graph.beta * min(covered)
                seen["by the look-ahead"] += not event.step or event.step.source != event.nodes[0]
            assert sum(event.paths for event in endings) == decision.search.ruled_out
            assert expected or decision.search.ruled_out == len(paths)
    assert seen["by the look-ahead"] >= 40, seen


def agrees_with_learn(graph):
    best = pf.optimize(graph)
    found = pf.optimize(graph, method="enumerate")
    assert (found.optimum, found.attained) == (best.optimum, best.attained)
    for reward, expected in ((best.optimum - HAIR, False), (best.optimum, best.attained), (best.optimum + HAIR, True)):
        decision = enumerated(graph, reward)
        assert decision.motivating == expected
        assert expected or decision.search.ruled_out == decision.search.paths


def test_it_agrees_with_learn_on_disturbed_gadgets_and_long_graphs():
    for seed in range(60):
        agrees_with_learn(scrambled(jittered_gadget(seed) if seed % 2 else lured_graph(seed, size=30, reach=5), seed))


def test_it_agrees_with_learn_on_gadgets_that_are_too_large_for_plain_enumeration():
    for seed in range(25):
        agrees_with_learn(disturbed_gadget(seed, variables=12, clauses=22))


@pytest.mark.parametrize("gadget", ["paper", "ladder", "tower"])
@pytest.mark.parametrize("clauses", [[[1], [-1]], [[1, 2], [-1, 2], [-2]], [[1, -2, 3], [-1, 2], [-3]]])
def test_it_agrees_with_learn_on_the_built_in_gadgets(gadget, clauses):
    agrees_with_learn(pf.reduce(clauses, gadget=gadget, scramble=0))


@pytest.mark.long
@pytest.mark.parametrize("name", ["uuf50-01", "uuf50-02", "uuf50-03", "uuf75-01"])
def test_it_confirms_the_gap_on_satlibs_files(public_files, name):
    result = pf.verify(next(public_files.rglob(f"{name}.cnf")), method="enumerate")
    assert (result.verdict, [check.name for check in result.checks]) == ("confirmed", ["equivalence", "gap"])


def test_a_search_leaves_nothing_that_only_the_cycle_collector_could_free():
    graph = pf.reduce(pigeons(3))
    gc.collect()
    with gc_paused():
        enumerated(graph, trace=True)
        assert gc.collect() == 0


@pytest.mark.parametrize("draw", range(3))
def test_it_confirms_unsatisfiable_formulas_of_twenty_variables(draw):
    result = pf.verify(random_formula(20, 95, 0, draw), method="enumerate")
    assert (result.verdict, result.satisfiable) == ("confirmed", False)
    assert result.search.ruled_out == result.search.paths > 10**49


def test_a_count_that_does_not_add_up_is_noticed(monkeypatch):
    monkeypatch.setattr(Dag, "count_paths_to_each", lambda dag, stop_at: [1] * dag.count_nodes())
    with pytest.raises(AssertionError, match="not all paths"):
        enumerated(pf.reduce(CONTRADICTION))


def test_a_long_path_does_not_overflow_the_stack():
    graph = pf.TaskGraph.from_edges([(a, b, 1) for a, b in pairwise(range(20_000))], "1/2")
    assert enumerated(graph, 20_000).motivating
    assert enumerated(graph, 20_000 - HAIR).motivating is False


def test_no_share_of_the_paths_passes_for_progress(run, monkeypatch):
    stages = []
    with listening(stages.append):
        enumerated(pf.reduce(CONTRADICTION))
    assert {stage.total for stage in stages if stage and stage.text == "ruling out paths for the reward 5"} == {None}
    monkeypatch.setattr(enumeration, "MAX_WORK", 1000)
    outcome = run("verify", EXAMPLES / "pigeons.cnf", "--method", "enumerate", code=3)
    assert ("paths, not all ruled out;" in outcome.stdout, "%" in outcome.output) == (True, False)


@pytest.mark.parametrize("formula", [pigeons(3), CONTRADICTION])
def test_the_limit_on_work_holds_for_every_graph_unless_there_is_a_time_limit(monkeypatch, formula):
    monkeypatch.setattr(enumeration, "MAX_WORK", 10)
    graph = pf.reduce(formula)
    stopped = enumerated(graph)
    assert stopped.motivating is None
    assert 0 < stopped.search.ruled_out < stopped.search.paths
    for words in ("looking at 10 edges", "`timeout=`", 'method="learn"', f"{stopped.search.paths:,} paths"):
        assert words in stopped.stopped
    assert enumerated(graph, timeout=100).motivating is False


@pytest.mark.parametrize("family", [fan, long_fan, diamonds])
def test_the_work_on_a_wide_or_deep_graph_is_linear(monkeypatch, family):
    """Quadratic work would look at over 30 million edges."""
    monkeypatch.setattr(enumeration, "MAX_WORK", 600_000)
    assert enumerated(family(2000)).motivating


@pytest.mark.parametrize("budget", [0, 30])
def test_it_agrees_with_learn_where_propagation_stops_early(monkeypatch, budget):
    for name in ("_PER_EDGE_OF_THE_GRAPH", "_PER_ROUND", "_PER_FAILED_ROUND"):
        monkeypatch.setattr(ending, name, 0)
    monkeypatch.setattr(ending, "_FIRST_BUDGET", budget)
    for seed in range(40):
        for graph in (lured_graph(seed, size=9), disturbed_gadget(seed, 3, 4), tied_graph(seed)):
            best = pf.optimize(graph)
            answers = [enumerated(graph, best.optimum * factor).motivating for factor in (1 - HAIR, 1, 1 + HAIR)]
            assert answers == [False, best.attained, True] or best.optimum == 0, seed


def test_probes_have_a_limit_of_their_own(monkeypatch):
    monkeypatch.setattr(enumeration, "MAX_PROBING", 1000)
    assert "after probing 1,000 edges" in enumerated(pf.reduce(pigeons(4))).stopped


def test_out_of_time_it_says_what_is_left():
    decision = enumerated(pf.reduce(pigeons(12)), timeout=0.3)
    assert (decision.motivating, decision.search.paths) == (None, None)
    assert all(words in decision.stopped for words in ("out of time", "learn", "Not all of the graph's"))
