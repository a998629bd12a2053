"""Finds a solver's answer for each instance: in lines of JSON, or in a folder of what solvers have written."""

import json
import os
import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import chain
from typing import Any

from cnf.input_files import InputFile, decode, name_of, unfenced
from reduction.commands.generate.instance import TAG_DIGITS
from reduction.commands.score.solver_files import (
    MilpSolution,
    Status,
    looks_like_a_log,
    read_solver_file,
    without_times,
)
from reduction.formats.file_access import about, read_data
from reduction.formats.json_data import parse_json, read_json_lines
from reduction.formats.result_table import holds_result_table
from reduction.model.numbers import non_negative
from reduction.runtime.errors import InputError, located, quoted

_MAX_SECONDS = Fraction(10**12)  # keeps a float finite
_NOTHING = "the solver wrote nothing"
_SAYS_SOMETHING = ("motivating", "path", "penalties", "certificate")
# pandas writes true and false as numbers once a column holds a null. `parse_json` leaves a decimal as text.
_TRUTH_VALUES = {"true": True, "1": True, '"1.0"': True, "false": False, "0": False, '"0.0"': False, "null": None}
_INSTANCE = re.compile(rf"instance-[0-9]{{4,}}+(?P<tag>-[0-9a-f]{{{TAG_DIGITS}}}(?![0-9a-z]))?")
_OUT_OF_TIME = re.compile("time", re.IGNORECASE)
_LOG_NAME = re.compile(r"\.log(?:\.|$)", re.IGNORECASE)


@dataclass(frozen=True)
class Answer:
    """What a solver says of one instance, and where: in `place`. Its evidence has not been looked at yet.

    A MILP solver's file is in `milp`. `note` says why a solver gives nothing, and `error` why its file cannot be
    understood. A file `is_aside` if it is empty or a log, so that another file of the same instance goes before it.
    """

    place: str
    motivating: bool | None = None
    reward: Fraction | None = None
    penalties: object = None
    path: object = None
    certificate: str | None = None
    seconds: float | None = None
    milp: MilpSolution | None = None
    note: str | None = None
    error: str | None = None
    is_aside: bool = False

    def why_open(self) -> str:
        """Say why this answer gives no yes or no: "out of time", "missing", or else "not settled"."""
        if _OUT_OF_TIME.search(f"{self.note or ''} {self.milp.words if self.milp else ''}"):
            return "out of time"
        return "missing" if not self.place or self.note == _NOTHING else "not settled"

    def has_evidence(self) -> bool:
        """Whether the answer holds anything to check: a path, a solution's edges, penalties or a certificate."""
        has_arcs = self.milp is not None and bool(self.milp.arcs) and not self.milp.fractional
        return has_arcs or any(piece is not None for piece in (self.penalties, self.path, self.certificate))


@dataclass
class Answers:
    """The answers that were `given` as lines of JSON, or else each instance's `files`, which are read on demand."""

    given: dict[str, Answer] = field(default_factory=dict)
    files: dict[str, list[str]] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)

    def files_read(self) -> Iterator[str]:
        """Yield each file of the answers' folder that is read, and each certificate that an answer names."""
        paths = list(chain.from_iterable(self.files.values()))
        yield from paths
        for answer in chain(self.given.values(), map(_read_file, paths)):
            if answer.certificate:
                yield answer.certificate

    def read(self, key: str, warnings: list[str]) -> Answer:
        """Return the answer for one instance. Add a warning for each of its files that is passed over."""
        if key not in self.files:
            return self.given.get(key, Answer(""))
        by_path = {path: _read_file(path) for path in self.files[key]}
        serious = [answer for answer in by_path.values() if not answer.is_aside]
        understood = [answer for answer in serious if not answer.error]
        if len(understood) > 1:
            raise InputError(
                f"{quoted(key)} has an answer {understood[0].place} and one {understood[1].place}; keep one"
            )
        chosen = (understood or serious or sorted(by_path.values(), key=lambda answer: bool(answer.error)))[0]
        warnings += [_passed_over(path) for path, answer in by_path.items() if answer is not chosen]
        return chosen


def key_of(file: str) -> str:
    """Return the instance's name, from anywhere in the file's own. If it has none, return that without its endings."""
    name = re.split(r"[/\\]", file)[-1]
    found = _INSTANCE.search(name)
    return found[0] if found else name.partition(".")[0]


def has_a_tag(file: str) -> bool:
    """Say whether the instance's name in this file's name tells its challenge from others."""
    found = _INSTANCE.search(key_of(file))
    return bool(found and found["tag"])


def _stranger(file: str) -> InputError:
    """Return the error for an answer whose instance is not in the manifest."""
    if has_a_tag(file):
        return InputError(f"{quoted(key_of(file))} belongs to another challenge; score it with its own manifest")
    return InputError(f"the manifest has no instance {quoted(file)}; put the instance's whole name into the answer's")


def find_answers(source: InputFile, keys: Collection[str], own_files: Collection[str]) -> Answers:
    """Find the answers for the instances with these `keys`. A folder may also hold the challenge's `own_files`."""
    with about(source):
        if os.path.isdir(folder := name_of(source)):
            return _in_folder(folder, keys, own_files)
        if key_of(folder) in keys and os.path.isfile(folder) and not _read_text(folder).lstrip().startswith("{"):
            raise InputError("is named for one instance; give the folder that holds such a file for each")
        answers = Answers()
        for number, row in read_json_lines(source):
            with located(f"line {number}"):
                if not isinstance(row.get("file"), str):
                    raise InputError('an answer needs "file", the name of its instance')
                if (key := key_of(row["file"])) not in keys:
                    raise _stranger(row["file"])
                if key in answers.given:
                    raise InputError(f"{quoted(key)} has an answer {answers.given[key].place} already; keep one")
                answers.given[key] = _from_json(f"on line {number}", row, os.path.dirname(folder))
        if not answers.given:
            raise InputError("holds no answer")
        return answers


def _in_folder(folder: str, keys: Collection[str], own_files: Collection[str]) -> Answers:
    """Match each file in the folder to its instance by name. Pass over logs, and refuse any other stranger."""
    files = defaultdict(list)
    warnings = []
    for name in sorted(os.listdir(folder)):
        path = os.path.join(folder, name)
        if name.startswith(".") or os.path.realpath(path) in own_files or os.path.isdir(path):
            continue
        if holds_result_table(path):  # an earlier run's
            continue
        if key_of(name) in keys:
            files[key_of(name)].append(path)
        elif not _INSTANCE.search(name) and _read_file(path).is_aside:
            warnings.append(_passed_over(path))
        else:
            raise _stranger(name)
    if not files:
        raise InputError("the folder holds no answer; put in a file for each instance, with its name")
    return Answers(files=dict(files), warnings=warnings)


def _passed_over(path: str) -> str:
    """Return the warning for a file that was not read as an answer."""
    return f"{path}: was passed over, since it seems to be a log, or holds no answer"


def _read_file(path: str) -> Answer:
    """Read what a solver wrote for one instance. If that cannot be understood, say why in the answer's `error`."""
    place = f"in {os.path.basename(path)}"
    text = ""
    try:
        with about(path):
            text = _read_text(path)
            answer = _from_text(place, text, path)
    except InputError as error:
        answer = Answer(place, error=str(error))
    is_log = _LOG_NAME.search(os.path.basename(path)) or looks_like_a_log(text)
    return replace(answer, is_aside=True) if is_log else answer


def _read_text(path: str) -> str:
    return unfenced(decode(read_data(path), errors="replace"))


def _from_text(place: str, text: str, path: str) -> Answer:
    """Read one instance's answer from the text of that file: JSON, a line of status, or a MILP solution."""
    if not text.strip():
        return Answer(place, note=_NOTHING, is_aside=True)
    if text.lstrip().startswith("{"):
        written = parse_json(text)
        if "SolutionInfo" in written:
            raise InputError(
                "it seems to be Gurobi's solution in JSON. To get lines of `name value`, write a .sol file"
            )
        if written.get("format") == "pathfence-certificate":  # it is its own evidence
            written["certificate"] = os.path.abspath(path)
        return _from_json(place, written, os.path.dirname(path))
    text, seconds = without_times(text)
    match read_solver_file(text):
        case Status(motivating=None, words=words):
            return Answer(place, note=f"the solver says {quoted(words)}", seconds=seconds)
        case Status(motivating=motivating):
            return Answer(place, motivating=motivating, seconds=seconds)
        case solution:
            return Answer(place, milp=solution, seconds=seconds)


def _from_json(place: str, written: dict[str, Any], folder: str) -> Answer:
    """Read an answer from a JSON object. The name of its certificate is taken as relative to `folder`."""
    if written.get("removed") is not None:
        raise InputError("this answer removes edges, and only penalties can be scored; use another method")
    # Other languages write an absent value as an empty one.
    row = {key: None if value in ("", [], {}) else value for key, value in written.items()}
    if row.keys().isdisjoint(_SAYS_SOMETHING):
        raise InputError(
            'an answer needs "motivating": true, false or null, or else "path", "penalties" or "certificate"'
        )
    motivating = _truth_value(row.get("motivating"))
    # But a "yes", or an answer with no claim, may really need no penalties.
    needs_none = written.get("penalties") == [] and (motivating or "motivating" not in row)
    reward = row.get("reward")
    certificate = row.get("certificate")
    seconds = row.get("seconds")
    return Answer(
        place,
        motivating=motivating,
        reward=None if reward is None else non_negative(reward, '"reward"'),
        penalties=[] if needs_none else row.get("penalties"),
        path=row.get("path"),
        certificate=None if certificate is None else _certificate_path(certificate, folder),
        seconds=None if seconds is None else float(min(non_negative(seconds, '"seconds"'), _MAX_SECONDS)),
        note=f"the solver has stopped: {quoted(row['stopped'])}" if row.get("stopped") else None,
    )


def _truth_value(written: object) -> bool | None:
    """Read the key "motivating", also where another tool has written it as a number."""
    if json.dumps(written) not in _TRUTH_VALUES:
        raise InputError(f'"motivating" must be true, false or null, not {quoted(written)}')
    return _TRUTH_VALUES[json.dumps(written)]


def _certificate_path(written: object, folder: str) -> str:
    """Look beside the answers, and then in the present folder. Answers from Windows have backslashes."""
    if not isinstance(written, str) or "\0" in written:
        raise InputError(f'"certificate" must be the path of a file, not {quoted(written)}')
    paths = [os.path.join(start, name) for name in (written, written.replace("\\", "/")) for start in (folder, "")]
    return os.path.abspath(next(filter(os.path.exists, paths), written))
