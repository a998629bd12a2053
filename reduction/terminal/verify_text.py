"""What `verify` prints: each check for one file, and a table with totals for many."""

import os
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from reduction.formats.file_access import display_name
from reduction.model.numbers import brief, readable
from reduction.terminal.console import Console, aligned, coloured, columns, safe
from reduction.trials.verdicts import BY_SEVERITY, CHECKS, Verdict, Verification

_ANSWERS = {True: "sat", False: "unsat", None: "-"}
_YES_NO = {True: "yes", False: "no", None: "-"}
_SHOWN_LITERALS = 20
_NUMBER_COLUMNS = (1, 2, 3, 4, 7)


def show(console: Console, files: Sequence[str], results: Iterable[Verification], as_json: bool) -> Counter[Verdict]:
    """Print each result as it comes, and return the totals."""
    totals: Counter[Verdict] = Counter()
    table = _Table(files) if len(files) > 1 else None
    console.heading(_heading(files, 0))
    for result in results:
        name = display_name(result.file or "")
        console.warn(result.warnings, name)
        if result.error:
            console.complain("undecided" if result.verdict == "undecided" else "error", f"{safe(name)}: {result.error}")
        if as_json or table or result.verdict != "error":
            console.result(result, as_json, table.lines(result, first=not totals) if table else _details(result))
        totals[result.verdict] += 1
        console.heading(_heading(files, totals.total()))
    if table and not as_json:
        counts = ", ".join(f"{totals[verdict]} {verdict}" for verdict in reversed(BY_SEVERITY) if totals[verdict])
        console.say(["", f"{len(files)} files: {counts}"])
    return totals


def _heading(files: Sequence[str], done: int) -> str:
    if done == len(files):
        return ""
    return (f"[{done + 1}/{len(files)}] " if len(files) > 1 else "") + display_name(files[done]).rpartition("/")[2]


def _parameters(result: Verification) -> str:
    return f"{safe(result.gadget)}, beta {brief(result.beta)}, epsilon {brief(result.epsilon)}"


def _optimum(result: Verification) -> str:
    assert result.optimum_ratio is not None
    return f"ratio {readable(result.optimum_ratio)}, {'attained' if result.attained else 'not attained'}"


def _details(result: Verification) -> Iterator[str]:
    yield safe(display_name(result.file or ""))
    facts = [("gadget", _parameters(result)), ("ratio", readable(result.ratio))]
    if result.variables is not None:
        facts.insert(0, ("formula", f"variables {result.variables:,}, clauses {result.clauses:,}"))
    if result.nodes is not None:
        facts.insert(-1, ("graph", f"nodes {result.nodes:,}, edges {result.edges:,}"))
    if result.optimum is not None:
        facts.append(("optimum", f"{readable(result.optimum)}, {_optimum(result)}"))
    if literals := result.assignment:
        more = " ... (all with --json)" if len(literals) > _SHOWN_LITERALS else ""
        facts.append(("assignment", " ".join(map(str, literals[:_SHOWN_LITERALS])) + more))
    made = {check.name: check for check in result.checks}
    for name in CHECKS:
        if (check := made.get(name)) is not None:
            mark = coloured("ok  ", "confirmed") if check.holds else coloured("FAIL", "refuted")
            facts.append((name, f"{mark}  {safe(check.detail)}"))
        else:
            facts.append((name, f"-     {'not reached' if result.error else 'does not apply'}"))
    lines = columns(facts, indent="  ")
    yield from [*lines[: -len(CHECKS)], "", *lines[-len(CHECKS) :], ""]
    failed = f": {', '.join(result.failed)} failed" if result.failed else ""
    yield f"{coloured(result.verdict, result.verdict)} in {result.seconds.total:.2f} s{failed}"


class _Table:
    """Its widths are fixed beforehand, so that rows can be printed as they come. A shared folder is named once."""

    def __init__(self, files: Sequence[str]) -> None:
        levels = zip(*(file.split(os.sep)[:-1] for file in files))
        self.folder = "".join(names[0] + os.sep for names in takewhile(lambda names: len(set(names)) == 1, levels))
        self.widths = [max(4, *(len(self._name(file)) for file in files)), 6, 7, 7, 9, 5, 9, 7, 0]

    def _name(self, file: str) -> str:
        return safe(display_name(file).removeprefix(self.folder))

    def lines(self, result: Verification, first: bool) -> Iterator[str]:
        if first:
            yield f"gadget {_parameters(result)}, ratio {readable(result.ratio)}"
            yield from (f"in {safe(self.folder)}", "") if self.folder else ("",)
            titles = "file", "vars", "clauses", "nodes", "edges", "PySAT", "motivates", "seconds", "verdict"
            yield aligned(titles, self.widths, _NUMBER_COLUMNS)
        sizes = (result.variables, result.clauses, result.nodes, result.edges)
        verdict = coloured(result.verdict, result.verdict)
        if result.failed:
            verdict += f": {', '.join(result.failed)}"
        if result.optimum is not None:
            verdict += f"; {_optimum(result)}"
        row = [self._name(result.file or ""), *("-" if size is None else f"{size:,}" for size in sizes)]
        row += [_ANSWERS[result.satisfiable], _YES_NO[result.motivating], f"{result.seconds.total:.2f}", verdict]
        yield aligned(row, self.widths, _NUMBER_COLUMNS)
