"""What an outside solver's file says. There is one reader for each format, and none of them judges anything."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal

from reduction.model.numbers import exact
from reduction.runtime.deadline import interruptible
from reduction.runtime.errors import InputError, quoted

MilpStatus = Literal["optimal", "feasible", "infeasible", "no solution", "other"]
"""Here "optimal" means that the file says so, and does not add "within a gap". "feasible" is said without values."""

_INTEGRALITY = Fraction(1, 1000)
_MARGIN = 10_000  # characters. Whatever is not a variable's value stands so near to a file's start or end.

_COLOUR_CODE = re.compile(r"\x1b\[[0-9;]*m")
_LOOK_ALIKES = str.maketrans("–—−", "---")
_NUMBER = r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]{1,3})?"
_NAME = r"x(?P<tail>[0-9]+)_(?P<head>[0-9]+)"
# CBC and GLPK put a number before the name. GLPK puts a star or a letter code between the name and the value.
_NAME_THEN_VALUE = re.compile(rf"[ \t*]*+(?:[0-9]+ +)?(?:t_)?{_NAME}[ \t*=,]++(?:(?:B|N[LUFS]) +)?(?P<value>{_NUMBER})")
# HiGHS's table has an index, perhaps a letter code, two bounds, the value, perhaps the dual value, a type and the name.
_VALUE_THEN_NAME = re.compile(
    rf" *+[0-9]++(?: ++[A-Z]{{2}})?(?: ++{_NUMBER}){{2}} ++(?P<value>{_NUMBER})(?: ++{_NUMBER})? ++[A-Za-z]++ ++{_NAME}"
)
_LP_SOLVE_GIVES_NONE = (
    r"^(This problem is infeasible|Timeout|User aborted|Accuracy error|The B&B routine failed|lp_solve failed)$"
)
# A line that is nothing but a status, perhaps after "status:" or "s", or between signs such as =====.
_STATUS_LINE = re.compile(
    r"^[ \t=]*+(?:status:[ \t]*+|s )?(?P<words>(?P<yes>yes|sat|satisfiable)|(?P<no>no|unsat)"
    r"|(?P<infeasible>infeas|infeasible|unsatisfiable)|(?P<feasible>feasible|optimal)"
    r"""|unknown(?: \(.*\))?|timeout|memout|cvc5 interrupted.*|\(error "out of memory"\))[ \t=]*+(?:;.*)?$""",
    re.MULTILINE | re.IGNORECASE,
)
# Duals and ranges follow the values, under the same names.
_AFTER_THE_VALUES = re.compile(r"^[# ]*(?:Dual solution|Dual value|Objective function limits)", re.MULTILINE)
_SECONDS_LINE = re.compile(r"^seconds: *([0-9]{1,12}(?:\.[0-9]*)?) *$", re.MULTILINE)
# A time before a line: 0.02/0.03 with a tab, as StarExec writes CPU and wall time, or any in square brackets.
_TIME_BEFORE = re.compile(r"^(?:[0-9.]++/(?P<wall>[0-9]{1,12}\.[0-9]++)\t|\[[0-9:.,TZs -]++\] ?)", re.MULTILINE)


@dataclass(frozen=True)
class Status:
    """A solver's bare answer: a yes, a no, or None with its `words` for giving up."""

    motivating: bool | None
    words: str


@dataclass(frozen=True)
class MilpSolution:
    """A MILP solver's `status`, also in its own `words`, and the `objective` and its `lower_bound` if it states them.

    `arcs` are the edges whose x is 1, by the model's numbers. `fractional` shows an x that is neither 0 nor 1, if any.
    """

    status: MilpStatus = "other"
    words: str = ""
    objective: Fraction | None = None
    lower_bound: Fraction | None = None
    arcs: list[tuple[str, str]] = field(default_factory=list)
    fractional: str | None = None


def read_solver_file(text: str) -> Status | MilpSolution:
    """Read the text by the first format whose mark it has. Raise InputError if it has none."""
    text = _AFTER_THE_VALUES.split(text.replace("\xa0", " "), maxsplit=1)[0]
    margins = _margins(text)
    for mark, read in _FORMATS:
        if re.search(mark, margins, re.MULTILINE):
            return read(text)
    return _name_value(text)


def without_times(text: str) -> tuple[str, float | None]:
    """Return the text without the times that a runner has put before its lines, and the seconds that it states."""
    stated = [found["wall"] for found in _TIME_BEFORE.finditer(text[-_MARGIN:]) if found["wall"]]
    text = _TIME_BEFORE.sub("", text)
    stated += _SECONDS_LINE.findall(_margins(text))
    return text, float(stated[-1]) if stated else None


def looks_like_a_log(text: str) -> bool:
    """Say whether the text begins like what a MILP solver prints while it works."""
    return re.search(_LOG, text[:_MARGIN], re.MULTILINE) is not None


def _highs(text: str) -> MilpSolution:
    """Read HiGHS's styles 0 and 4."""
    words = _first(r"^Model status\n(.*)", text)
    if _first(r"^# Primal solution values\n(.*)", text) in ("None", "Infeasible"):
        return _without_values(words)
    return _solution(text, words, _number(r"^Objective ", text), _number(r"^Objective_bound ", text))


def _highs_table(text: str) -> MilpSolution:
    """Read HiGHS's style 1."""
    words = _first(r"^Model status: *(.*)", text)
    return _solution(text, words, _number(r"^Objective value: *", text), _number(r"^Objective[ _]bound: *", text))


def _glpk(text: str) -> MilpSolution:
    """Read what `glpsol -o` writes, which is also HiGHS's style 3. It lists values even where it has no solution."""
    words = _first(r"^Status:\s+(.*)", text)
    if "UNDEFINED" in words or "INTERMEDIATE" in words:
        return MilpSolution("no solution", words)
    return _solution(text, words, _number(r"^Objective: .*= *", text))


def _scip(text: str) -> MilpSolution:
    """Read SCIP's solution. Its shell writes a status, and PySCIPOpt does not."""
    words = _first(r"^solution status:\s*(.*)", text)
    if _first(r"^(no solution available)", text):
        return _without_values(words or "no solution available")
    return _solution(text, words, _number(r"^objective value: *", text))


def _cbc(text: str) -> MilpSolution:
    """Read CBC's solution. Where it has none, it lists the values of the LP relaxation."""
    words = _first(r"\A\s*(.*) - objective value", text)
    if "no integer solution" in words:
        return MilpSolution("no solution", words)
    return _solution(text, words, _number(r" - objective value +", text))


def _lp_solve_without_values(text: str) -> MilpSolution:
    """Read the one line that lp_solve prints where it has no solution."""
    return _without_values(_first(_LP_SOLVE_GIVES_NONE, text))


def _by_status_line(text: str) -> Status | MilpSolution:
    """Read a file by its line of status, as an SMT solver or a wrapper prints one. It may list values too."""
    margins = _margins(text)
    lines = list(_STATUS_LINE.finditer(margins))
    line = next((line for line in lines if _says(line) is not None), lines[0])
    if _says(line) is None:
        return Status(None, line["words"])
    if error := re.search(r"^\(error .*", margins[: line.start()], re.MULTILINE):
        raise InputError(f"the solver reports {quoted(error[0])} before its answer, so it may have skipped a part")
    if {True, False} <= set(map(_says, lines)):
        raise InputError("it says both yes and no; keep each instance's output in a file of its own")
    if line["infeasible"]:
        return MilpSolution("infeasible", line["words"])
    if _says(line) and any(map(_NAME_THEN_VALUE.match, interruptible(text.split("\n")))):
        return _solution(text, line["words"])
    return MilpSolution("feasible", line["words"]) if line["feasible"] else Status(_says(line), line["words"])


def _says(line: re.Match[str]) -> bool | None:
    """Say whether a line of status stands for a yes, for a no, or for neither."""
    if line["yes"] or line["feasible"]:
        return True
    return False if line["no"] or line["infeasible"] else None


def _name_value(text: str) -> MilpSolution:
    """Read lines of `name value`. Gurobi and lp_solve state the objective above them."""
    objective = _number(r"^(?:# Objective value =|Value of objective function:) *", text)
    return _solution(text, "", objective)


_FORMATS: tuple[tuple[str, Callable[[str], Status | MilpSolution]], ...] = (
    (r"^Model status$", _highs),
    (r"^Model status:", _highs_table),
    (r"^Status:\s++(?:INTEGER|UNDEFINED|INFEASIBLE \()|^Rows:\s++[0-9]", _glpk),
    (r"^(?:solution status:|objective value:|no solution available)", _scip),
    (r"\A\s*+.* - objective value ", _cbc),
    (_LP_SOLVE_GIVES_NONE, _lp_solve_without_values),
    (f"(?i){_STATUS_LINE.pattern}", _by_status_line),
)
"""Each format's mark, and its reader. A file with none of these marks is read as lines of `name value`."""

_LOG = (
    r"^(?:Running HiGHS|Coefficient ranges:|Welcome to the CBC|GLPSOL|SCIP version|presolving:|Gurobi (?:Optimizer|\d)"
    r"|Welcome to IBM|Log started)"
)
_NOT_READ = (
    (r"<CPLEXSolution", "CPLEX's solution in XML", "print each variable's name and value from CPLEX's API"),
    (r"\A\s*<", "XML", "print each variable's name and value from your solver's API"),
    (r"^s (?:mip|bas|ipt) ", "GLPK's raw solution, which has no names", "use `glpsol -o`, or in HiGHS the style 0"),
    (r"pathfence-(?:milp|smtlib)", "a model, and not its solution", "run a solver on it, and have it write a solution"),
    (r"\b[CX][0-9]{7}\b", "a solution whose columns PuLP has renamed", "print each of the problem's variables in PuLP"),
    (_LOG, "a solver's log", "have the solver write its solution to a file"),
)
"""The marks of files that are not read, what each seems to be, and how to get one that is."""


def _solution(
    text: str, words: str, objective: Fraction | None = None, lower_bound: Fraction | None = None
) -> MilpSolution:
    """Put together what a reader has found with the values of the x in the text."""
    status = _status(words)
    if status == "infeasible":
        return MilpSolution(status, words)
    arcs = []
    fractional = None
    for line in interruptible(text.split("\n")):
        found = _NAME_THEN_VALUE.match(line) or _VALUE_THEN_NAME.match(line)
        if found and found["value"] != "0":
            value = exact(found["value"], "a value")
            if abs(value - 1) <= _INTEGRALITY:
                arcs.append((found["tail"], found["head"]))
            elif abs(value) > _INTEGRALITY:
                fractional = fractional or f"x{found['tail']}_{found['head']} is {quoted(found['value'])}"
    if arcs or fractional:
        return MilpSolution(status, words, objective, lower_bound, arcs, fractional)
    if words and status != "optimal":
        return MilpSolution("no solution", words)
    raise InputError(_why_not_read(text))


def _without_values(words: str) -> MilpSolution:
    """Return the solution of a file that has only a status: infeasible, or else no solution."""
    return MilpSolution("infeasible" if _status(words) == "infeasible" else "no solution", words)


def _status(words: str) -> MilpStatus:
    """Tell what a solver's words for its status come to. The model is bounded, so "or unbounded" adds no doubt."""
    words = words.strip().lower()
    if "infeasible" in words or words == "integer empty":
        return "infeasible"
    if re.match("(?:integer )?optimal", words) and "gap" not in words:
        return "optimal"
    return "other"


def _why_not_read(text: str) -> str:
    """Say what an unreadable solution file seems to be, and how to get one that can be read."""
    wanted = "lines of `name value`, such as `x0_1 1`"
    for mark, kind, advice in _NOT_READ:
        if re.search(mark, text[:_MARGIN], re.MULTILINE):
            return f"it seems to be {kind}. To get {wanted}, {advice}"
    start = quoted(text.strip()[:_MARGIN].partition("\n")[0])
    return (
        f"it begins with {start}, and has neither a line such as `status: yes`, nor an x at the value 1. "
        f"For a solver's own format, print each variable as {wanted}"
    )


def _margins(text: str) -> str:
    """Return the lines at the start and the end of the text, without the marks that a terminal or an editor adds."""
    if len(text) > 2 * _MARGIN:
        text = text[:_MARGIN].rpartition("\n")[0] + "\n" + text[-_MARGIN:].partition("\n")[2]
    lines = _COLOUR_CODE.sub("", text).translate(_LOOK_ALIKES).split("\n")
    return "\n".join(line.rstrip() for line in lines)


def _first(pattern: str, text: str) -> str:
    """Return the pattern's group where it first matches, or an empty text."""
    found = re.search(pattern, _margins(text), re.MULTILINE)
    return found[1].strip() if found else ""


def _number(label: str, text: str) -> Fraction | None:
    """Return the finite number that follows the label, if there is one."""
    digits = _first(f"{label}({_NUMBER})", text)
    return exact(digits, "a stated number") if digits else None
