"""`paper`: the paper's figures as graphs, and its examples and theorems recomputed on instances."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from math import ceil

from cnf.formula import Formula
from reduction.commands.campaign.command import campaign
from reduction.commands.gap.command import measure_gap
from reduction.commands.reduce import reduce
from reduction.commands.solve.methods import approximate, optimize, path_and_fence, prohibit, solve
from reduction.commands.verify.command import verify
from reduction.commands.walk import walk
from reduction.model.numbers import Number, decimal_text, exact, fraction_text
from reduction.model.results import Rows, public_result
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.arguments import whole_number
from reduction.runtime.errors import InputError
from reduction.terminal.console import Console, yes_or_no
from reduction.terminal.exit_codes import finish
from reduction.terminal.tables import paragraph, table

FIGURE_2_FORMULA = Formula.of([[-1, 2, 3], [1, -2, -3], [1, -2, 3]])
MAX_NODES = 2_000_000


def alice(weeks: int = 5, beta: Number = "1/3", reward: Number | None = 6) -> TaskGraph:
    """Build the paper's first example: each week Alice does homework at cost 1, or gives a presentation at cost 3.

    Args:
        weeks: The number of weeks.
        beta: The present bias β.
        reward: The reward for passing the course, or None.

    Returns:
        A `TaskGraph`.

    Raises:
        InputError: An argument is out of range.

    Example:
        >>> import pathfence
        >>> pathfence.alice(2).nodes()
        ['v1', 'v2', 't']
    """
    weeks = whole_number(weeks, "weeks")
    if not 1 <= weeks < MAX_NODES:
        raise InputError(f"the number of weeks must be at least 1 and below {MAX_NODES:,}")
    edges = [edge for i in range(1, weeks) for edge in ((f"v{i}", f"v{i + 1}", 1), (f"v{i}", "t", 3))]
    return TaskGraph.from_edges([*edges, (f"v{weeks}", "t", 1)], beta, reward=reward)


def figure1(beta: Number = "1/2", epsilon: Number = "1/2") -> TaskGraph:
    """Build Theorem 1's graph, in which removing edges needs the reward 1/β², and penalties at most (1 + ε)/β.

    Args:
        beta: The present bias β.
        epsilon: The ε of the theorem. A smaller one makes a larger graph.

    Returns:
        A `TaskGraph`.

    Raises:
        InputError: β or ε is not strictly between 0 and 1, or the graph would be too large.

    Example:
        >>> import pathfence
        >>> len(pathfence.figure1().nodes())
        66
    """
    bias = present_bias(beta)
    slack = exact(epsilon, "epsilon")
    if bias == 1 or not 0 < slack < 1:
        raise InputError("Figure 1 needs beta and epsilon strictly between 0 and 1")
    m = ceil(1 / (bias**2 * (1 - bias) * slack**2))
    if 2 * m + 2 > MAX_NODES:
        raise InputError(f"Figure 1 would have more than the limit of {MAX_NODES:,} nodes; raise epsilon")
    main = ["s", *(f"v{i}" for i in range(2, 2 * m + 1)), "t"]
    step = (1 - bias) * slack**2
    edges = [edge for i in range(2 * m) for edge in ((main[i], main[i + 1], step), (main[i], "w", Fraction(0)))]
    return TaskGraph.from_edges([*edges, ("w", "t", 1 / bias)], bias)


def figure2(beta: Number = "1/5", epsilon: Number | None = None) -> TaskGraph:
    """Build the paper's Figure 2: the gadget's graph for (¬x1 ∨ x2 ∨ x3)(x1 ∨ ¬x2 ∨ ¬x3)(x1 ∨ ¬x2 ∨ x3).

    Args:
        beta: The present bias β.
        epsilon: The gadget's small margin ε. By default it is 1/1000, or less where the gadget needs that.

    Returns:
        A `TaskGraph` with the reward 1/β.

    Raises:
        InputError: β or ε is outside the gadget's range.

    Example:
        >>> import pathfence
        >>> pathfence.solve(pathfence.figure2()).motivating
        True
    """
    return reduce(FIGURE_2_FORMULA, beta=beta, epsilon=epsilon)


def figure3(beta: Number = "1/5") -> TaskGraph:
    """Build the paper's Figure 3, in which every reward above 1/β can be made to work, and 1/β itself cannot.

    Args:
        beta: The present bias β.

    Returns:
        A `TaskGraph`.

    Raises:
        InputError: β is not above 0 and at most 1.

    Example:
        >>> import pathfence
        >>> pathfence.optimize(pathfence.figure3("1/2")).attained
        False
    """
    a = 1 - present_bias(beta)
    lower = [("s", "v1", a**3), ("v1", "v2", a**3), ("v2", "v3", a**2), ("v3", "v4", a), ("v4", "t", 1)]
    return TaskGraph.from_edges([*lower, ("v1", "w", a**2), ("w", "t", 1 + a)], beta)


@public_result
class Claim:
    """What the paper states, what Pathfence computes, and whether the two agree.

    `beta` is the present bias that was used, or None if each of several graphs has its own.
    """

    claim: str
    stated: str
    computed: str
    holds: bool
    beta: Fraction | None = None

    def __bool__(self) -> bool:
        return self.holds


def paper_claims() -> list[Claim]:
    """Recompute the paper's examples and theorems on instances. That can test a theorem, and never prove it.

    Returns:
        A `Claim` for each statement about Alice, Theorems 1 to 4, Proposition 1 and Figure 3.

    Raises:
        Nothing: a claim that fails shows in its `holds`.

    Example:
        >>> import pathfence
        >>> all(claim.holds for claim in pathfence.paper_claims())
        True
    """
    fifth = Fraction(1, 5)
    parts = [
        (Fraction(1, 3), _alice),
        (Fraction(1, 2), _theorem_1),
        (fifth, _theorem_2),
        (fifth, _figure_3),
        (None, _theorem_3),
        (fifth, _theorem_4),
    ]
    return Rows(replace(claim, beta=beta) for beta, claims in parts for claim in claims())


def run(console: Console) -> None:
    """Run `pathfence paper`: print each of the paper's values beside the computed one."""
    claims = paper_claims()
    rows = [("claim", "beta", "stated", "computed", "holds")]
    for claim in claims:
        beta = "various" if claim.beta is None else fraction_text(claim.beta)
        rows.append((claim.claim, beta, claim.stated, claim.computed, yes_or_no(claim.holds)))
    care = (
        "In a few places the paper needs care, though no theorem changes. docs/theory/paper.md lists them, and "
        "`pathfence examples` writes that page out."
    )
    console.results(claims, [*table(rows), "", *paragraph(care)])
    finish(refuted=not all(claim.holds for claim in claims))


def _equal(claim: str, stated: Fraction | int, computed: Fraction | int | None) -> Claim:
    """Return a row that holds if the computed value is exactly the stated one."""
    return Claim(
        claim=claim,
        stated=fraction_text(stated),
        computed="none" if computed is None else fraction_text(computed),
        holds=stated == computed,
    )


def _at_most(claim: str, stated: Fraction | int, computed: Fraction) -> Claim:
    """Return a row that holds if the computed value does not pass the stated bound."""
    return Claim(
        claim=claim, stated=f"at most {decimal_text(stated)}", computed=decimal_text(computed), holds=computed <= stated
    )


def _optimum(graph: TaskGraph) -> Fraction:
    """Return the least reward, as an infimum, that penalties can make work on the graph."""
    optimum = optimize(graph).optimum
    assert optimum is not None
    return optimum


def _alice() -> Iterator[Claim]:
    """Check the paper's story of Alice, who does the homework each week and never gives the presentation."""
    story = walk(alice(5))
    yield _equal("Alice: what putting it off looks like", 2, story.steps[0].perceived_cost)
    yield _equal("Alice: homework done in 5 weeks, reward 6", 5, len(story.steps) if story.motivating else None)


def _theorem_1() -> Iterator[Claim]:
    """Check Theorem 1, that penalties beat prohibition by at most 1/β, and Proposition 1, on Figure 1."""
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
    """Check Theorem 2, the reduction from 3-SAT, on Figure 2 and on the formulas of two variables."""
    result = verify(FIGURE_2_FORMULA, optimum=True)
    yield _equal("Theorem 2, Figure 2: least reward", 5, result.optimum if result.attained else None)
    summary = campaign(exhaustive=(2, 4))
    yield _equal("Theorem 2: two-variable formulas confirmed", summary.formulas, summary.confirmed)


def _figure_3() -> Iterator[Claim]:
    """Check that Figure 3's graph has the infimum 5, and that no penalties attain it."""
    graph = figure3("1/5")
    yield _equal("Figure 3: infimum", 5, _optimum(graph))
    motivating = solve(graph, 5).motivating
    yield Claim(
        claim="Figure 3: motivating at the infimum",
        stated="no",
        computed="yes" if motivating else "no",
        holds=motivating is False,
    )


def _theorem_3() -> Iterator[Claim]:
    """Check Theorem 3, that the approximation needs at most twice the optimum, on the paper's four graphs."""
    graphs = alice(5), figure1(), figure2(), figure3()
    worst = max(approximate(graph).reward / _optimum(graph) for graph in graphs)
    yield _at_most("Theorem 3: approx / optimum, worst of 4 graphs", 2, worst)


def _theorem_4() -> Iterator[Claim]:
    """Check Theorem 4, that small unsatisfiable formulas need more than 1.08192 times the reward."""
    (point,) = measure_gap(beta="1/5")
    assert point.measured is not None
    assert point.claimed is not None
    stated = f"above {decimal_text(point.claimed)}"
    yield Claim(
        claim="Theorem 4: least ratio if unsatisfiable",
        stated=stated,
        computed=decimal_text(point.measured),
        holds=bool(point.holds),
    )
