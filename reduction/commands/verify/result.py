"""What `verify` is asked to do, what it finds, and how that reads."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from fractions import Fraction
from typing import Any, Literal

from cnf.formula import MAX_SIZE
from reduction.commands.solve.report import SearchReport, TraceEvent, search_line, trace_lines
from reduction.formats.evidence_files import CertificateData
from reduction.formats.file_access import display_name
from reduction.gadgets.configured import ConfiguredGadget, configure_each
from reduction.gadgets.loading import GadgetChoice
from reduction.model.numbers import Number, brief, decimal_text, digits_to_tell_apart, exact, readable
from reduction.model.results import HIDDEN, UNLESS_DEFAULT, only_if, public_result, to_json
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import DIED, InputError, Undecided, check_choice, printable
from reduction.runtime.sat.solver import PROOF_LOST
from reduction.solver.goal import SEARCHES
from reduction.terminal.console import coloured
from reduction.terminal.tables import YES_NO, FileTable, labelled, paragraph, sentences

Verdict = Literal["confirmed", "refuted", "undecided", "error"]

CHECKS = ("equivalence", "witness", "backward", "forward", "gap")
BY_SEVERITY: tuple[Verdict, ...] = ("refuted", "error", "undecided", "confirmed")

_SHOWN_LITERALS = 20
_SHOWN_CLAUSES = 40

_ANSWERS = {True: "sat", False: "unsat", None: "-"}
COLUMN_WIDTHS = {"vars": 7, "clauses": 7, "PySAT": 5, "motivates": 9, "measured": 8, "seconds": 7, "verdict": 9}


def is_final(verdict: Verdict, error: str | None) -> bool:
    """Say whether a logged result would come out the same again. One that lacked time, memory or disk may not."""
    return verdict != "undecided" and not any(cause in (error or "") for cause in (DIED, PROOF_LOST))


def require_answer(result: "Verification", prefix: str = "") -> None:
    """Raise what kept a run from a verdict, for callers that cannot go on without one."""
    if result.verdict == "undecided":
        raise Undecided(f"{prefix}{result.error}")
    if result.verdict == "error":
        raise InputError(f"{prefix}{result.error}")


@dataclass(frozen=True)
class Settings:
    """What `verify` is to do with each formula. `ratio` is the one to test: the gadget's claim, or the user's."""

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
            "gadget_code": configured.fingerprint(),  # last, since it also changes with the numbers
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


def settings_at_each_beta(
    gadget: GadgetChoice,
    beta: Number | Iterable[Number] | None,
    epsilon: Number | None,
    force: bool,
    ratio: Number | None,
    method: str,
    timeout: float | None,
) -> list[Settings]:
    return [settings_for(one, ratio, method, timeout) for one in configure_each(gadget, beta, epsilon, force)]


@public_result("holds")
class Check:
    """One of the five checks that applied, what was seen, and if it failed, `why`."""

    name: str
    holds: bool
    detail: str
    why: str | None = field(default=None, metadata=UNLESS_DEFAULT)


@public_result()
class Seconds:
    search: float = 0.0
    sat: float = 0.0
    total: float = 0.0


@public_result("verdict", lambda result: result.verdict == "confirmed", kw_only=True)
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
    core: list[int] | None = field(default=None, metadata=only_if("explained"))
    core_minimal: bool | None = field(default=None, metadata=only_if("explained"))
    explained: bool = field(default=False, metadata=HIDDEN)
    search: SearchReport | None = None
    trace: list[TraceEvent] | None = field(default=None, metadata=UNLESS_DEFAULT)
    events: int | None = field(default=None, metadata=UNLESS_DEFAULT)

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
        data = {"search": None, **data}  # a log from before version 0.5 lacks it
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


def parameters(result: Verification) -> str:
    return f"{printable(result.gadget)}, beta {brief(result.beta)}, epsilon {brief(result.epsilon)}"


def core_text(result: Verification) -> str:
    assert result.core is not None
    numbers = ", ".join(map(str, result.core[:_SHOWN_CLAUSES])) + (
        ", ... (all with --json)" if result.core[_SHOWN_CLAUSES:] else ""
    )
    sure = "and none can be left out" if result.core_minimal else "but time ran out, so some may not be needed"
    return f"{len(result.core):,} of {result.clauses:,} clauses are unsatisfiable together, {sure}: {numbers}"


def details(result: Verification) -> Iterator[str]:
    yield printable(display_name(result.file or ""))
    for label, text in _facts(result):
        yield from labelled(f"  {label:<13}", text, 15)
    yield from _trace(result)
    yield ""
    made = {check.name: check for check in result.checks}
    told: set[str | None] = {None}
    for name in CHECKS:
        if (check := made.get(name)) is None:
            if result.error:
                yield f"  {name:<13}-     not reached"
        else:
            mark = coloured("ok  ", "confirmed") if check.holds else coloured("FAIL", "refuted")
            yield from labelled(f"  {name:<13}{mark}  ", printable(check.detail), 21)
            if check.why not in told:
                told.add(check.why)
                yield from sentences(check.why, 21)
    failed = f": {', '.join(result.failed)} failed" if result.failed else ""
    yield from ("", f"{coloured(result.verdict, result.verdict)} in {result.seconds.total:.2f} s{failed}")


def _trace(result: Verification) -> Iterator[str]:
    if result.search and result.trace is not None:
        yield from trace_lines(result.search.method, result.trace, result.events or 0, accepted=Fraction(1))


def _facts(result: Verification) -> Iterator[tuple[str, str]]:
    if result.variables is not None:
        yield "formula", f"variables {result.variables:,}, clauses {result.clauses:,}"
    yield "gadget", parameters(result)
    if result.nodes is not None:
        yield "graph", f"nodes {result.nodes:,}, edges {result.edges:,}"
    digits = digits_to_tell_apart([result.ratio, result.optimum_ratio], 8)
    yield "ratio", readable(result.ratio, digits)
    if result.search:
        yield "search", search_line(result.search, result.motivating)
    if result.verdict == "undecided" and result.satisfiable is not None:
        yield "PySAT", "satisfiable" if result.satisfiable else "unsatisfiable"
    if result.verdict == "undecided" and result.motivating is not None:
        yield "the search", f"{'some' if result.motivating else 'no'} penalties motivate at {readable(1 / result.beta)}"
    if result.optimum is not None and result.optimum_ratio is not None:
        attained = "attained" if result.attained else "not attained"
        yield "optimum", f"{readable(result.optimum)}, ratio {readable(result.optimum_ratio, digits)}, {attained}"
    if result.core is not None:
        yield "core", core_text(result)
    if literals := result.assignment:
        more = " ... (all with --json)" if len(literals) > _SHOWN_LITERALS else ""
        yield "assignment", " ".join(map(str, literals[:_SHOWN_LITERALS])) + more


def table_row(table: FileTable, result: Verification) -> Iterator[str]:
    digits = digits_to_tell_apart([result.optimum_ratio, result.ratio, 1], 6)
    ratio = "-" if result.optimum_ratio is None else decimal_text(result.optimum_ratio, digits)
    cells = {
        "vars": "-" if result.variables is None else str(result.variables),
        "clauses": "-" if result.clauses is None else str(result.clauses),
        "PySAT": _ANSWERS[result.satisfiable],
        "motivates": YES_NO[result.motivating],
        "measured": ratio + ("*" if result.attained is False else ""),
        "seconds": f"{result.seconds.total:.2f}",
        "verdict": coloured(result.verdict, result.verdict),
    }
    heading = paragraph(f"gadget {parameters(result)}, ratio {readable(result.ratio)}")
    yield from table.row(result.file or "", cells, heading)
    if result.failed:
        yield f"  failed: {', '.join(result.failed)}"
        yield from sentences(next((check.why for check in result.checks if check.why), None), 4)
    if result.core is not None:
        yield from paragraph(f"core: {core_text(result)}", 2, 4)
    if result.search and result.trace is not None:
        yield from paragraph(search_line(result.search, result.motivating), 2, 4)
        yield from (*_trace(result), "")
