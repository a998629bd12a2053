"""The DIMACS reader. It forgives what cannot change the answer, and refuses to guess at the rest."""

import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NoReturn

from cnf.errors import ReadError
from cnf.files import TooLarge, find_cnf_files, read_bytes, unpack
from cnf.formula import MAX_SIZE, Clause, Formula
from cnf.text import decode

_BYTES_PER_CLAUSE = 64
_LITERALS_PER_CLAUSE = 5
_LIFT = "raise it with --max-size"

_INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060"
_LOOK_ALIKES = str.maketrans("−‐‑‒–—﹣－０１２３４５６７８９", "--------0123456789")
# A line that is neither blank nor a comment. ``` and # come along when a formula is pasted from a page.
_CONTENT = re.compile(rf"^(?:[^\S\n]|[{_INVISIBLE}])*+([^cC#`\s].*)", re.MULTILINE)
_PLAIN = re.compile(r"(?:(?:-?[1-9][0-9]{0,17}|0)(?:[ \t]+|$))*+")
_INTEGER = re.compile(r"\+?[0-9]+|-0*[1-9][0-9]*")
_FOREIGN_LINES = (
    (re.compile(r"x\s*-?[0-9]+(\s+-?[0-9]+)*\s*$"), "XOR clauses are not supported; encode them as plain clauses"),
    (re.compile(r"[ae]\s+[0-9]"), "this is QDIMACS (a quantified formula); only plain CNF is supported"),
    (re.compile(r"p\s+wcnf|h\s+-?[0-9]"), "this is WCNF (weighted clauses); only plain CNF is supported"),
    (re.compile(r"{|<.?xml|<graphml|source\W"), "this looks like a graph, not a formula; try `pathfence solve`"),
)


def read_stored(path: str | os.PathLike[str], max_size: int = MAX_SIZE) -> bytes:
    """The bytes of a DIMACS file, still compressed, for `parse`."""
    if os.path.isdir(name := os.fspath(path)):
        raise ReadError(
            "is a folder, with no CNF file in it" if find_cnf_files([name]) == [name] else "is a folder; give one file"
        )
    return _within_size(lambda limit: read_bytes(path, limit), max_size)


def parse(
    data: bytes, *, relaxed: bool = False, max_size: int = MAX_SIZE, pulse: Callable[[], None] = lambda: None
) -> Formula:
    """Read a formula from a file's bytes. `pulse` is called now and then, and may raise to stop the work."""
    text, _ = decode(_within_size(lambda limit: unpack(data, limit), max_size))
    if not text.strip():
        raise ReadError("the file is empty")
    scan = _Scan(text, max_size)
    # Counted at once, so that a huge file is not first parsed up to the limit. Each comment has one of these marks.
    body = text.partition("%")[0]
    if body.count(" 0\n") - sum(map(body.count, "cC#`")) > max(max_size, MAX_SIZE) + 1:
        raise ReadError(scan.past_limit("the number of clauses"))
    for count, line in enumerate(_CONTENT.finditer(text)):
        if not count % 4096:
            pulse()
        if line[1].startswith("%"):
            if re.search("[1-9]", text[line.end() :]):
                if len(scan.clauses) < (scan.declared_clauses or 0):
                    scan.refuse(line.start(), "a % ends the formula, but clauses are missing; start a comment with c")
                scan.warnings.append(f"line {scan.line_at(line.start())}: ignored everything after the %")
            break
        scan.take(line[1], line.start())
    _settle_count(scan, relaxed)
    if scan.declared_clauses is None:
        scan.warnings.append(f"no 'p cnf' header; read {len(scan.clauses):,} clauses, each ended by its 0")
    elif scan.highest > scan.declared_variables:
        scan.warnings.append(f"variable {scan.highest} is above the header's {scan.declared_variables}; widened to it")
    return Formula(tuple(scan.clauses), max(scan.highest, scan.declared_variables), tuple(scan.warnings))


def _within_size(read: Callable[[int], bytes], max_size: int) -> bytes:
    try:
        return read(_BYTES_PER_CLAUSE * max(max_size, MAX_SIZE))
    except TooLarge as error:
        raise ReadError(f"{error}; {_LIFT}") from None


@dataclass
class _Scan:
    """What the lines have said so far. Places are offsets into the text, made line numbers only for a message."""

    text: str
    max_size: int
    declared_variables: int = 0
    declared_clauses: int | None = None
    clauses: list[Clause] = field(default_factory=list)
    open_clause: list[int] = field(default_factory=list)
    highest: int = 0
    literals: int = 0
    place: int = 0
    first_join: int | None = None  # the first line whose clause goes on with more literals on a later line
    first_empty: int | None = None
    warnings: list[str] = field(default_factory=list)

    def line_at(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1

    def refuse(self, place: int, cause: str) -> NoReturn:
        raise ReadError(f"line {self.line_at(place)}: {cause}")

    def take(self, line: str, place: int) -> None:
        room = _LITERALS_PER_CLAUSE * max(self.max_size, MAX_SIZE)
        tokens = line.split(None, room)
        self.literals += len(tokens) - (tokens[-1] == "0")
        if self.literals > room:
            self.refuse(place, f"the formula is past the size limit of {room:,} literals; {_LIFT}")
        if not _PLAIN.fullmatch(line):
            tokens = self._tidy(tokens, place)
        if tokens:
            self._add(list(map(int, tokens)), place)

    def _tidy(self, raw: list[str], place: int) -> list[str]:
        """The integers on a line that is not in the plainest form. A header is taken in, and leaves none."""
        tokens: list[str] = []
        for token in filter(None, (token.strip(_INVISIBLE).translate(_LOOK_ALIKES) for token in raw)):
            if token.lower() == "c" or token.startswith("#"):
                break
            tokens.append(token)
        line = " ".join(tokens[:50]).lower()
        for pattern, cause in _FOREIGN_LINES:
            if pattern.match(line):
                self.refuse(place, cause)
        if tokens and tokens[0].lower() == "p":
            self._header(line, place)
            return []
        for token in tokens:
            if not _INTEGER.fullmatch(token):
                self.refuse(place, f"{token[:30]!r} is not a literal; DIMACS clauses are integers, ended by 0")
            if len(token) > 100:
                self.refuse(place, self.past_limit("a variable"))
        return tokens

    def _header(self, line: str, place: int) -> None:
        header = re.fullmatch(r"p cnf ([0-9]+) ([0-9]+)", line)
        if header is None:
            self.refuse(place, f"the header must read 'p cnf VARIABLES CLAUSES', not {line[:40]!r}")
        if self.declared_clauses is not None or self.clauses or self.open_clause:
            self.refuse(place, "a header after the formula has begun; keep one formula to a file, header first")
        for count, what in zip(header.groups(), ("variables", "clauses")):
            if len(count) > 100 or int(count) > self.max_size:
                self.refuse(place, self.past_limit(f"the header's number of {what}, {count[:30]},"))
        self.declared_variables, self.declared_clauses = map(int, header.groups())

    def _add(self, numbers: list[int], place: int) -> None:
        self.highest = max(self.highest, max(numbers), -min(numbers))
        if self.highest > self.max_size:
            self.refuse(place, self.past_limit(f"variable {self.highest}"))
        if self.open_clause and numbers[0] and self.first_join is None:
            self.first_join = self.place
        self.place = place
        for number in numbers:
            if number:
                self.open_clause.append(number)
                continue
            if not self.open_clause and self.first_empty is None:
                self.first_empty = place
            self.clauses.append(tuple(self.open_clause))
            self.open_clause.clear()
            if len(self.clauses) > self.max_size + 1:  # one more may be a stray last 0
                self.refuse(place, self.past_limit("the number of clauses"))

    def past_limit(self, what: str) -> str:
        return f"{what} is past the size limit of {self.max_size:,}; {_LIFT}"


def _settle_count(scan: _Scan, relaxed: bool) -> None:
    """Hold the clauses against the header. Only a count that agrees can vouch for an odd 0 or a missing one."""
    clauses, declared = scan.clauses, scan.declared_clauses
    if declared is None and not clauses and not scan.open_clause:
        raise ReadError("the file has no 'p cnf' header and no clause")
    if scan.open_clause:
        clauses.append(tuple(scan.open_clause))
    if declared is not None and len(clauses) > declared and not clauses[-1]:
        while len(clauses) > declared and not clauses[-1]:
            clauses.pop()
        scan.warnings.append(f"line {scan.line_at(scan.place)}: ignored a last 0 beyond the header's count")
    if len(clauses) == declared:
        if scan.open_clause:
            scan.warnings.append(f"line {scan.line_at(scan.place)}: kept the last clause, which lacks its 0")
        return
    if len(clauses) > scan.max_size:
        raise ReadError(scan.past_limit("the number of clauses"))

    short = declared is not None and len(clauses) < declared
    counts = "there is no header" if declared is None else f"the header says {declared} clauses"
    counts += f" and the file has {len(clauses)}"
    if short and scan.first_join is not None:
        scan.refuse(scan.first_join, f"this line has no 0, {counts}; end every clause with 0")
    if scan.open_clause:
        scan.refuse(scan.place, f"the last clause has no 0 and may be cut off: {counts}; end it with 0 or remove it")
    if scan.first_empty is not None and () in clauses:
        scan.refuse(scan.first_empty, f"a lone 0 may be the empty clause or a slip: {counts}; put either right")
    if short and not relaxed:
        raise ReadError(f"{counts}, so it looks cut off; use --relaxed to read it as it is")
    if declared is not None:
        scan.warnings.append(f"{counts}; read them all")
    if scan.first_join is not None:
        scan.warnings.append(f"line {scan.line_at(scan.first_join)}: no 0 here, so the clause goes on; add one if not")
