"""A time limit covers reading too, and an oversized input is refused before it is read in full."""

import json
import os
import subprocess

import pytest
from support import EXAMPLES, FIGURE_2, PATIENCE, started

import pathfence as pf
from cnf import dimacs
from cnf.cross_check import find_model
from cnf.split import extend, split
from reduction.checker.distance_bounds import Bounds
from reduction.runtime import deadline as clock
from reduction.runtime import signals as ctrl_c


@pytest.mark.parametrize(
    "command", [["verify", "-"], ["solve", "-"], ["check", "-", "c"], ["draw", "-", "-o", "x.svg"], ["gap", "-"]]
)
def test_a_pipe_that_never_ends_runs_out_of_time(tmp_path, command):
    with started("pathfence", *command, "--timeout", 0.1, stdin=subprocess.PIPE, cwd=tmp_path) as process:
        assert process.wait(PATIENCE) == 3
        assert "out of time" in process.stderr.read()


def test_solve_prints_its_keys_when_reading_runs_out_of_time(run, monkeypatch):
    monkeypatch.setattr(clock, "GRACE_SECONDS", 0)
    (row,) = run("solve", EXAMPLES / "alice.json", "--timeout", "1e-9", "--json", code=3).rows
    assert (row["motivating"], row["optimum"], row["stopped"]) == (None, None, "out of time; raise --timeout")
    assert pf.optimize(pf.alice(), timeout=1e-9).stopped


def test_a_named_pipe_runs_out_of_time_in_python_too(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with open(os.open(tmp_path / "pipe", os.O_RDWR), "wb"):
        assert pf.verify(tmp_path / "pipe", timeout=0.1).verdict == "undecided"


def test_the_command_stops_a_gadget_that_never_returns(tmp_path):
    (tmp_path / "g.py").write_text(
        "import pathfence\nclass G(pathfence.PaperGadget):\n def edges(*_):\n  while 1: pass"
    )
    with started(
        "pathfence", "verify", FIGURE_2, "--gadget", "g.py:G", "--timeout", 0.1, "--json", cwd=tmp_path
    ) as run:
        assert json.loads(run.communicate(timeout=PATIENCE)[0])["verdict"] == "undecided"


def test_check_looks_at_the_clock_after_every_nogood(monkeypatch):
    result = pf.verify([[1], [-1]], certify=True)
    calls, real = [], Bounds.rules_out

    def slow(*arguments):
        calls.append(arguments)
        monkeypatch.setattr(clock.time, "monotonic", lambda: float("inf"))
        return real(*arguments)

    monkeypatch.setattr(Bounds, "rules_out", slow)
    with pytest.raises(pf.Undecided):
        pf.check(result.graph, result.certificate | {"nogoods": result.certificate["nogoods"] * 50}, timeout=1000)
    assert len(calls) == 1


@pytest.mark.parametrize("kind", [ValueError, KeyboardInterrupt, SystemExit])
def test_work_that_is_shielded_on_another_thread_raises_in_its_caller(monkeypatch, kind):
    def work():
        raise kind

    monkeypatch.setattr(ctrl_c, "_is_only_thread", lambda: False)
    with pytest.raises(kind):
        ctrl_c.defer_sigint(work)


def test_splitting_and_the_cross_check_look_at_the_clock_as_they_go(monkeypatch):
    formula = pf.Formula.of([[1, 3]] * 10_000)
    pieces, looks = split(formula), []
    monkeypatch.setattr(clock, "_check_time", lambda: looks.append(1))
    for work in (lambda: split(formula), lambda: find_model(formula), lambda: extend(pieces, [1, 3])):
        looks.clear()
        work()
        assert len(looks) > 1


@pytest.mark.parametrize("line", ["1\n", "1 0\r\n", "1\t0 \n", "−1 0 c\n", "1 0 ", "0\n", "1 2 3 4 5 6 7 8 9 0\n"])
def test_too_many_clauses_or_literals_are_refused_before_any_is_parsed(monkeypatch, line):
    monkeypatch.setattr(dimacs, "MAX_SIZE", 1000)
    monkeypatch.setattr(dimacs._Scan, "take", None)
    with pytest.raises(pf.InputError, match="size limit"):
        dimacs.parse_dimacs(
            (line * (5001 if line == "1\n" else 900 if len(line) > 10 else 1002)).encode(), max_size=1000
        )
