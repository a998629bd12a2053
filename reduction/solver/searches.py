"""The exact searches, by their names."""

from collections.abc import Callable

from reduction.model.dag import Dag
from reduction.runtime.errors import check_choice
from reduction.solver.enumeration import Enumeration
from reduction.solver.goal import SEARCHES, Goal, Refutation, Search
from reduction.solver.learning.search import Learning

_MAKERS: dict[str, Callable[[Dag, bool], Search]] = {
    "learn": Learning,
    "enumerate": lambda dag, with_proof: Enumeration(dag),
}


def make_search(method: str, dag: Dag, with_proof: bool = False) -> Search:
    """Return the exact search of that name for this graph. It need keep no proof, since `refute` can make one."""
    check_choice("method", method, SEARCHES)
    return _MAKERS[method](dag, with_proof)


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
