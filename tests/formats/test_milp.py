"""HiGHS and SCIP read the model in both formats, and find the exact solver's optimum."""

from collections import Counter
from fractions import Fraction as F
from itertools import pairwise

import highspy
import pyscipopt
import pytest
from support import ODD_NAME, jittered_gadget, lured_graph

import pathfence as pf


def highs(model, **options):
    solver = highspy.Highs()
    for name, value in {"output_flag": False, "mip_rel_gap": 1e-6, "threads": 1, **options}.items():
        solver.setOptionValue(name, value)
    assert solver.readModel(str(model)) == highspy.HighsStatus.kOk
    return solver


def scip(model):
    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(str(model))
    return solver


def minima(graph, folder):
    for ending in ("mps", "lp"):
        pf.write_graph(graph, model := folder / f"model.{ending}")
        one, other = highs(model), scip(model)
        one.run()
        other.optimize()
        yield from (one.getObjectiveValue(), other.getObjVal())


@pytest.mark.parametrize("count", [12, pytest.param(200, marks=pytest.mark.long)])
def test_the_minimum_is_the_infimum(tmp_path, count):
    seen = Counter()
    for seed in range(count):
        graph = jittered_gadget(seed) if seed % 20 == 1 else lured_graph(seed, size=5 + seed % 5)
        best = pf.optimize(graph)
        assert list(minima(graph, tmp_path)) == pytest.approx([float(best.optimum)] * 4, rel=1e-4), seed
        seen["priced fences"] += best.optimum > pf.approximate(graph).lower
        seen["zero costs"] += any(cost == 0 for *_, cost in graph.edges())
        seen["unattained"] += not best.attained
    assert min(seen.values()) >= count // 12, seen


@pytest.mark.parametrize(
    ("edges", "beta", "optimum"),
    [
        ([("s", "t", 3)], "1/3", 9),
        ([("s", "t", 0)], "1/3", 0),
        ([("s", "a", 0), ("a", "t", 0), ("s", "t", 5)], "1/2", 0),
        ([("s", "a", 1), ("a", "t", 1), ("s", "t", 3)], 1, 2),
        ([("s", "a", 1), ("a", "t", 10**400), ("s", "t", 2)], "1/2", 4),
        ([("s", "a", 10**12), ("a", "t", 10**12), ("s", "t", 3 * 10**12)], "1/2", 3 * 10**12),
        ([("s", "a", "1/3000"), ("a", "t", "1/3000")], "1/2", F(1, 1000)),
    ],
)
def test_degenerate_graphs_and_extreme_costs(tmp_path, edges, beta, optimum):
    found = minima(pf.TaskGraph.from_edges(edges, beta), tmp_path)
    assert list(found) == pytest.approx([float(optimum)] * 4, rel=1e-4, abs=1e-8)


@pytest.mark.parametrize("exponent", [4, 7, 12])
def test_tiny_costs_give_the_true_optimum_in_the_unit_that_the_file_states(tmp_path, exponent):
    unit = F(1, 10**exponent)
    graph = pf.TaskGraph.from_edges([("s", "t", 3 * unit), ("s", "a", unit), ("a", "t", 2 * unit)], "1/2")
    assert pf.optimize(graph).optimum == 4 * unit
    assert list(minima(graph, tmp_path)) == pytest.approx([4] * 4)
    for model in tmp_path.iterdir():
        assert f"unit {float(unit)}: multiply the objective" in model.read_text()


def test_presolve_cuts_off_no_solution_of_a_tower(tmp_path):
    (row,) = pf.generate(tmp_path, variables=3, status="sat", gadget="tower", format="mps", decide=True, seed=0)
    solver = highs(tmp_path / row.graph)
    solver.run()
    assert solver.getObjectiveValue() == pytest.approx(5, rel=2e-4)


def test_names_stay_in_the_comments(tmp_path):
    names = ["s", ODD_NAME, "\nEnd\nENDATA\r", "é" * 5000, "t"]
    graph = pf.TaskGraph.from_edges([(a, b, 1) for a, b in pairwise(names)], "1/2")
    assert list(minima(graph, tmp_path)) == pytest.approx([5] * 4)
    for model in tmp_path.iterdir():
        text = model.read_text(encoding="ascii")
        assert (f"node 1 is {ODD_NAME!a}" in text, max(map(len, text.split("\n"))) < 255) == (True, True)


def test_a_reward_beyond_floats_is_refused(tmp_path):
    with pytest.raises(pf.InputError, match="scale the costs"):
        pf.write_graph(pf.TaskGraph.from_edges([("s", "t", 10**400)], "1/2"), tmp_path / "model.lp")
