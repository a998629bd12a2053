"""Reads a solver's answers: lines of JSON, or a folder of what SMT and MILP solvers have written."""

import os
import re
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from cnf.input_files import InputFile, decode, name_of, unfenced
from reduction.formats.file_access import about, read_data
from reduction.formats.json_data import parse_json, read_json_lines
from reduction.model.numbers import exact, non_negative
from reduction.runtime.errors import InputError, located, quoted

_MAX_SECONDS = Fraction(10**12)  # keeps a float finite
_SAYS_SOMETHING = ("motivating", "path", "penalties", "certificate")
_SMT_ANSWER = re.compile(
    r"(?:\s*+(?:;.*+|success|unsupported|WARNING.*+))*+\s*+(sat|unsat|unknown|timeout|cvc5 interrupted)\b"
)
# HiGHS, SCIP, and GLPK's style, which HiGHS also writes
_STATUS = re.compile(r"^(?:(?:Model|solution) status:?|Status:)\s+(.*)|^(no solution available)", re.MULTILINE)
_NUMBER = r"[-+]?[0-9.]+(?:[eE][-+]?[0-9]+)?"
# A line `name value`, which may have a number before it, or a line of HiGHS's table, which has the name last
_VALUE = re.compile(
    rf"^ *(?:[0-9]+ +)?(?:t_)?x(?P<tail>[0-9]+)_(?P<head>[0-9]+)[ \t*=,]+(?P<value>{_NUMBER})", re.MULTILINE
)
_TABLE_VALUE = re.compile(
    rf"^ *[0-9]+(?: +{_NUMBER}){{2}} +(?P<value>{_NUMBER}) +Integer +x(?P<tail>[0-9]+)_(?P<head>[0-9]+)", re.MULTILINE
)


@dataclass(frozen=True)
class Answer:
    """What a solver says of one instance, and where: in `place`. Its evidence has not been looked at yet.

    A MILP solver gives the `arcs` that it chose, by the model's numbers, and may say that they are `optimal`. `note`
    says why a solver gives nothing, and `error` why its file cannot be understood.
    """

    place: str
    motivating: bool | None = None
    reward: Fraction | None = None
    penalties: object = None
    path: object = None
    certificate: str | None = None
    seconds: float | None = None
    arcs: list[tuple[str, str]] | None = None
    optimal: bool = False
    note: str | None = None
    error: str | None = None


def key_of(file: str) -> str:
    """Return the instance's name: the file's, without its folder and its endings."""
    return re.split(r"[/\\]", file)[-1].partition(".")[0]


def read_answers(source: InputFile, keys: Collection[str], own_files: Collection[str]) -> dict[str, Answer]:
    """Return the answers by their instances' `keys`. A folder may also hold the challenge's `own_files`."""
    answers: dict[str, Answer] = {}

    def add(file: str, answer: Answer) -> None:
        if (key := key_of(file)) not in keys:
            raise InputError(f"the manifest has no instance {quoted(file)}")
        if key in answers:
            raise InputError(f"{quoted(key)} has an answer {answers[key].place} already; keep one")
        answers[key] = answer

    with about(source):
        if os.path.isdir(folder := name_of(source)):
            for name in sorted(os.listdir(folder)):
                path = os.path.realpath(os.path.join(folder, name))
                if not name.startswith(".") and path not in own_files and not os.path.isdir(path):
                    add(name, _read_output(os.path.join(folder, name)))
            if not answers:
                raise InputError(
                    "the folder holds no answer; put in a file for each instance, such as instance-0001.sol"
                )
            return answers
        for number, row in read_json_lines(source):
            with located(f"line {number}"):
                if not isinstance(row.get("file"), str):
                    raise InputError('an answer needs "file", the name of its instance')
                add(row["file"], _from_json(f"on line {number}", row, os.path.dirname(folder)))
    return answers


def _read_output(path: str) -> Answer:
    """Read what a solver wrote for one instance. If that cannot be understood, say why in the answer's `error`."""
    place = f"in {os.path.basename(path)}"
    try:
        with about(path):
            text = unfenced(decode(read_data(path))[0])
            if text.lstrip().startswith("{"):
                return _from_json(place, parse_json(text), os.path.dirname(path))
            return _from_text(place, text)
    except InputError as error:
        return Answer(place, error=str(error))


def _from_text(place: str, text: str) -> Answer:
    if not text.strip():
        return Answer(place, note="the solver wrote nothing")
    if said := _SMT_ANSWER.match(text):
        motivating = {"sat": True, "unsat": False}.get(said[1])
        return Answer(place, motivating, note=f"the solver says {quoted(said[1])}" if motivating is None else None)
    status = next((said[1] or said[2] for said in _STATUS.finditer(text)), "").strip().lower()
    if "infeasible" in status:
        hint = 'if you bounded the reward, answer {"motivating": false}'
        return Answer(place, note=f'the solver says "infeasible", but the model always has a solution; {hint}')
    primal = text.partition("# Dual solution")[0]
    values = [*_VALUE.finditer(primal), *_TABLE_VALUE.finditer(primal)]
    if arcs := [(one["tail"], one["head"]) for one in values if exact(one["value"], "a value") > Fraction(1, 2)]:
        return Answer(place, arcs=arcs, optimal=re.match("(integer )?optimal", status) is not None)
    if status and not re.match("(integer )?optimal", status):
        return Answer(place, note=f"the solver has no solution: {quoted(status)}")
    start = quoted(text.strip().partition("\n")[0])
    raise InputError(
        f"it begins with {start}, and has neither sat or unsat, nor a variable such as x0_1 at the value 1"
    )


def _from_json(place: str, written: dict[str, Any], folder: str) -> Answer:
    if written.get("removed") is not None:
        raise InputError("this answer removes edges, and only penalties can be scored; use another method")
    # Other languages write an absent value as an empty one. But a "yes", or no claim, may need no penalties.
    needs_none = written.get("motivating", True) is True and written.get("penalties") == []
    row = {key: None if value in ("", [], {}) else value for key, value in written.items()}
    if not isinstance(row.get("motivating"), bool | None) or row.keys().isdisjoint(_SAYS_SOMETHING):
        raise InputError(
            'an answer needs "motivating": true, false or null, or else "path", "penalties" or "certificate"'
        )
    certificate, seconds, reward = row.get("certificate"), row.get("seconds"), row.get("reward")
    return Answer(
        place,
        row.get("motivating"),
        None if reward is None else non_negative(reward, '"reward"'),
        [] if needs_none else row.get("penalties"),
        row.get("path"),
        None if certificate is None else _certificate_path(certificate, folder),
        None if seconds is None else float(min(non_negative(seconds, '"seconds"'), _MAX_SECONDS)),
    )


def _certificate_path(written: object, folder: str) -> str:
    """Look beside the answers, and then in the present folder. Answers from Windows have backslashes."""
    if not isinstance(written, str) or "\0" in written:
        raise InputError('"certificate" must be the path of a file')
    paths = [os.path.join(start, name) for name in (written, written.replace("\\", "/")) for start in (folder, "")]
    return os.path.abspath(next(filter(os.path.exists, paths), written))
