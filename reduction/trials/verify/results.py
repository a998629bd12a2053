"""What `verify` is asked to do, and what it finds."""

from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal

from reduction.analysis.solve import check_method
from reduction.formats.evidence_files import CertificateData
from reduction.formats.json_data import HIDDEN, IF_EXPLAINED, UNLESS_DEFAULT, to_json
from reduction.gadgets.configured import ConfiguredGadget
from reduction.model.numbers import Number, brief, exact
from reduction.model.results import shown, truth_value
from reduction.model.task_graph import TaskGraph
from reduction.runtime.dispatch import CRASHED
from reduction.runtime.errors import InputError, Undecided
from reduction.solver.cadical import PROOF_LOST

Verdict = Literal["confirmed", "refuted", "undecided", "error"]

CHECKS = ("equivalence", "witness", "backward", "forward", "gap")
BY_SEVERITY: tuple[Verdict, ...] = ("refuted", "error", "undecided", "confirmed")


def is_final(verdict: Verdict, error: str | None) -> bool:
    """Whether a logged result would come out the same again. Time, memory and disk may be there on another day."""
    return verdict != "undecided" and error != CRASHED and not (error or "").startswith(PROOF_LOST)


def require_answer(result: "Verification", prefix: str = "") -> None:
    """Raise what kept a run from a verdict, for callers that cannot go on without one."""
    if result.verdict == "undecided":
        raise Undecided(f"{prefix}{result.error}")
    if result.verdict == "error":
        raise InputError(f"{prefix}{result.error}")


@dataclass(frozen=True)
class Settings:
    """`ratio` is the gap to test: the gadget's claim, or the user's."""

    reduction: ConfiguredGadget
    ratio: Fraction
    method: str = "learn"
    optimum: bool = False
    certify: bool = False
    timeout: float | None = None
    explain: bool = False

    @classmethod
    def of(
        cls,
        reduction: ConfiguredGadget,
        ratio: Number | None = None,
        method: str = "learn",
        *,
        optimum: bool = False,
        certify: bool = False,
        timeout: float | None = None,
        explain: bool = False,
    ) -> "Settings":
        tested = reduction.ratio if ratio is None else exact(ratio, "the ratio")
        if tested < 1 and (ratio is not None or not reduction.forced):
            raise InputError(f"the ratio must be at least 1, not {brief(tested)}")
        return cls(reduction, max(tested, Fraction(1)), check_method(method), optimum, certify, timeout, explain)

    def for_log(self) -> dict[str, object]:
        """All that a result depends on. The timeout is not among it, since it never changes an answer."""
        reduction = self.reduction
        numbers = {"beta": reduction.beta, "epsilon": reduction.epsilon, "ratio": self.ratio}
        return {
            "gadget": reduction.name,
            **{name: to_json(number) for name, number in numbers.items()},
            "method": self.method,
            "optimum": self.optimum,
            **({"explain": True} if self.explain else {}),
            "gadget_code": reduction.fingerprint(),  # last, since it also changes with the numbers
        }


@shown
@dataclass(frozen=True)
class Check:
    """One of the five checks that applied, what was seen, and if it failed, `why`."""

    name: str
    holds: bool
    detail: str
    why: str | None = field(default=None, metadata=UNLESS_DEFAULT)

    def __bool__(self) -> bool:
        return truth_value(self, self.holds, "holds")


@shown
@dataclass(frozen=True)
class Seconds:
    search: float = 0.0
    sat: float = 0.0
    total: float = 0.0


@shown
@dataclass(frozen=True, kw_only=True)
class Verification:
    """The outcome for one formula. What was not reached is None, and `error` then says why."""

    file: str | None = None
    verdict: Verdict
    satisfiable: bool | None = None
    motivating: bool | None = None
    assignment: list[int] | None = None
    failed: list[str] = field(default_factory=list)
    gadget: str
    beta: Fraction
    epsilon: Fraction
    ratio: Fraction
    variables: int | None = None
    clauses: int | None = None
    nodes: int | None = None
    edges: int | None = None
    optimum: Fraction | None = None
    optimum_ratio: Fraction | None = None
    attained: bool | None = None
    seconds: Seconds = Seconds()
    error: str | None = None
    checks: list[Check] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    graph: TaskGraph | None = field(default=None, metadata=HIDDEN)
    certificate: CertificateData | None = field(default=None, metadata=HIDDEN)
    core: list[int] | None = field(default=None, metadata=IF_EXPLAINED)
    core_minimal: bool | None = field(default=None, metadata=IF_EXPLAINED)
    explained: bool = field(default=False, metadata=HIDDEN)

    def __bool__(self) -> bool:
        return truth_value(self, self.verdict == "confirmed", "verdict")

    @classmethod
    def under(cls, settings: Settings, verdict: Verdict, error: str | None = None) -> "Verification":
        """A result with nothing found yet."""
        name, beta, epsilon = settings.reduction.name, settings.reduction.beta, settings.reduction.epsilon
        return cls(
            verdict=verdict,
            gadget=name,
            beta=beta,
            epsilon=epsilon,
            ratio=settings.ratio,
            error=error,
            explained=settings.explain,
        )

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Verification":
        found = {member.name: data[member.name] for member in fields(cls) if not member.metadata}
        if "core" in data:
            found |= {"core": data["core"], "core_minimal": data["core_minimal"], "explained": True}
        if found["verdict"] not in BY_SEVERITY:
            raise ValueError("unknown verdict")
        for name in ("beta", "epsilon", "ratio", "optimum", "optimum_ratio"):
            found[name] = found[name] and exact(found[name])
        found |= {"seconds": Seconds(**found["seconds"]), "checks": [Check(**check) for check in found["checks"]]}
        return cls(**found)
