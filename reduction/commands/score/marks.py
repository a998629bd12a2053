"""The mark for one solver's answer to one instance."""

import os
from dataclasses import dataclass, field, replace
from fractions import Fraction

from reduction.commands.generate.instance import Instance
from reduction.commands.score.answers import Answer, Answers, has_a_tag, key_of
from reduction.commands.score.evidence import Evidence
from reduction.commands.score.manifest import gadget_of, graph_of
from reduction.commands.score.verdict import Model, Outcome, claim_of, outcome_of
from reduction.formats.file_access import ending
from reduction.formats.graphs.milp import objective_unit
from reduction.formats.graphs.writing import FOR_OTHER_SOLVERS, MILP_RENDERERS
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.loading import GadgetChoice
from reduction.model.results import HIDDEN, UNLESS_DEFAULT, decided, public_result
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, option, quoted


@public_result
class Score:
    """One instance's outcome. `motivating` is the answer given, and `expected` the manifest's.

    The outcome is `contradicts` if evidence passes the checker and contradicts the manifest. If checking the evidence
    ran out of time, the outcome is `open`, and `stopped` says so. So it is, with an `error`, if its file was not
    understood.

    `why_open` is "out of time", "not understood" or "missing", or else "not settled" for an answer that falls short.
    `source` is the user's file that the instance was made from.

    `needed_reward` is what the answer's penalties need, or the infimum for its path, and `ratio` is that times β.
    `gist` is the reason without that number.

    Where several solvers are compared, `solver` names the folder or file of the answer, and `variables` is the size.
    """

    file: str
    outcome: Outcome
    expected: bool
    motivating: bool | None = None
    seconds: float | None = None
    needed_reward: Fraction | None = None
    ratio: Fraction | None = None

    reason: str | None = None
    gist: str | None = field(default=None, metadata=HIDDEN)
    why_open: str | None = None
    stopped: str | None = None
    error: str | None = None
    warnings: list[str] = field(default_factory=list)

    source: str | None = None
    solver: str | None = field(default=None, metadata=UNLESS_DEFAULT)
    variables: int | None = field(default=None, metadata=UNLESS_DEFAULT)

    def __bool__(self) -> bool:
        """Say whether the answer is right. An open one is undecided, unless its file was not understood."""
        is_undecided = self.outcome == "open" and not self.error
        return decided(
            None if is_undecided else self.outcome in ("verified", "right"), self.reason or self.file + " is open"
        )


@dataclass(frozen=True)
class Challenge:
    """The folder of the `key`, that of the `graphs`, and the user's `gadget`."""

    key: str
    graphs: str
    gadget: GadgetChoice | None

    def graph_path(self, instance: Instance) -> str:
        """Return where the instance's graph may be."""
        return os.path.join(self.graphs, instance.graph)


def open_score(instance: Instance, answer: Answer, warnings: list[str]) -> Score:
    """Return the row of an answer that has not been marked yet."""
    return Score(
        file=instance.graph,
        outcome="open",
        expected=instance.satisfiable,
        motivating=answer.motivating,
        seconds=answer.seconds,
        warnings=warnings,
    )


def mark(instance: Instance, given: Answers, challenge: Challenge, warnings: list[str]) -> Score:
    """Score one solver's answer to one instance."""
    path = challenge.graph_path(instance)
    answer = given.read(key_of(instance.graph), warnings)
    row = open_score(instance, answer, warnings)
    if error := answer.error or _why_no_certificate(answer):
        return replace(row, error=error, why_open="not understood")
    evidence = Evidence(answer)
    minimises = not instance.decide and any(ending(file) in MILP_RENDERERS for file in instance.files())
    model = Model(1 / instance.beta, decides=not minimises)
    if answer.has_evidence():
        configured = gadget_of(instance, challenge.gadget)
        graph = _graph_for_evidence(instance, answer, challenge, configured, warnings)
        evidence.weigh(graph)
        if answer.milp and evidence.fault:
            return replace(
                row, error=f"{answer.place.removeprefix('in ')}: {evidence.fault}", why_open="not understood"
            )
        if answer.milp:
            ratio = configured.ratio if configured else instance.no_reward and instance.no_reward * instance.beta
            model = replace(model, gadget_ratio=ratio, objective_unit=objective_unit(graph))
    elif (answer.motivating is not None or answer.milp) and not has_a_tag(instance.graph) and os.path.exists(path):
        graph_of(instance, path, challenge.key, gadget_of(instance, challenge.gadget), warnings)  # refuses another's
    claim = claim_of(answer, evidence, model)
    outcome, reason = outcome_of(claim, evidence, instance.satisfiable)
    motivating = answer.motivating if claim.motivating is None else claim.motivating
    return replace(
        row,
        outcome=outcome,
        motivating=instance.satisfiable if outcome == "verified" else motivating,
        reason=reason,
        why_open=answer.why_open() if outcome == "open" else None,
        gist=reason.replace(evidence.miss, "its evidence needs more than 1/beta") if reason and evidence.miss else None,
        needed_reward=evidence.needed,
        ratio=evidence.needed and evidence.needed * instance.beta,
    )


def _why_no_certificate(answer: Answer) -> str | None:
    """Say so if the answer names a certificate that is not there. That is bad input, and no wrong answer."""
    if answer.certificate is None or (os.path.isfile(answer.certificate) and os.access(answer.certificate, os.R_OK)):
        return None
    return f"{answer.certificate}: the answer {answer.place} names this certificate, but no such file can be read"


def _graph_for_evidence(
    instance: Instance, answer: Answer, challenge: Challenge, gadget: ConfiguredGadget | None, warnings: list[str]
) -> TaskGraph:
    """Return the graph on which to check an answer, read from its file or built again. Say why if neither works."""
    rests_on_the_file = answer.motivating is not None and (answer.penalties, answer.certificate) != (None, None)
    path = challenge.graph_path(instance)
    graph = graph_of(instance, path, challenge.key, gadget, warnings)
    if ending(path) not in FOR_OTHER_SOLVERS and not os.path.exists(path) and (rests_on_the_file or graph is None):
        raise InputError(f"{path}: is needed to check evidence; name the graphs' folder with {option('graphs')}")
    if graph is None:
        hint = f"a manifest never loads code, so name it with {option('gadget')}"
        raise InputError(f"{instance.graph}: was built by the gadget {quoted(instance.gadget)}; {hint}")
    return graph
