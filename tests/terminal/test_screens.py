"""What the commands show on a terminal of 80 columns."""

import fcntl
import os
import pty
import re
import shutil
import struct
import termios
from contextlib import suppress

import pytest
from support import CONTRADICTION, EXAMPLES, ROOT, started

import pathfence as pf


def on_a_terminal(*arguments, **variables):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("HHHH", 24, 80, 0, 0))
    inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "NO_COLOR")}
    environment = inherited | {"TERM": "xterm"} | variables
    with started("pathfence", *arguments, stdout=theirs, stderr=theirs, env=environment, cwd=ROOT):
        os.close(theirs)
        screen = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                screen += chunk
    os.close(ours)
    return screen.decode()


@pytest.mark.parametrize(
    "command",
    [
        "verify examples --optimum --gadget ladder",
        "verify examples --ratio 2",
        "verify examples/pigeons.cnf --optimum --gadget ladder",
        "walk examples/figure2.json",
        "solve examples/figure1.json",
        "campaign --faults",
        "gap --gadget ladder --beta 1/20",
        "paper",
    ],
)
def test_output_fits_80_columns(run, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("COLUMNS", "80")
    output = run(*command.split(), code=int("--ratio" in command)).stdout
    assert 40 < max(map(len, output.splitlines())) <= 80
    assert "\x1b" not in output


def test_a_long_name_is_folded_on_a_terminal_and_whole_in_a_pipe(run, tmp_path, monkeypatch):
    name = "[bold red]a-very-long-name-that-looks-like-markup[:smile:].cnf"
    for file in (name, "b.cnf"):
        shutil.copy(CONTRADICTION, tmp_path / file)
    monkeypatch.delenv("COLUMNS", raising=False)
    assert name in run("verify", tmp_path).stdout
    screen = on_a_terminal("verify", tmp_path, "--optimum")
    assert "[bold" in screen
    assert re.search(r"\x1b\[[0-9;]*32[0-9;]*m", screen)
    assert not re.search(r"\x1b\[[0-9;]*m", on_a_terminal("verify", tmp_path, NO_COLOR="1"))


def test_a_dumb_terminal_gets_no_colour_and_its_pipe_whole_cells(run, monkeypatch):
    assert "\x1b" not in on_a_terminal("verify", EXAMPLES, TERM="dumb")
    monkeypatch.setenv("TERM", "xterm")
    expected = run("paper").stdout
    monkeypatch.setenv("TERM", "dumb")
    assert run("paper").stdout == expected


def test_a_node_that_looks_like_markup_stays_text(run, tmp_path):
    pf.write_graph(pf.TaskGraph.from_edges([("s", "[/red]", 1), ("[/red]", "t", 1)], 1), tmp_path / "g.json")
    assert "-> [/red] -> t" in run("walk", tmp_path / "g.json").stdout


@pytest.mark.long
def test_long_work_shows_how_far_it_is_and_the_time_left():
    screen = on_a_terminal("campaign", "--exhaustive", 3, 3, "--gadget", f"{EXAMPLES / 'tight_gadget.py'}:Tight")
    assert re.search(r"[0-9,]+ of 2,951, 0:[0-9:]+ left", screen)


def test_verify_leaves_out_the_checks_that_do_not_apply(run):
    shown = re.findall(r"^  (\w+) +(?:ok|-) ", run("verify", "-", stdin="p cnf 1 2\n1 0 -1 0\n").stdout, re.M)
    assert shown == ["equivalence", "gap"]


def test_a_long_fraction_has_its_decimal_except_in_json(run):
    text = " ".join(run("prove", "--gadget", "ladder").stdout.split())
    assert (text.count("17471/14500"), text.count("17471/14500 ≈ 1.2048966"), "35/29" in text) == (3, 3, False)
    assert "for 17471/14500 times" in run("prove", "--gadget", "ladder", "--json").rows[0]["reason"]
