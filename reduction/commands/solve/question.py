"""What the options of the `solve` command ask about a graph, and which of the methods answers that."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from reduction.commands.solve.methods import (
    Approximation,
    Decision,
    Optimum,
    Prohibition,
    approximate,
    optimize,
    prohibit,
    solve,
)
from reduction.model.numbers import Number
from reduction.model.task_graph import Edge, Node, Penalties, TaskGraph
from reduction.runtime.deadline import grace_period
from reduction.runtime.errors import InputError, check_choice, option
from reduction.solver.goal import METHODS, SEARCHES
from reduction.solver.prohibition import MAX_STATES
from reduction.verification.search_report import SearchReport


@dataclass(frozen=True)
class Question:
    """The options of the `solve` command."""

    optimum: bool = False
    method: str = "learn"
    explain: bool = False
    path: Sequence[str] | None = None
    certify: bool = False
    max_states: int = MAX_STATES
    trace: bool = False

    def __post_init__(self) -> None:
        check_choice("method", self.method, METHODS)
        if self.certify and self.method not in SEARCHES:
            raise InputError("a certificate is for an exact answer; use the method learn or enumerate")
        if self.method not in SEARCHES and (self.explain or self.path is not None):
            both = f"{option('explain', True)} and {option('path')}"
            method = option("method", self.method)
            raise InputError(f"{both} are about the best penalties, and do not go with {method}")
        if self.trace and (self.optimum or self.path is not None or self.method not in SEARCHES):
            raise InputError(
                f"{option('trace', True)} shows the search of learn or enumerate at one reward; ask only for that"
            )


Solution = Decision | Optimum | Approximation | Prohibition


def answer(graph: TaskGraph, question: Question) -> Solution:
    """Answer what `solve` was asked about one graph, by the chosen method: a yes or no, an optimum, or a bound."""
    method = question.method
    explain = question.explain
    certify = question.certify
    if method in SEARCHES and not question.optimum and graph.reward is not None and question.path is None:
        return solve(graph, method=method, certify=certify, explain=explain, trace=question.trace)
    if question.trace:
        raise InputError(
            f"{option('trace', True)} shows the search at one reward, and the graph has none; give {option('reward')}"
        )
    if method in SEARCHES:
        path = None if question.path is None else graph.find_path(question.path)
        return optimize(graph, method=method, path=path, explain=explain, certify=certify)
    if method == "prohibit":
        return prohibit(graph, max_states=question.max_states)
    with grace_period():
        return approximate(graph, method=method)


@dataclass(frozen=True, kw_only=True)
class Unanswered:
    """The JSON of the `solve` command when time ran out before the question was known. It has every answer's keys."""

    motivating: None = None
    optimum: None = None
    attained: None = None
    lower: Fraction = Fraction(0)
    upper: None = None
    reward: Number | None
    path: list[Node] | None = None
    penalties: Penalties | None = None
    removed: list[Edge] | None = None
    guarantee: None = None
    stopped: str | None
    search: SearchReport | None = None
