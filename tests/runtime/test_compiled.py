"""The kernels give the same exact answers compiled and uncompiled, in slices of any size, and at any size of cost."""

import math
import random
from collections import Counter
from contextlib import contextmanager
from fractions import Fraction as F

import oracles
import pytest
from random_routes import nearly_right_route, small_formula, wild_route
from support import jittered_gadget, lured_graph

import pathfence as pf
from reduction.model import dag as dag_module
from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Dag, Edges
from reduction.runtime.jit import engine
from reduction.solver.bounds import Bounds
from reduction.solver.goal import Goal
from reduction.solver.grid import Grid
from reduction.solver.learning.probing import probe
from reduction.solver.lenient import lenient_path
from reduction.solver.minmax import minmax_path
from reduction.solver.path_and_fence import bounds_along, fence

HAIR = F(1, 10**6)
MOST = 2**63 - 1


@pytest.fixture
def compiling(monkeypatch):
    """`with compiling("always") as chosen` gives each (largest number, compiled) with which an engine was chosen."""
    pytest.importorskip("numba")

    @contextmanager
    def mode(wish, slice_size=None):
        chosen = []

        def noted(edges, largest, given):
            chosen.append((largest, (choice := engine.engine_for(edges, largest, given)).compiled))
            return choice

        with monkeypatch.context() as patch:
            patch.setenv("PATHFENCE_COMPILE", wish)
            patch.setattr(dag_module, "engine_for", noted)
            if slice_size:
                patch.setattr(engine, "_TINY", 0)
                patch.setattr(engine, "PLAIN", engine.Engine(False, slice_size))
                patch.setattr(engine, "COMPILED", engine.Engine(True, slice_size))
            yield chosen

    return mode


def answers(seed):
    graph = jittered_gadget(seed) if seed % 2 else lured_graph(seed, size=10)
    graph = pf.TaskGraph.from_edges([*graph.edges(), ("s", "nowhere", 0)], graph.beta)
    best = pf.optimize(graph)
    decisions = [pf.solve(graph, reward, certify=True) for reward in (best.optimum - HAIR, best.optimum)]
    assert all(pf.check(graph, decision.certificate).verified for decision in decisions)
    assert oracles.needed_reward(graph, best.penalties) == best.reward
    gadget, clauses = (wild_route, nearly_right_route)[seed % 2](seed // 2), small_formula(random.Random(seed))
    gadget = ["paper", "ladder", "tower"][seed // 4 % 3] if seed % 4 == 0 else gadget
    trial = pf.verify([*clauses, *[[1], [-1]][: seed % 3]], gadget=gadget, certify=True)
    found = trial.checks, trial.assignment, trial.certificate, list(trial.graph.edges())
    return (
        graph.warnings,
        best,
        decisions,
        pf.walk(graph, best.penalties),
        pf.approximate(graph, method="lenient"),
        found,
    )


def with_costs(dag, change):
    """The same graph, made for the engine that is wished for now."""
    costs = list(map(change, dag.edges.costs))
    tables = engine.engine_for(len(costs), max(costs))
    edges = Edges(tables.indices_of(dag.edges.offsets), tables.indices_of(dag.edges.heads), tables.numbers_of(costs))
    return Dag(edges, dag.scale, dag.beta, int(max(costs)))


def bounds_and_nogoods(dag, path, size):
    found = probe(bounds := Bounds(Grid(dag), Goal(size / dag.beta)))
    return list(bounds.lower_on_path), list(bounds.lower), list(found.usable), list(found.nogoods())


def her_zeta(dag, path, size):
    """Some penalties are far above any cost, and so they decide the bound."""
    extra = [100 * size * dag.scale * (edge % 4 > 0) for edge in range(dag.count_edges())]
    return list(simulate(dag, Configuration(extra, 3)).zeta)


KERNELS = {
    "bounds": bounds_and_nogoods,
    "bounds for a huge reward": lambda dag, path, size: bounds_and_nogoods(dag, path, 10**4 * size),
    "along": lambda dag, path, size: [*map(list, bounds_along(Grid(dag), path))],
    "fences": lambda dag, path, size: list(fence(dag, path, 1000, 1).configuration.extra),
    "fences with a wide margin": lambda dag, path, size: list(fence(dag, path, 1, 10**12 * size).configuration.extra),
    "agent": lambda dag, path, size: list(simulate(dag, Configuration((), 1000)).zeta),
    "agent with penalties": her_zeta,
    "minmax": lambda dag, path, size: minmax_path(dag).lower,
    "lenient": lambda dag, path, size: lenient_path(dag, minmax_path(dag), F(5, 4), 1000),
}


def samples(count):
    for seed in range(count):
        dag = (jittered_gadget(seed) if seed % 2 else lured_graph(seed, size=10)).dag
        yield dag, minmax_path(dag).path


def around_the_bound(compiling, run, dag, path):
    """Multiplies the costs by sizes next to the bound, and far past it. Returns how many runs were of each kind."""

    def outcome(wish, size):
        with compiling(wish) as chosen:
            return run(with_costs(dag, lambda cost: cost * size), path, size), max(chosen)

    last = MOST * 2**80 // outcome("never", 2**80)[1][0]
    seen = Counter()
    for size in (last - 1, last + 1, *(last << bits for bits in range(1, 16))):
        (expected, _), (result, (largest, compiled)) = outcome("never", size), outcome("always", size)
        assert result == expected, "an answer has overflowed"
        seen[compiled, abs(largest - MOST) < MOST // 1000] += 1
    return seen


def test_compiled_passes_give_the_same_answers(compiling):
    """One test does all the compiling, so that two workers do not each wait for it."""
    seen = Counter()
    for seed in range(24):
        with compiling("never"):
            expected = answers(seed)
        with compiling("always", slice_size=[None, 1, 5][seed % 3]) as chosen:
            assert answers(seed) == expected, seed
        seen.update(compiled for _, compiled in chosen)
    assert seen[True] > 500, seen
    for name, run in KERNELS.items():
        for dag, path in samples(3):
            kinds = around_the_bound(compiling, run, dag, path)
            assert kinds == {(True, True): 1, (False, True): 1, (False, False): 15}, name


@pytest.mark.long
@pytest.mark.parametrize("name", KERNELS)
def test_without_the_guard_an_answer_overflows(compiling, monkeypatch, name):
    monkeypatch.setattr(engine, "MAX_COMPILED_NUMBER", math.inf)
    with pytest.raises((AssertionError, OverflowError), match=r"overflowed|too big"):
        around_the_bound(compiling, KERNELS[name], *next(samples(1)))


@pytest.mark.long
def test_whole_answers_grow_in_proportion_from_machine_integers_to_pythons(compiling):
    with compiling("always") as chosen:
        for seed in range(4):
            graph = jittered_gadget(seed)
            best = pf.optimize(graph, method="enumerate")
            for size in (2**bits + 1 for bits in range(20, 70, 3)):
                dear = pf.TaskGraph.from_edges([(a, b, cost * size) for a, b, cost in graph.edges()], graph.beta)
                found = pf.optimize(dear)
                assert (found.optimum, found.attained) == (best.optimum * size, best.attained)
                assert oracles.needed_reward(dear, found.penalties) == found.reward
    assert {compiled for _, compiled in chosen} == {True, False}


@pytest.mark.parametrize("name", KERNELS)
def test_no_number_in_a_pass_exceeds_its_stated_bound(compiling, name):
    """The costs are integers that note the size of everything that is computed from them."""
    sizes = []

    class Watched(int):
        pass

    def watching(operation):
        def method(*numbers):
            sizes.append(abs(result := getattr(int, operation)(*numbers)))
            return Watched(result)

        return method

    for operation in ("add", "radd", "sub", "rsub", "mul", "rmul", "neg", "floordiv", "rshift"):
        setattr(Watched, f"__{operation}__", watching(f"__{operation}__"))
    even = pf.TaskGraph.from_edges([(a, b, 7) for b in range(30) for a in range(b)], "9/10").dag  # near the bounds
    for dag, path in (*samples(20), (even, list(range(30)))):
        with compiling("never") as chosen:
            watched = with_costs(dag, Watched)
            sizes.clear()
            KERNELS[name](watched, path, 1)
        assert 0 < max(sizes) <= max(chosen)[0]
