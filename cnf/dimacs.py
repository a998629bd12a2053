"""The DIMACS reader. It forgives what cannot change the answer, and refuses to guess at the rest."""

import os
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NoReturn

from cnf.folders import find_formulas
from cnf.formula import MAX_SIZE, ClauseTable, Formula
from cnf.input_files import COMPRESSED, NOT_TEXT, InputFile, TooLarge, decode, name_of, read_bytes, unpack
from reduction.runtime.deadline import checkpoint, interruptible
from reduction.runtime.errors import InputError, command, option, or_with_option, quoted

_BYTES_PER_CLAUSE = 64
_LITERALS_PER_CLAUSE = 5

_INVISIBLE = "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060"
_LOOK_ALIKES = str.maketrans("−‐‑‒–—﹣－０１２３４５６７８９", "--------0123456789")
# A line that is neither blank nor a comment. ``` and # come along when a formula is pasted from a page.
_CONTENT = re.compile(rf"^(?>(?:[^\S\n]|[{_INVISIBLE}])*)([^cC#`\s].*)", re.MULTILINE)
_HEADER = re.compile(r"^[ \t]*+p[ \t]++cnf[ \t]++[0-9]++[ \t]++[0-9]", re.MULTILINE | re.IGNORECASE)
_TRAILER = re.compile(rf"^(?>(?:[^\S\n]|[{_INVISIBLE}])*)%.*", re.MULTILINE)
# The first line after the comments of SMT-LIB, which begin with a semicolon, or of OPB, which begin with a star.
_PAST_OTHER_COMMENTS = re.compile(r"(?>(?:\s*+(?:;|\*(?! #variable=)).*+)+)\s*+(.*)")
_PLAIN_LINES = re.compile(r"[ \t\n]*+(?>(?:(?:-?[1-9][0-9]{0,17}+|0)(?:[ \t\n]++|\Z))*)")
# Whole clauses that are not empty, each with all its literals on one line.
_PLAIN_CLAUSES = re.compile(r"(?>(?:[ \t\n]*+(?>(?:[ \t]*+-?[1-9][0-9]{0,17}+(?!\S))+)[ \t\n]++0(?!\S))+)[ \t\n]*+")
# Boolector lists its assumptions after the clauses, one to a line.
_ASSUMPTIONS = re.compile(r"^c[ \t]+assumptions?:?[ \t]*\n[ \t]*-?[1-9][0-9]*[ \t]*$", re.MULTILINE | re.IGNORECASE)
_INTEGER = re.compile(r"\+?[0-9]+|-0*[1-9][0-9]*")

PROOF = "this is a proof (DRAT or LRAT); give the formula that it refutes"
DELETION = re.compile(r"^(?:[0-9]+ +)?d(?: +-?[0-9]+)+ *$", re.MULTILINE)
"""The line by which a proof deletes clauses."""
BINARY_PROOF = re.compile(rb"(?>(?:[ad][^\0]*+\0)+)")
_FOREIGN_LINES = (
    (re.compile(r"x\s*-?[0-9]+(\s+-?[0-9]+)*\s*$"), "XOR clauses are not supported; encode them as plain clauses"),
    (re.compile(r"[ae]\s+[0-9]"), "this is QDIMACS (a quantified formula); only plain CNF is supported"),
    (re.compile(r"p\s+wcnf|h\s+-?[0-9]"), "this is WCNF (weighted clauses); only plain CNF is supported"),
    (re.compile(r"v( -?[0-9]+)+$"), "this is a SAT solver's answer; give the formula that it answers"),
    (DELETION, PROOF),
    (re.compile(r"o [0-9]+( -?[0-9]+)* 0$"), "this is a proof (FRAT); give the formula that it refutes"),
)
_GRAPH_LINE = re.compile(r"{|<.?xml|<graphml|source\W|(strict )?(di)?graph\b")
# Model counters give each literal a weight, which cannot change whether there is a model.
_WEIGHT_LINE = re.compile(r"w -?[0-9]+ [-+]?\.?[0-9][0-9./e+-]*(?: 0)?")
# Without a header these formats read as clauses, and only the file's name tells them apart.
_FOREIGN_ENDINGS = {
    "wcnf": "WCNF, in which each clause begins with its weight",
    "drat|drup|rup|lrat|frat": "a proof",
    "qdimacs|qcnf": "QDIMACS, a quantified formula",
    "[gikx]cnf": "an extension of CNF",
}
_NOT_NUMBERS = re.compile(r"[^-+0-9\s].*")
_BLOCK = 1 << 16  # characters

_AS_A_GRAPH = "as a task graph, write one edge to a line under the header source,target,cost"
_ONLY_CNF = "only plain CNF is supported, so convert it to that"
_OTHER_FORMATS = {
    r"(?:s )?(?:(?:un)?sat(?:isfiable)?|unknown|indet(?:erminate)?|optimum found)$": (
        "a SAT solver's answer; give the formula that it answers"
    ),
    r"\((?:set-|declare-|define-|assert\b|check-sat\b)": f"SMT-LIB; {_ONLY_CNF}",
    r"a[ai]g(?: [0-9]+){5}": f"AIGER, a circuit; {_ONLY_CNF}",
    r"\* #variable=|(?:min: ?[-+]?|[-+])[0-9]+ ~?x[0-9]+ |[0-9]+ ~?x[0-9]+ .*=.*;$": (
        f"OPB, pseudo-Boolean constraints; {_ONLY_CNF}"
    ),
    r"p inccnf\b": "iCNF, an incremental formula with assumptions; only plain CNF is supported",
    r"p sp [0-9]+ [0-9]+": f"a DIMACS shortest-path file; to use it {_AS_A_GRAPH}",
    r"p (?:edges?|col|max|min|asn) [0-9]+ [0-9]+": f"a graph in a DIMACS format; to use it {_AS_A_GRAPH}",
}


def read_stored(file: InputFile, max_size: int = MAX_SIZE) -> bytes:
    """Return the bytes of a DIMACS file, still compressed, for `parse_dimacs`."""
    if isinstance(file, str | os.PathLike) and os.path.isdir(name := name_of(file)):
        empty = find_formulas([name]).files == [name]
        raise InputError("is a folder, with no CNF file in it" if empty else "is a folder; give one file")
    return _within_size(lambda limit: read_bytes(file, limit), max_size)


def parse_dimacs(data: bytes, name: str = "", *, relaxed: bool = False, max_size: int = MAX_SIZE) -> Formula:
    """Read a formula from the bytes of a file called `name`."""
    data = _within_size(lambda limit: unpack(data, limit), max_size)
    if BINARY_PROOF.fullmatch(data):
        raise InputError(PROOF)
    text = decode(data, errors="replace")  # a comment may hold any bytes
    if not text.strip():
        raise InputError("the file is empty")
    if text.endswith("\0" * 512):  # a tar archive, whose first line could pass for a comment
        raise InputError(NOT_TEXT)
    scan = _Scan(text, max_size, relaxed)
    if (first := _PAST_OTHER_COMMENTS.match(text)) and (kind := other_format(first[1])):
        scan.refuse(first.start(1), kind)
    begin = _after_chatter(scan)
    trailer = _TRAILER.search(text, begin) if "%" in text else None
    end = trailer.start() if trailer else len(text)
    _refuse_oversized(scan, end)
    for start, block_end in _blocks(text, begin, end):
        if not scan.take_plain_block(start, block_end):
            for line in _CONTENT.finditer(text, start, block_end):
                scan.take(line[1], line.start())
    if trailer and re.search("[1-9]", text[trailer.end() :]):
        if scan.clauses < (scan.declared_clauses or 0):
            scan.refuse(end, "a % ends the formula, but clauses are missing; start a comment with c")
        if scan.clauses + scan.open_clause != scan.declared_clauses:
            _doubt(scan, end, "the numbers after this % may be clauses", "delete them or the %", "to ignore them")
        else:
            scan.warnings.append(f"line {scan.line_at(end)}: ignored everything after the %")
    if scan.declared_clauses is None:
        _refuse_foreign_name(name)
    _settle_count(scan)
    if scan.declared_clauses is None:
        scan.warnings.append(f"no 'p cnf' header; read {scan.clauses:,} clauses, each ended by its 0")
    elif scan.highest > scan.declared_variables:
        scan.warnings.append(f"variable {scan.highest} is above the header's {scan.declared_variables}; widened to it")
    variables = max(scan.highest, scan.declared_variables)
    return Formula(ClauseTable.of(scan.numbers), variables, tuple(scan.warnings))


def _after_chatter(scan: "_Scan") -> int:
    """Return where the formula begins. A program's own text before the header is skipped only if `relaxed`."""
    header = _HEADER.search(scan.text)
    if header is None:
        return 0
    trial = _Scan(scan.text, scan.max_size)
    for line in interruptible(_CONTENT.finditer(scan.text, 0, header.start())):
        try:
            trial.take(line[1], line.start())
        except InputError:
            before = f"before the header on line {scan.line_at(header.start())}"
            if not scan.relaxed:
                remedy = _or_relaxed("delete all that stands before it", "to read from there")
                scan.refuse(line.start(), f"{quoted(line[1])} is no DIMACS, and stands {before}; {remedy}")
            scan.warnings.append(f"ignored everything {before}")
            return header.start()
        if trial.clauses or trial.declared_clauses is not None:  # a formula has begun, so the rest is no chatter
            break
    return 0


def _doubt(scan: "_Scan", place: int, doubt: str, remedy: str, effect: str) -> None:
    """Refuse what has two readings. If the reading is relaxed, go on, and only note it."""
    if not scan.relaxed:
        scan.refuse(place, f"{doubt}; {_or_relaxed(remedy, effect)}")
    scan.warnings.append(f"line {scan.line_at(place)}: {doubt}, but the reading is relaxed")


def _or_relaxed(remedy: str, effect: str) -> str:
    return or_with_option(remedy, "relaxed", f"use {option('relaxed', True, of='read_formula')} {effect}")


def _blocks(text: str, start: int, end: int) -> Iterator[tuple[int, int]]:
    """Cut that part of the text into ranges of whole lines, with a checkpoint before each."""
    while start < end:
        checkpoint()
        block_end = text.find("\n", start + _BLOCK, end) + 1 or end
        yield start, block_end
        start = block_end


def _refuse_oversized(scan: "_Scan", end: int) -> None:
    """Refuse a huge formula early, by a quick count. It may count too few, and reading then counts exactly."""
    if end <= 2 * scan.max_size:
        return
    clauses = literals = 0
    for start, block_end in _blocks(scan.text, 0, end):
        block = scan.text[start:block_end]
        block = block if block.isascii() else block.translate(_LOOK_ALIKES)
        tokens = _NOT_NUMBERS.sub("", block).split(None, scan.max_literals + scan.max_size + 2)
        clauses += (zeros := tokens.count("0"))
        literals += len(tokens) - zeros
        if clauses > max(scan.max_size, MAX_SIZE) + 1:  # one more may be a stray last 0
            raise InputError(scan.past_limit("the number of clauses"))
        scan.check_literals(literals, start)


def _refuse_foreign_name(name: str) -> None:
    for endings, kind in _FOREIGN_ENDINGS.items():
        if re.search(rf"\.(?:{endings}){COMPRESSED}$", name, re.IGNORECASE):
            raise InputError(
                f"its name says that it is {kind}; only plain CNF is supported. If it is that, add a 'p cnf' header"
            )


def _lift() -> str:
    return or_with_option(
        "take a smaller formula", "max_size", f"raise it with {option('max_size', of='read_formula')}"
    )


def _within_size(read: Callable[[int], bytes], max_size: int) -> bytes:
    try:
        return read(_BYTES_PER_CLAUSE * max(max_size, MAX_SIZE))
    except TooLarge as error:
        raise InputError(f"{error}; {_lift()}") from None


@dataclass
class _Scan:
    """What has been read so far. A place is an offset into the text, and becomes a line number only in a message."""

    text: str
    max_size: int
    relaxed: bool = False
    declared_variables: int = 0
    declared_clauses: int | None = None
    numbers: list[int] = field(default_factory=list)  # the literals, and the 0 after each clause
    clauses: int = 0
    empty_clauses: int = 0
    highest: int = 0
    literals: int = 0
    place: int = 0
    first_join: int | None = None  # the first line whose clause goes on with more literals on a later line
    first_empty: int | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def open_clause(self) -> bool:
        return bool(self.numbers and self.numbers[-1])

    def line_at(self, place: int) -> int:
        return self.text.count("\n", 0, place) + 1

    def refuse(self, place: int, cause: str) -> NoReturn:
        if "\0\0" in self.text:
            raise InputError(NOT_TEXT)
        raise InputError(f"line {self.line_at(place)}: {cause}")

    @property
    def max_literals(self) -> int:
        return _LITERALS_PER_CLAUSE * max(self.max_size, MAX_SIZE)

    def check_literals(self, count: int, place: int) -> None:
        if count > self.max_literals:
            self.refuse(place, f"the formula is past the size limit of {self.max_literals:,} literals; {_lift()}")

    def take_plain_block(self, start: int, block_end: int) -> bool:
        """Take many lines at once if none needs its number, and say if so. This saves a tenth on bmc-galileo-8."""
        block = self.text[start:block_end]
        if self.open_clause or not _PLAIN_CLAUSES.fullmatch(block):
            return False
        numbers = list(map(int, interruptible(block.split())))
        ends = numbers.count(0)
        highest = max(self.highest, max(numbers), -min(numbers))
        literals = self.literals + len(numbers) - ends
        if max(highest, self.clauses + ends) > self.max_size or literals > self.max_literals:
            return False
        self.numbers += numbers
        self.clauses += ends
        self.highest = highest
        self.literals = literals
        self.place = start + block.rstrip().rfind("\n") + 1
        return True

    def take(self, line: str, place: int) -> None:
        tokens = line.split() if _PLAIN_LINES.fullmatch(line) else self._tidy(line.split(), place)
        self.literals += len(tokens) - tokens.count("0")
        self.check_literals(self.literals, place)
        if tokens:
            self._add(list(map(int, tokens)), place)

    def _tidy(self, raw: list[str], place: int) -> list[str]:
        """Return the integers on a line that is not in the plainest form. A header or a weight line has none."""
        tokens: list[str] = []
        for token in filter(None, (token.strip(_INVISIBLE).translate(_LOOK_ALIKES) for token in interruptible(raw))):
            if token.lower() == "c" or token.startswith("#"):
                break
            tokens.append(token)
        line = " ".join(tokens[:50]).lower()
        for pattern, cause in _FOREIGN_LINES:
            if pattern.match(line):
                self.refuse(place, cause)
        if kind := other_format(line) or other_format(" ".join(raw[:9])):  # in OPB, # begins no comment
            self.refuse(place, kind)
        if _GRAPH_LINE.match(line):
            self.refuse(place, f"this looks like a graph, not a formula; try {command('solve')}")
        if tokens and tokens[0].lower() == "p":
            self._header(line, place)
            return []
        if _WEIGHT_LINE.fullmatch(line):
            return []
        for token in interruptible(tokens):
            if not _INTEGER.fullmatch(token):
                self.refuse(place, f"{token[:30]!r} is not a literal; DIMACS clauses are integers, ended by 0")
            if len(token) > 100:
                self.refuse(place, self.past_limit("a variable"))
        return tokens

    def _header(self, line: str, place: int) -> None:
        header = re.fullmatch(r"p cnf ([0-9]+) ([0-9]+)", line)
        if header is None:
            self.refuse(place, f"the header must read 'p cnf VARIABLES CLAUSES', not {line[:40]!r}")
        begun = self.clauses or self.open_clause
        if self.declared_clauses is not None or begun:
            if header.groups() == (str(self.declared_variables), str(self.declared_clauses)) and not begun:
                return  # the same header again, before any clause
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
        for number in interruptible(numbers) if len(numbers) > _BLOCK else numbers:
            if not number and not self.open_clause:
                self.empty_clauses += 1
                self.first_empty = place if self.first_empty is None else self.first_empty
            self.numbers.append(number)
            self.clauses += not number
            if self.clauses > self.max_size + 1:  # one more may be a stray last 0
                self.refuse(place, self.past_limit("the number of clauses"))

    def past_limit(self, what: str) -> str:
        return f"{what} is past the size limit of {self.max_size:,}; {_lift()}"


def _settle_count(scan: _Scan) -> None:
    """Hold the clauses against the header. Only a count that agrees can vouch for an odd 0 or a missing one."""
    declared = scan.declared_clauses
    numbers = scan.numbers
    lacks_its_zero = scan.open_clause
    if declared is None and not numbers:
        raise InputError("the file has no 'p cnf' header and no clause")
    if lacks_its_zero and (assumptions := _ASSUMPTIONS.search(scan.text)):
        remedy = "delete them, or make each a clause of its own and count it in the header"
        scan.refuse(assumptions.start(), f"these are a solver's assumptions, which plain CNF does not have; {remedy}")
    if lacks_its_zero:
        numbers.append(0)
    clauses = found = scan.clauses + lacks_its_zero
    while declared is not None and clauses > declared and not any(numbers[-2:]):  # the last clause is empty
        numbers.pop()
        clauses -= 1
    if clauses < found:
        scan.warnings.append(f"line {scan.line_at(scan.place)}: ignored a last 0 beyond the header's count")
    if clauses == declared:
        if lacks_its_zero and scan.text.find("\n", scan.place) < 0:
            doubt = "the file ends in this clause, with no 0 and no line end, so it may be cut off"
            _doubt(scan, scan.place, doubt, "end it with 0 if it is whole", "to read it as it is")
        elif lacks_its_zero:
            scan.warnings.append(f"line {scan.line_at(scan.place)}: kept the last clause, which lacks its 0")
        return
    if clauses > scan.max_size:
        raise InputError(scan.past_limit("the number of clauses"))

    short = declared is not None and clauses < declared
    counts = "there is no header" if declared is None else f"the header says {declared} clauses"
    counts += f" and the file has {clauses}"
    if short and scan.first_join is not None:
        scan.refuse(scan.first_join, f"this line has no 0, {counts}; end every clause with 0")
    if lacks_its_zero:
        scan.refuse(scan.place, f"the last clause has no 0 and may be cut off: {counts}; end it with 0 or remove it")
    if scan.first_empty is not None and scan.empty_clauses > found - clauses:
        scan.refuse(scan.first_empty, f"a lone 0 may be the empty clause or a slip: {counts}; put either right")
    if short and not scan.relaxed:
        raise InputError(f"{counts}, so it looks cut off; {_or_relaxed('fetch it again', 'to read it as it is')}")
    if declared is not None:
        scan.warnings.append(f"{counts}; read them all")
    if scan.first_join is not None:
        doubt = "no 0 here, so this may be one clause over several lines, or two that have lost a 0"
        _doubt(scan, scan.first_join, doubt, "add the 0, or a header with the right count", "to read one clause")


def other_format(line: str) -> str | None:
    """Name the format and the remedy, if the line shows that its file is one of these."""
    words = " ".join(line[:200].lower().split())
    return next((f"this is {kind}" for pattern, kind in _OTHER_FORMATS.items() if re.match(pattern, words)), None)
