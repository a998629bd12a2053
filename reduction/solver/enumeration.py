"""The search that the paper suggests, `enumerate`: run PathAndFence on every path.

And the choice between it and `learn`.

A `Witness` is a path, penalties that keep her on it, and the `reward` that she then needs.
"""

from collections.abc import Iterator

from reduction.model.dag import Dag, Path
from reduction.runtime.deadline import checkpoint
from reduction.runtime.errors import Undecided, check_choice, count_text, option
from reduction.solver.goal import SEARCHES, Goal, Refutation, Search, Witness
from reduction.solver.grid import Grid
from reduction.solver.learning.search import Learning
from reduction.solver.one_path import decide_path

MAX_PATHS = 5_000_000
_COUNT_UP_TO = 10**3000


class Enumeration:
    """Tries one path after another, and learns nothing."""

    def __init__(self, dag: Dag) -> None:
        self.grid = Grid(dag)

    def find(self, goal: Goal) -> Witness | None:
        """Return penalties for the first path that meets the goal, or None. Raise Undecided for too many paths."""
        count = self.grid.dag.count_paths(stop_at=_COUNT_UP_TO)
        size, learn = count_text(count, _COUNT_UP_TO), option("method", "learn")
        if count > MAX_PATHS:
            raise Undecided(f"the graph has {size} paths, and enumerate tries at most {MAX_PATHS:,}; use {learn}")
        try:
            for tried, path in enumerate(all_paths(self.grid.dag)):
                checkpoint("trying paths", tried, count)
                outcome = decide_path(self.grid, path, goal)
                if isinstance(outcome, Witness):
                    return outcome
        except Undecided as limit:
            raise Undecided(f"{limit}, or use {learn}: the graph has {size} paths") from None
        return None


def all_paths(dag: Dag) -> Iterator[Path]:
    """Yield every path from the source to the target, depth first."""
    path, untried = [0], [iter(dag.out[0])]
    while untried:
        edge = next(untried[-1], None)
        if edge is None:
            path.pop()
            untried.pop()
        elif edge[0] == dag.target:
            yield [*path, dag.target]
        else:
            path.append(edge[0])
            untried.append(iter(dag.out[edge[0]]))


def make_search(method: str, dag: Dag, with_proof: bool = False) -> Search:
    """Return the exact search of that name, "learn" or "enumerate", for this graph."""
    check_choice("method", method, SEARCHES)
    return Learning(dag, with_proof) if method == "learn" else Enumeration(dag)


def refute(dag: Dag, search: Search | None, goal: Goal) -> Refutation:
    """Return the evidence that no penalties meet the goal, which `search` has just found, if there was one.

    Only `Learning` keeps evidence. After another search, run that too. Raise AssertionError if it meets the goal.
    """
    if isinstance(search, Learning):
        return search.refutation
    learning = Learning(dag, with_proof=True)
    if learning.find(goal):
        raise AssertionError("the two searches disagree")
    return learning.refutation
