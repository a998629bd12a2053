"""`paper`: the paper's examples and theorems, recomputed on instances."""

from collections.abc import Iterator
from fractions import Fraction

from reduction.analysis.solve import approximate, optimize, path_and_fence, prohibit, solve
from reduction.analysis.walk import walk
from reduction.model.numbers import decimal_text, fraction_text
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph
from reduction.paper.figures import FIGURE_2_FORMULA, alice, figure1, figure2, figure3
from reduction.trials.campaign.run import campaign
from reduction.trials.gap import measure_gap
from reduction.trials.verify.checks import verify


@public_result("holds")
class Claim:
    """What the paper states, what Pathfence computes, and whether the two agree."""

    claim: str
    stated: str
    computed: str
    holds: bool


def paper_claims() -> list[Claim]:
    """Recompute Alice, Theorems 1 to 4, Proposition 1 and Figure 3. Instances can test a theorem, never prove it."""
    return Rows([*_alice(), *_theorem_1(), *_theorem_2(), *_figure_3(), *_theorem_3(), *_theorem_4()])


def _equal(claim: str, stated: Fraction | int, computed: Fraction | int | None) -> Claim:
    return Claim(
        claim, fraction_text(stated), "none" if computed is None else fraction_text(computed), stated == computed
    )


def _at_most(claim: str, stated: Fraction | int, computed: Fraction) -> Claim:
    return Claim(claim, f"at most {decimal_text(stated)}", decimal_text(computed), computed <= stated)


def _optimum(graph: TaskGraph) -> Fraction:
    optimum = optimize(graph).optimum
    assert optimum is not None
    return optimum


def _alice() -> Iterator[Claim]:
    story = walk(alice(5))
    yield _equal("Alice: what putting it off looks like", 2, story.steps[0].perceived_cost)
    yield _equal("Alice: homework done in 5 weeks, reward 6", 5, len(story.steps) if story.motivating else None)


def _theorem_1() -> Iterator[Claim]:
    beta = epsilon = Fraction(1, 2)
    graph = figure1(beta, epsilon)
    subgraph = prohibit(graph).optimum
    assert subgraph is not None
    yield _at_most("Theorem 1, bound: prohibition / penalties", 1 / beta, subgraph / _optimum(graph))
    yield _equal("Theorem 1, Figure 1: prohibition needs", 1 / beta**2, subgraph)
    story = walk(graph, {(tail, head): epsilon for tail, head, _ in graph.edges() if head == "w"})
    yield _at_most("Theorem 1, Figure 1: penalties of ε need", (1 + epsilon) / beta, story.needed_reward)
    slack = Fraction(1, 100)
    fenced = walk(graph, path_and_fence(graph, story.visited, slack)).needed_reward
    yield _at_most("Proposition 1: fences on that path, ε = 0.01", story.needed_reward + slack, fenced)


def _theorem_2() -> Iterator[Claim]:
    result = verify(FIGURE_2_FORMULA, optimum=True)
    yield _equal("Theorem 2, Figure 2: least reward", 5, result.optimum if result.attained else None)
    summary = campaign(exhaustive=(2, 4))
    yield _equal("Theorem 2: two-variable formulas confirmed", summary.formulas, summary.confirmed)


def _figure_3() -> Iterator[Claim]:
    graph = figure3("1/5")
    yield _equal("Figure 3: infimum", 5, _optimum(graph))
    motivating = solve(graph, 5).motivating
    yield Claim("Figure 3: motivating at the infimum", "no", "yes" if motivating else "no", motivating is False)


def _theorem_3() -> Iterator[Claim]:
    graphs = alice(5), figure1(), figure2(), figure3()
    worst = max(approximate(graph).reward / _optimum(graph) for graph in graphs)
    yield _at_most("Theorem 3: approx / optimum, worst of 4 graphs", 2, worst)


def _theorem_4() -> Iterator[Claim]:
    (point,) = measure_gap(beta="1/5")
    assert point.measured is not None
    stated = f"above {decimal_text(point.claimed)}"
    yield Claim("Theorem 4: least ratio if unsatisfiable", stated, decimal_text(point.measured), bool(point.holds))
