"""The paper's graphs, as functions of their parameters."""

from fractions import Fraction
from math import ceil

from cnf.formula import Formula
from reduction.model.numbers import Number, exact
from reduction.model.task_graph import TaskGraph, present_bias
from reduction.runtime.errors import InputError
from reduction.trials.formula_to_graph import reduce

FIGURE_2_FORMULA = Formula.of([[-1, 2, 3], [1, -2, -3], [1, -2, 3]])
MAX_NODES = 2_000_000


def alice(weeks: int = 5, beta: Number = "1/3", reward: Number | None = 6) -> TaskGraph:
    """Build Alice's graph: each week she does homework at cost 1, or passes with a presentation at cost 3."""
    if not 1 <= weeks < MAX_NODES:
        raise InputError(f"the number of weeks must be at least 1 and below {MAX_NODES:,}")
    edges = [edge for i in range(1, weeks) for edge in ((f"v{i}", f"v{i + 1}", 1), (f"v{i}", "t", 3))]
    return TaskGraph.from_edges([*edges, (f"v{weeks}", "t", 1)], beta, reward=reward)


def figure1(beta: Number = "1/2", epsilon: Number = "1/2") -> TaskGraph:
    """Build Theorem 1's graph, where prohibition needs the reward 1/β², and penalties at most (1 + ε)/β."""
    bias, slack = present_bias(beta), exact(epsilon, "epsilon")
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
    """Build the gadget's graph of (¬x1 ∨ x2 ∨ x3)(x1 ∨ ¬x2 ∨ ¬x3)(x1 ∨ ¬x2 ∨ x3), with the reward 1/β."""
    return reduce(FIGURE_2_FORMULA, beta=beta, epsilon=epsilon)


def figure3(beta: Number = "1/5") -> TaskGraph:
    """Build the graph in which every reward above 1/β can be made to motivate her, and 1/β itself cannot."""
    a = 1 - present_bias(beta)
    lower = [("s", "v1", a**3), ("v1", "v2", a**3), ("v2", "v3", a**2), ("v3", "v4", a), ("v4", "t", 1)]
    return TaskGraph.from_edges([*lower, ("v1", "w", a**2), ("w", "t", 1 + a)], beta)
