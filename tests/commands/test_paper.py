"""Values computed in exact arithmetic by a separate program."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from support import EXAMPLES

import pathfence as pf
from cnf.generators import exhaustive, random_formula
from cnf.split import split
from reduction.commands.campaign.faults import planted_faults
from reduction.commands.paper import FIGURE_2_FORMULA
from reduction.gadgets.graph import GadgetGraph
from reduction.gadgets.paper import equivalence_bound
from reduction.gadgets.parameters import configure


def size(graph):
    return len(graph.nodes()), len(list(graph.edges()))


@pytest.mark.parametrize(("variables", "clauses"), [(3, 1), (5, 21), (20, 91)])
def test_gadget_size(variables, clauses):
    formula = random_formula(variables, clauses, 0, 0)
    m = len(formula.occurring())
    assert size(pf.reduce(formula)) == (3 * clauses + 4 * m + 7, 12 * clauses + 8 * m + 2)


def test_figure_2():
    graph = pf.figure2()
    assert (size(graph), graph.dag.count_paths(), pf.walk(graph).needed_reward) == ((28, 62), 855, 9)


def test_ladder_sizes():
    assert size(pf.reduce(FIGURE_2_FORMULA, gadget="ladder")) == (36, 62)
    assert size(pf.reduce([[1], [-1]], gadget="ladder")) == (19, 24)
    assert configure("ladder").ratio == F(17471, 14500)


@pytest.mark.parametrize("method", ["learn", "enumerate"])
@pytest.mark.parametrize(
    ("formula", "options", "optimum", "attained"),
    [
        (FIGURE_2_FORMULA, {}, 5, True),
        ([], {}, 5, True),
        ([[1], [-1]], {}, F(2753, 500), True),
        ([[1], [1], [-1], [-1]], {}, F(2817, 500), False),
        ([[1], [-1]], {"beta": "1/4", "epsilon": "1e-6"}, F(442187, 100000), True),
        (FIGURE_2_FORMULA, {"gadget": "ladder"}, F(5, 2), True),
        ([[1], [-1]], {"gadget": "ladder"}, F(174797, 58000), False),
    ],
)
def test_gadget_optimum(formula, options, optimum, attained, method):
    result = pf.verify(formula, optimum=True, method=method, **options)
    assert (result.verdict, result.optimum, result.attained) == ("confirmed", optimum, attained)
    assert result.optimum_ratio == optimum * result.beta


def test_bounds():
    assert pf.approximate(pf.reduce([[1], [-1]])).lower == 5
    assert pf.PaperGadget().epsilon_bound(F(1, 5)) == F(32, 1875)
    assert equivalence_bound(F(1, 5)) == F(32, 375)
    assert configure().ratio == F("1.08192")


@pytest.mark.parametrize(
    ("graph", "no_device", "prohibition", "penalties", "attained", "lower"),
    [
        (pf.alice(3), 5, 5, 5, True, 5),
        (pf.alice(5), 6, 6, 6, True, 6),
        (pf.figure3("1/5"), 9, F(689, 125), 5, False, 5),
        (pf.figure3("1/2"), 3, F(17, 8), 2, False, 2),
    ],
)
def test_the_papers_other_graphs(graph, no_device, prohibition, penalties, attained, lower):
    best = pf.optimize(graph)
    assert (best.optimum, best.attained) == (penalties, attained)
    assert (pf.walk(graph).needed_reward, pf.prohibit(graph).optimum) == (no_device, prohibition)
    assert pf.approximate(graph).lower == lower


def test_figure_1():
    graph = pf.figure1("1/2", "1/2")
    best = pf.optimize(graph)
    assert (len(graph.nodes()), pf.walk(graph).needed_reward, pf.prohibit(graph).optimum) == (66, 4, 4)
    assert F(5, 2) - F(1, 10**14) < best.optimum < F(5, 2)
    assert (best.attained, pf.approximate(graph).lower) == (False, F(9, 4))


@pytest.mark.parametrize("name", ["alice", "figure1", "figure2", "figure3"])
def test_the_example_files_are_the_papers_graphs(name):
    stored, built = pf.read_graph(EXAMPLES / f"{name}.json"), getattr(pf, name)()
    assert (set(stored.edges()), stored.beta, stored.reward) == (set(built.edges()), built.beta, built.reward)


@pytest.mark.parametrize(
    ("gadget", "limits", "formulas", "unsatisfiable"),
    [
        ("paper", (2, 4), 162, 72),
        pytest.param("paper", (3, 3), 2951, 99, marks=pytest.mark.long),
        pytest.param("paper", (3, 4), 17901, 1661, marks=pytest.mark.long),
        ("ladder", (2, 4), 162, 72),
        pytest.param("ladder", (3, 3), 2951, 99, marks=pytest.mark.long),
    ],
)
def test_exhaustive_campaigns(gadget, limits, formulas, unsatisfiable):
    summary = pf.campaign(exhaustive=limits, gadget=gadget, jobs=2)
    assert (summary.formulas, summary.confirmed, summary.unsatisfiable) == (formulas, formulas, unsatisfiable)


@pytest.mark.parametrize(
    ("fault", "at_reward", "at_gap"),
    [
        ("epsilon-zero", 0, None),
        ("epsilon-at-gap-bound", 90, 162),
        ("epsilon-at-equivalence-bound", 162, 162),
        ("no-first-shortcuts", 0, None),
        ("no-second-shortcut", 0, None),
        ("no-third-shortcuts", 0, None),
        ("wrong-truth-value", 90, 90),
    ],
)
def test_how_many_of_the_162_graphs_motivate_under_a_fault(fault, at_reward, at_gap):
    configured = next(planted.configured for planted in planted_faults(configure()) if planted.name == fault)
    formulas = [replace(split(formula), variables=(1, 2)) for formula in exhaustive(2, 4)]
    graphs = [GadgetGraph(configured, formula).graph for formula in formulas]
    assert sum(pf.solve(graph).motivating for graph in graphs) == at_reward
    if at_gap:
        assert sum(pf.solve(graph, "5.4096").motivating for graph in graphs) == at_gap


def test_every_claim_of_the_paper_holds(run):
    rows = run("paper", "--json").rows
    assert all(row["holds"] for row in rows)
    for topic in ("Alice", "Theorem 1", "Proposition 1", "Theorem 2", "Figure 3", "Theorem 3", "Theorem 4"):
        assert any(row["claim"].startswith(topic) for row in rows)
