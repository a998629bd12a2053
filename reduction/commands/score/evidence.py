"""What an answer's evidence comes to. A path becomes exact penalties by PathAndFence, and the checker judges those."""

from decimal import Decimal
from fractions import Fraction

from reduction.checker.certificate_format import parse
from reduction.checker.certificate_rules import CheckResult
from reduction.commands.check import check
from reduction.commands.score.answers import Answer
from reduction.formats.evidence_files import CertificateData, make_certificate
from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Path
from reduction.model.numbers import decimal_text, digits_to_tell_apart, short_number
from reduction.model.task_graph import Node, TaskGraph
from reduction.runtime.errors import InputError, located, quoted
from reduction.solver.goal import Goal, Witness
from reduction.solver.grid import Grid
from reduction.solver.one_path import decide_path, path_infimum

_NEAR_MISS = Fraction(1, 10**6)  # of 1/β
_MOST_DIGITS = 7


class Evidence:
    """What an answer's evidence comes to.

    `proved` has what the checker has accepted, and `fault` says why some of it is invalid. Valid penalties, or a valid
    path, have a `needed` reward. If they do not work for 1/β, `miss` says by how much.
    """

    def __init__(self, answer: Answer) -> None:
        self.answer = answer
        self.proved: list[CheckResult] = []
        self.fault: str | None = None
        self.miss: str | None = None
        self.needed: Fraction | None = None

    def weigh(self, graph: TaskGraph) -> None:
        """Check the evidence against the instance's graph."""
        answer = self.answer
        asked = 1 / graph.beta
        try:
            if answer.penalties is not None:
                self._weigh_penalties(graph, asked)
            elif answer.milp or answer.path is not None:
                self._weigh_path(graph, _path_of(graph, answer), asked)
            if answer.certificate is not None:
                self._check(graph, answer.certificate)
        except InputError as error:
            self.fault = f"its evidence fails: {error}"

    def _weigh_penalties(self, graph: TaskGraph, asked: Fraction) -> None:
        """Simulate her. Penalties that came through floats may be a hair too high, or a hair below zero."""
        claim = make_certificate(graph, asked, Witness([], Configuration(), asked))
        triples = parse(claim | {"penalties": self.answer.penalties}).evidence
        assert isinstance(triples, list)
        penalties = graph.configuration((v, w, 0 if -_NEAR_MISS < extra < 0 else extra) for v, w, extra in triples)
        behaviour = simulate(graph.dag, penalties)
        if asked < behaviour.needed_reward < asked * (1 + _NEAR_MISS):
            self._weigh_path(graph, behaviour.path(), asked)
        elif behaviour.needed_reward > asked:
            self.needed = behaviour.needed_reward
            self.miss = f"its penalties need {_excess(self.needed, asked)}"
        else:
            self.needed = behaviour.needed_reward
            self._check(graph, make_certificate(graph, asked, Witness([], penalties, asked)))

    def _weigh_path(self, graph: TaskGraph, path: Path, asked: Fraction) -> None:
        """Find the reward that the path needs. Keep a proof if it motivates for `asked`, or else note the miss."""
        grid = Grid(graph.dag)
        self.needed = path_infimum(grid, path)
        fences = decide_path(grid, path, Goal(asked))
        if isinstance(fences, Witness):
            self._check(graph, make_certificate(graph, asked, fences))
        else:
            self.miss = f"its path needs {_excess(self.needed, asked)}"

    def _check(self, graph: TaskGraph, certificate: CertificateData | str) -> None:
        """Run the checker on a certificate, and keep what it proves. Raise InputError if it is rejected."""
        result = check(graph, certificate, reward=1 / graph.beta)
        if not result.verified:
            raise InputError(result.reason)
        self.proved.append(result)


def _excess(needed: Fraction, asked: Fraction) -> str:
    """Write a reward that is too high: as 5.634, or as `5 + 3e-12` where that would take too many digits."""
    if needed <= asked:
        return f"more than {short_number(asked)}, if only by a hair"
    digits = digits_to_tell_apart([needed, asked], 4)
    if digits <= _MOST_DIGITS:
        return decimal_text(needed, digits)
    return f"{short_number(asked)} + {Decimal(decimal_text(needed - asked, 3)).normalize():g}"


def _path_of(graph: TaskGraph, answer: Answer) -> Path:
    """Return the path that the answer names, or that a MILP solver's edges form."""
    if answer.milp is None:
        if not isinstance(answer.path, list) or not all(isinstance(node, str | int) for node in answer.path):
            raise InputError(f'"path" must be a list of nodes, not {quoted(answer.path)}')
        return graph.path(answer.path)
    # These are the names that scrambling gives.
    following: dict[Node, Node] = {f"n{tail}": f"n{head}" for tail, head in answer.milp.arcs}
    nodes = [graph.source]
    while nodes[-1] in following:
        nodes.append(following.pop(nodes[-1]))
    with located("the solution is not one of this instance's model"):
        return graph.path(nodes)
