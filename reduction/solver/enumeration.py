"""The reference search: PathAndFence on every path, as the paper suggests."""

from collections.abc import Iterator

from reduction.model.nameless_graph import Dag, Path
from reduction.model.numbers import count_text
from reduction.runtime.errors import Undecided
from reduction.runtime.options import option
from reduction.runtime.time_limit import checkpoint
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path

MAX_PATHS = 5_000_000
_COUNT_UP_TO = 10**3000


class Enumeration:
    """Tries one path after another, and learns nothing."""

    def __init__(self, dag: Dag) -> None:
        self.grid = Grid(dag)

    def find(self, goal: Goal) -> Witness | None:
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
