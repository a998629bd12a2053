"""Real processes: signals, crashes, a terminal, and a Dask cluster on loopback."""

import asyncio
import inspect
import json
import os
import pty
import shutil
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, closing, contextmanager, suppress
from itertools import count, islice

import distributed
import psutil
import pytest
from support import EXAMPLES, PATIENCE, ROOT, pigeons, python, started

import pathfence as pf
from reduction.commands.batch import Workers, run_batch
from reduction.runtime.deadline import time_limit
from reduction.runtime.workers import cluster as dask_workers
from reduction.runtime.workers.pool import pack, run_on_pool

CAMPAIGN = ["campaign", "--exhaustive", "3", "3", "--json"]


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def gone(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if process.status() != psutil.STATUS_ZOMBIE:
                return False
    return True


def rows_in(log):
    return log.read_bytes().count(b"\n") if log.exists() else 0


@pytest.fixture
def hard_files(tmp_path):
    for name in ("a.cnf", "b.cnf"):
        (tmp_path / name).write_text(pigeons(12).to_dimacs())
    return tmp_path


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_inside_the_sat_solver_leaves_no_process(hard_files, jobs):
    with started("pathfence", "verify", hard_files, "--jobs", jobs) as process:
        family = psutil.Process(process.pid)
        wait_for(lambda: sum(member.cpu_times().user for member in [family, *family.children(True)]) > 2)
        children = family.children(True)
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, errors) == (130, "interrupted: stopped by Ctrl-C\n")
        wait_for(lambda: gone(children))


@pytest.mark.parametrize("ending", ["the time limit", "a killed command", "killed solvers"])
def test_a_long_sat_call_has_a_process_that_never_outlives_the_command(hard_files, ending):
    limit = 5 if ending == "the time limit" else PATIENCE
    with started("pathfence", "verify", hard_files / "a.cnf", "--timeout", limit) as process:
        wait_for(lambda: len(psutil.Process(process.pid).children()) == 2)  # the search's, and the cross-check's
        solvers = psutil.Process(process.pid).children()
        wait_for(lambda: all(solver.cpu_times().user > 0.2 for solver in solvers))
        for victim in {"a killed command": [process], "killed solvers": solvers[::-1]}.get(ending, []):
            with suppress(psutil.NoSuchProcess):
                victim.kill()
        _, errors = process.communicate(timeout=PATIENCE)
        wait_for(lambda: gone(solvers))
    code, cause = {"the time limit": (3, "out of time"), "killed solvers": (2, "process died")}.get(ending, (-9, ""))
    assert (process.returncode, cause in errors) == (code, True)


@pytest.mark.long
def test_a_campaign_killed_and_resumed_equals_an_unbroken_one(run, tmp_path):
    log = tmp_path / "log"
    with started("pathfence", *CAMPAIGN, "--jobs", 2, "--log", log) as process:
        wait_for(lambda: rows_in(log) > 200)
        workers = psutil.Process(process.pid).children()
        process.kill()
        process.wait()
        wait_for(lambda: gone(workers))
    assert len(workers) >= 2
    assert rows_in(log) < 2952
    assert run(*CAMPAIGN, "--jobs", 2, "--log", log).rows == run(*CAMPAIGN, "--jobs", 2).rows
    assert rows_in(log) == 2952


class Crashing(pf.PaperGadget):
    def edges(self, formula, beta, epsilon):
        if formula.clauses == ((1,), (-1,)):
            os.kill(os.getpid(), signal.SIGKILL)
        return super().edges(formula, beta, epsilon)


def test_a_crashed_worker_makes_one_error_row(run):
    summary = pf.campaign(exhaustive=(2, 4), gadget=Crashing, jobs=2)
    assert (summary.errors, summary.confirmed) == (1, 161)
    rows = run("verify", EXAMPLES, "--gadget", "test_processes:Crashing", "--jobs", 2, "--json", code=2).rows
    assert [row["verdict"] for row in rows] == ["error", "confirmed", "confirmed"]


def test_a_formula_whose_worker_is_killed_once_is_tried_again_and_confirmed(run, tmp_path):
    (tmp_path / "mine.py").write_text(f"""
import os, signal, pathfence
class Unlucky(pathfence.PaperGadget):
    def edges(self, formula, beta, epsilon):
        if formula.clauses == ((1,), (-1,)) and not os.path.exists({str(tmp_path / "killed")!r}):
            os.mkdir({str(tmp_path / "killed")!r})
            os.kill(os.getpid(), signal.SIGKILL)
        return super().edges(formula, beta, epsilon)
""")
    rows = run("verify", EXAMPLES, "--gadget", f"{tmp_path / 'mine.py'}:Unlucky", "--jobs", 2, "--json").rows
    assert ((tmp_path / "killed").exists(), [row["verdict"] for row in rows]) == (True, ["confirmed"] * 3)


def test_tasks_are_made_only_as_workers_have_room():
    numbers = count()
    with closing(run_batch(abs, ([number] for number in numbers), Workers(2))) as arrivals:
        assert len(list(islice(arrivals, 10))) == 10
    assert next(numbers) <= 14


def test_progress_shows_on_a_terminal(hard_files):
    ours, theirs = pty.openpty()
    with started("pathfence", "verify", hard_files / "a.cnf", "--timeout", 2, "--json", stderr=theirs) as process:
        os.close(theirs)
        screen = b""
        with suppress(OSError):
            while chunk := os.read(ours, 4096):
                screen += chunk
        assert json.loads(process.stdout.read())["verdict"] == "undecided"
    os.close(ours)
    assert b"a.cnf" in screen
    assert b"searching paths" in screen


@pytest.mark.long
def test_an_unreachable_scheduler_is_a_clear_error(run):
    with socket.socket() as reserved:  # bound, so that nothing else can answer there, but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler answers" in run(*CAMPAIGN, "--scheduler", address, code=2).stderr


@contextmanager
def cluster(folder, *worker_options, workers=2, **options):
    """A scheduler's address, and its workers."""
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": folder} | options
    contact = folder / "scheduler.json"
    with ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", *local, "--port", 0, "--scheduler-file", contact, **quiet))
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = "dask", "worker", address, *local, "--nthreads", 1, *worker_options
        processes = [stack.enter_context(started(*worker, **quiet)) for _ in range(workers)]
        with distributed.Client(address) as client:
            client.wait_for_workers(workers, PATIENCE)
        yield address, processes


@pytest.mark.long
def test_only_the_formula_that_kills_a_dask_worker_is_blamed(run, tmp_path):
    """With one worker, the next formula always waits on it as it dies."""
    (tmp_path / "mine.py").write_text("import os, signal\nimport pathfence as pf\n" + inspect.getsource(Crashing))
    impatient = os.environ | {"DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES": "0"}
    with cluster(tmp_path, workers=1, env=impatient) as (address, _):
        options = "--gadget", f"{tmp_path / 'mine.py'}:Crashing", "--scheduler", address, "--json"
        rows = run("verify", EXAMPLES, *options, code=2).rows
        (tmp_path / "long.cnf").write_text(pigeons(8).to_dimacs())
        run("verify", tmp_path / "long.cnf", "--scheduler", address)  # a worker's task can start a solver's process
    assert [row["verdict"] for row in rows] == ["error", "confirmed", "confirmed"]


@pytest.mark.long
def test_waiting_for_a_dask_worker_leaves_nothing_behind(tmp_path):
    with cluster(tmp_path, "--no-nanny", workers=1) as (address, _):
        pool = dask_workers.Cluster(address)
        with pytest.raises(pf.Undecided), time_limit(3):
            next(run_on_pool(pool, pack(time.sleep), iter([[PATIENCE]])))
        waiting = len(asyncio.all_tasks(pool._client.loop.asyncio_loop))
        pool.close()
    assert waiting < 10


@pytest.mark.long
def test_a_dask_worker_with_another_version_is_named(run, tmp_path):
    for package in ("cnf", "pathfence", "reduction"):
        shutil.copytree(ROOT / package, tmp_path / "other" / package)
    (tmp_path / "other" / "cnf" / "added.py").write_text("VALUE = 1")
    with cluster(tmp_path, "--no-nanny", workers=1, env=os.environ | {"PYTHONPATH": str(tmp_path / "other")}) as found:
        assert "has another version of Pathfence" in run(*CAMPAIGN, "--scheduler", found[0], code=2).stderr


@pytest.mark.long
def test_a_dask_cluster_on_another_python_is_sent_nothing(run, tmp_path, monkeypatch):
    with cluster(tmp_path, "--no-nanny", workers=1) as (address, _):
        monkeypatch.setattr(dask_workers, "_PYTHON", "3.99")
        with monkeypatch.context() as patch:
            for method in ("run", "submit"):
                patch.delattr(distributed.Client, method)
            assert "and this is Python 3.99" in run(*CAMPAIGN, "--scheduler", address, code=2).stderr
        # A worker that joins later escapes that comparison, and makes its own before it loads any code.
        monkeypatch.setattr(dask_workers, "_check_python", lambda *_: None)
        assert "on Python 3.99" in run(*CAMPAIGN, "--scheduler", address, code=2).stderr


@pytest.mark.long
def test_a_dask_campaign_survives_the_loss_of_a_worker(run, tmp_path):
    log = tmp_path / "log"
    with cluster(tmp_path, "--no-nanny") as (address, workers), ExitStack() as stack:
        campaign = stack.enter_context(started("pathfence", *CAMPAIGN, "--scheduler", address, "--log", log))
        wait_for(lambda: rows_in(log) > 200)
        workers[0].kill()
        assert rows_in(log) < 2952
        output, _ = campaign.communicate(timeout=PATIENCE)
        assert [json.loads(output)] == run(*CAMPAIGN, "--jobs", 2).rows

        # The workers run in another folder, and can import neither of these gadgets.
        for gadget in (f"{os.path.relpath(EXAMPLES)}/tight_gadget.py:Tight", "sample_gadgets:Boastful"):
            options = "verify", os.path.relpath(EXAMPLES), "--gadget", gadget, "--ratio", "1.05", "--json"
            assert [row["satisfiable"] for row in run(*options, "--scheduler", address).rows] == [False, True, False]


SPAWNING = """
import threading
import cli, pathfence
print("the script runs")
"""


def test_spawned_workers_need_no_main_guard_and_take_a_gadget_from_anywhere(tmp_path):
    (tmp_path / "hard.cnf").write_text(pigeons(8).to_dimacs())
    shutil.copy(EXAMPLES / "tight_gadget.py", tmp_path)
    script = """
import tight_gadget
class InTheScript(pathfence.PaperGadget): pass
for gadget in (InTheScript, tight_gadget.Tight, "tight_gadget.py:Tight"):
    print(pathfence.campaign(exhaustive=(1, 2), gadget=gadget, jobs=2).confirmed)
del __file__  # as in a notebook
print(pathfence.campaign(exhaustive=(1, 2), gadget=InTheScript, jobs=2).confirmed)
cli.main(["verify", "hard.cnf", "--jobs", "2"])
"""
    code, output = python(SPAWNING + script, tmp_path)
    assert (code, output.splitlines()[:6]) == (0, ["the script runs", "3", "3", "3", "3", "hard.cnf"]), output


def test_a_gadget_that_cannot_travel_to_a_spawned_worker_fails_with_the_cure(tmp_path):
    script = """
class Stuck(pathfence.PaperGadget):
    lock = threading.Lock()
pathfence.campaign(exhaustive=(1, 2), gadget=Stuck, jobs=2)
"""
    assert "file.py:NAME, or run it with one job" in python(SPAWNING + script, tmp_path)[1].splitlines()[-1]
