"""Shares, containers and other programs' output: where people really work, and what they really bring."""

import errno
import io
import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import psutil
import pytest
from support import BIN, CONTRADICTION, FAULTS, FIGURE_2, PATIENCE, generate_as_0_6, pigeons, python, started

import pathfence as pf
from reduction.runtime.errors import Mishap
from reduction.verification import checks


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def refusing(number):
    def refuse(*_, **__):
        raise OSError(number, os.strerror(number))

    return refuse


@pytest.mark.parametrize("command", ["generate --variables 2 -o out", "examples out", "prove --export out"])
def test_a_share_that_refuses_time_stamps_loses_no_work(run, monkeypatch, command):
    monkeypatch.setattr(os, "utime", refusing(errno.EPERM))
    run(*command.split())
    assert os.listdir("out")


@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS])
@pytest.mark.parametrize("command", [["verify", CONTRADICTION], ["campaign", "--exhaustive", 1, 2]])
def test_a_log_goes_on_without_a_lock(run, monkeypatch, command, number):
    monkeypatch.setattr("fcntl.flock", refusing(number))
    assert "warning: log: cannot be locked" in run(*command, "--log", "log").stderr
    assert "confirmed" in Path("log").read_text()


@pytest.mark.parametrize("torn", ["", '{"file": "cut of'])
def test_joined_logs_resume(run, torn):
    run("verify", CONTRADICTION, "--log", "a")
    run("verify", FIGURE_2, "--log", "b")
    run("verify", CONTRADICTION, "--log", "c", "--timeout", 1e-9, code=3)
    Path("all").write_text(joined := torn.join(Path(name).read_text() for name in "abc"))
    assert "2 confirmed" in run("verify", CONTRADICTION, FIGURE_2, "--log", "all").stdout
    assert Path("all").read_text() == joined


def test_joined_logs_of_campaigns_count_each_formula_once_and_must_agree(run):
    for name, beta in (("a", "1/5"), ("b", "1/4")):
        run("campaign", "--exhaustive", 1, 2, "--beta", beta, "--log", name)
    Path("twice").write_text(2 * Path("a").read_text())
    Path("mixed").write_text(Path("a").read_text() + Path("b").read_text())
    arguments = "campaign", "--exhaustive", 1, 2, "--beta", "1/5", "--log"
    assert "3 confirmed" in run(*arguments, "twice").stdout
    assert "line 5 begins a log with other settings: beta" in run(*arguments, "mixed", code=2).stderr


@pytest.mark.parametrize("command", [["verify", CONTRADICTION], ["campaign", "--exhaustive", 1, 1]])
@pytest.mark.parametrize(
    ("error", "is_tried_again"), [(Mishap("no luck"), True), (pf.InputError("process died"), False)]
)
def test_the_kind_of_an_error_and_not_its_text_decides_whether_it_is_tried_again(
    run, monkeypatch, command, error, is_tried_again
):
    def fail(_):
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(checks, "split", fail)
        run(*command, "--log", "log", code=2)
    logged = Path("log").read_text()
    run(*command, "--log", "log", code=0 if is_tried_again else 2)
    Path("older").write_text(logged.replace(', "final": true', "").replace(', "final": false', ""))
    run(*command, "--log", "older", code=2 if is_tried_again else 0)  # there only the words tell


def test_jobs_do_not_fork_beside_other_threads(tmp_path):
    script = """
        import os, threading, pathfence
        class Mine(pathfence.PaperGadget):
            pass
        threading.Thread(target=threading.Event().wait, daemon=True).start()
        os.register_at_fork(before=lambda: print("forked"))
        for _ in range(2):
            print(pathfence.assert_reduction(Mine, exhaustive=(2, 2), jobs=2).confirmed)
    """
    assert python(script, tmp_path) == (0, "36\n36\n")


@pytest.mark.parametrize("command", ["generate --variables 100 --count 1500 -o out", "verify hard.cnf --log out"])
def test_sigterm_ends_a_containers_main_process_as_any_other(command):
    unshare = shutil.which("unshare")
    if not unshare or subprocess.run([unshare, "--pid", "--fork", "true"], capture_output=True).returncode:
        pytest.skip("needs the right to make a namespace for processes")
    Path("hard.cnf").write_text(pigeons(12).to_dimacs())
    with started(unshare, "--pid", "--fork", BIN / "pathfence", *command.split()) as process:
        deadline = time.monotonic() + PATIENCE
        while not (list(Path().glob("out/*/*")) or Path("out").is_file()) and time.monotonic() < deadline:
            time.sleep(0.01)
        psutil.Process(process.pid).children()[0].terminate()
        _, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors, Path("out").is_dir()) == (128 + signal.SIGTERM, "", False)


def test_chatter_before_the_header_is_named_and_skipped_on_request(run):
    file = FAULTS / "log-before-header.cnf"
    refusal = run("verify", file, code=2).stderr
    assert all(words in refusal for words in ("line 1", "the header on line 4", "--relaxed"))
    assert "ignored everything before the header on line 4" in run("verify", file, "--relaxed").stderr
    assert pf.read_formula(file, relaxed=True).clauses == ((1, 2), (-1, 3), (-2, 3))


@pytest.mark.parametrize("chatter", ["% done\n", "42\n7 warnings\n", "sat\n", '{"level": "info"}\n'])
def test_chatter_of_any_kind_adds_no_clause(chatter):
    assert pf.read_formula(io.StringIO(f"{chatter}p cnf 1 1\n1 0\n"), relaxed=True).clauses == ((1,),)


def test_a_formula_before_a_header_is_no_chatter():
    with pytest.raises(pf.InputError, match="line 2: 'oops' is not a literal"):
        pf.read_formula(io.StringIO("1 0\noops\np cnf 1 1\n1 0\n"), relaxed=True)


@pytest.mark.parametrize(
    ("data", "name"),
    [
        (b"(set-logic QF_UF)\n(declare-const a Bool)\n", "SMT-LIB"),
        (b"; made by hand\n\n(declare-fun a () Bool)\n", "SMT-LIB"),
        (b"aag 3 2 0 1 1\n2\n4\n6\n6 2 4\n", "AIGER"),
        (b"aig 3 2 0 1 1\n6\n\x02\x02", "AIGER"),
        (b"* #variable= 2 #constraint= 1\n+1 x1 +1 x2 >= 1 ;\n", "OPB"),
        (b"* mine\nmin: +1 x1 ;\n", "OPB"),
        (b"+1 x1 +1 ~x2 >= 1 ;\n", "OPB"),
        (b"1 x1 2 x2 >= 1;\n", "OPB"),
    ],
)
def test_other_languages_of_formulas_are_refused_by_name(data, name):
    with pytest.raises(pf.InputError, match=f"this is {name}"):
        pf.read_formula(io.BytesIO(data))


@pytest.mark.parametrize(
    ("status", "text", "outcome", "reason"),
    [
        ("unsat", "\nThis problem is infeasible\n", "right", None),
        ("unsat", "Timeout\n", "open", "has no solution: 'timeout'"),
        ("sat", "Integer infeasible - objective value 5.00000000\n", "wrong", "when it is out of time"),
    ],
)
def test_what_lp_solve_and_cbc_say_without_a_solution(status, text, outcome, reason):
    generate_as_0_6("models", variables=2, status=status, seed=1, format="mps", decide=True)
    os.mkdir("said")
    Path("said/instance-0001.out").write_text(text)
    (row,) = pf.score("models/manifest.jsonl", "said")
    assert (row.outcome, row.error) == (outcome, None)
    assert reason in row.reason if reason else row.reason is None


def test_out_of_time_pysat_is_given_the_time_that_it_had():
    result = pf.verify(pigeons(12), timeout=1)
    assert result.satisfiable is None
    assert result.seconds.search <= result.seconds.sat <= result.seconds.total


def test_draw_advises_no_option_that_it_lacks(run, monkeypatch):
    monkeypatch.setitem(pf.prohibit.__kwdefaults__, "max_states", 1)
    refusal = run("draw", FIGURE_2, "--method", "prohibit", "-o", "out.dot", code=2).stderr
    assert ("use penalties instead" in refusal, "--max-states" in refusal) == (True, False)
    assert "--relaxed" not in run("draw", FAULTS / "log-before-header.cnf", "-o", "out.dot", code=2).stderr
    graph = run("reduce", FIGURE_2).stdout
    assert (
        "raise --max-states" in run("solve", "-", "--method", "prohibit", "--max-states", 1, stdin=graph, code=2).stderr
    )
