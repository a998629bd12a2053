"""What `verify` is asked to do, and what it finds."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from fractions import Fraction
from typing import Any, Literal

from cnf.formula import MAX_SIZE
from reduction.formats.evidence_files import CertificateData
from reduction.gadgets.configured import ConfiguredGadget
from reduction.gadgets.fingerprint import fingerprint
from reduction.gadgets.loading import GadgetChoice
from reduction.gadgets.parameters import configure_each
from reduction.model.numbers import Number, brief, exact
from reduction.model.results import HIDDEN, UNLESS_DEFAULT, decided, only_if, public_result, to_json
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, Undecided, check_choice
from reduction.solver.goal import SEARCHES
from reduction.verification.search_report import SearchReport, TraceEvent

Verdict = Literal["confirmed", "refuted", "undecided", "error"]

CHECKS = ("equivalence", "witness", "backward", "forward", "gap")
BY_SEVERITY: tuple[Verdict, ...] = ("refuted", "error", "undecided", "confirmed")
_SECONDS_UNASKED = 120


def is_final(result: "Verification") -> bool:
    """Say whether the result would come out the same again. One that lacked time, memory or disk may not."""
    return result.verdict != "undecided" and not result.is_mishap


def was_final(verdict: Verdict, error: str | None) -> bool:
    """Tell that from a row that version 0.5 or earlier has logged, where only the error's words show a mishap."""
    mishaps = ("process died", "the proof could not be written")
    return verdict != "undecided" and not any(words in (error or "") for words in mishaps)


def require_answer(result: "Verification", prefix: str = "") -> None:
    """Raise what kept a run from a verdict, for callers that cannot go on without one."""
    if result.verdict == "undecided":
        raise Undecided(f"{prefix}{result.error}")
    if result.verdict == "error":
        raise InputError(f"{prefix}{result.error}")


@dataclass(frozen=True)
class Settings:
    """What `verify` is to do with each formula. `ratio` is the one to test: the gadget's claim, or the user's.

    Wording a failure's reason can take a second. So `gives_reasons` is off where the reason would not be shown.
    """

    configured: ConfiguredGadget
    ratio: Fraction
    method: str = "learn"
    optimum: bool = False
    certify: bool = False
    timeout: float | None = None
    explain: bool = False
    relaxed: bool = False
    max_size: int = MAX_SIZE
    trace: bool = False
    gives_reasons: bool = True

    def for_log(self) -> dict[str, object]:
        """Return all that a result depends on. The timeout is left out, since it never changes an answer."""
        configured = self.configured
        numbers = {"beta": configured.beta, "epsilon": configured.epsilon, "ratio": self.ratio}
        return {
            "gadget": configured.name,
            **{name: to_json(number) for name, number in numbers.items()},
            "method": self.method,
            "optimum": self.optimum,
            **({"explain": True} if self.explain else {}),
            **({"trace": True} if self.trace else {}),
            **fingerprint(configured),  # last, since it also changes with the numbers
        }


def settings_for(
    configured: ConfiguredGadget, ratio: Number | None = None, method: str = "learn", timeout: float | None = None
) -> Settings:
    """Check the options. By default the ratio to test is the gadget's claim."""
    tested = configured.ratio if ratio is None else exact(ratio, "the ratio")
    if tested < 1 and (ratio is not None or not configured.forced):
        raise InputError(f"the ratio must be at least 1, not {brief(tested)}")
    check_choice("method", method, SEARCHES)
    return Settings(configured, max(tested, Fraction(1)), method, timeout=timeout)


def with_a_limit(settings: Settings) -> Settings:
    """Give the settings a time limit if they have none. That is for formulas that the user has not asked for."""
    return replace(settings, timeout=settings.timeout or _SECONDS_UNASKED)


def settings_at_each_beta(
    gadget: GadgetChoice,
    beta: Number | Iterable[Number] | None,
    epsilon: Number | None,
    force: bool,
    ratio: Number | None,
    method: str,
    timeout: float | None,
) -> list[Settings]:
    """Check the arguments of a verification, and return its settings once for each β."""
    return [settings_for(one, ratio, method, timeout) for one in configure_each(gadget, beta, epsilon, force)]


@public_result
class Check:
    """One of the five checks that applied, what was seen, and if it failed, `why`."""

    name: str
    holds: bool
    detail: str
    why: str | None = field(default=None, metadata=UNLESS_DEFAULT)

    def __bool__(self) -> bool:
        return self.holds


@public_result
class Seconds:
    search: float = 0.0
    sat: float = 0.0
    total: float = 0.0


@public_result
class Verification:
    """The outcome for one formula. What was not reached is None, and `error` then says why."""

    file: str | None = None
    verdict: Verdict
    satisfiable: bool | None = None
    motivating: bool | None = None
    assignment: list[int] | None = None
    failed: list[str] = field(default_factory=list)
    checks: list[Check] = field(default_factory=list)

    gadget: str
    beta: Fraction
    epsilon: Fraction
    ratio: Fraction
    variables: int | None = None
    clauses: int | None = None
    split_variables: int | None = None
    split_clauses: int | None = None
    nodes: int | None = None
    edges: int | None = None

    optimum: Fraction | None = None
    optimum_ratio: Fraction | None = None
    attained: bool | None = None
    core: list[int] | None = field(default=None, metadata=only_if("explained"))
    core_minimal: bool | None = field(default=None, metadata=only_if("explained"))
    explained: bool = field(default=False, metadata=HIDDEN)
    graph: TaskGraph | None = field(default=None, metadata=HIDDEN)
    certificate: CertificateData | None = field(default=None, metadata=HIDDEN)

    search: SearchReport | None = None
    trace: list[TraceEvent] | None = field(default=None, metadata=UNLESS_DEFAULT)
    events: int | None = field(default=None, metadata=UNLESS_DEFAULT)
    seconds: Seconds = Seconds()
    error: str | None = None
    is_mishap: bool = field(default=False, metadata=HIDDEN)
    warnings: list[str] = field(default_factory=list)

    @classmethod
    def under(cls, settings: Settings, verdict: Verdict, error: str | None = None) -> "Verification":
        """Make a result for these settings, with nothing found."""
        gadget = settings.configured
        return cls(
            verdict=verdict,
            gadget=gadget.name,
            beta=gadget.beta,
            epsilon=gadget.epsilon,
            ratio=settings.ratio,
            error=error,
            explained=settings.explain,
            trace=[] if settings.trace else None,
            events=0 if settings.trace else None,
        )

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Verification":
        """Read a result back from a log. The log does not keep its graph or its certificate."""
        data = {"search": None, "split_variables": None, "split_clauses": None, **data}  # older logs lack these
        found = {member.name: data[member.name] for member in fields(cls) if not member.metadata}
        found["search"] = data["search"] and SearchReport.from_json(data["search"])
        if "trace" in data:
            found |= {"trace": list(map(TraceEvent.from_json, data["trace"])), "events": data["events"]}
        if "core" in data:
            found |= {"core": data["core"], "core_minimal": data["core_minimal"], "explained": True}
        if found["verdict"] not in BY_SEVERITY:
            raise ValueError("unknown verdict")
        for name in ("beta", "epsilon", "ratio", "optimum", "optimum_ratio"):
            found[name] = found[name] and exact(found[name])
        found |= {"seconds": Seconds(**found["seconds"]), "checks": [Check(**check) for check in found["checks"]]}
        return cls(**found)

    def __bool__(self) -> bool:
        return decided(None if self.verdict == "undecided" else self.verdict == "confirmed", self.error)
