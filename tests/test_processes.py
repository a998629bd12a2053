"""Real processes: signals, crashes, a terminal, and a Dask cluster on loopback."""

import json
import os
import pty
import signal
import socket
import subprocess
import time
from contextlib import ExitStack, suppress
from functools import partial

import distributed
import psutil
import pytest
from support import EXAMPLES, pigeons, started

import pathfence as pf

PATIENCE = 120  # against a hang; no test here measures speed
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
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a job in the background inherits SIG_IGN
    with started("pathfence", "verify", hard_files, "--jobs", jobs, preexec_fn=heed) as process:
        family = psutil.Process(process.pid)
        wait_for(lambda: sum(member.cpu_times().user for member in [family, *family.children()]) > 2)
        children = family.children()
        os.killpg(process.pid, signal.SIGINT)
        _, errors = process.communicate(timeout=PATIENCE)
        assert (process.returncode, errors) == (130, "interrupted: stopped by Ctrl-C\n")
        assert gone(children)


def test_a_campaign_killed_and_resumed_equals_an_unbroken_one(run, tmp_path):
    log = tmp_path / "log"
    with started("pathfence", *CAMPAIGN, "--jobs", 2, "--log", log) as process:
        wait_for(lambda: rows_in(log) > 200)
        workers = psutil.Process(process.pid).children()
        process.kill()
        process.wait()
        wait_for(lambda: gone(workers))
    assert len(workers) == 2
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
    assert b"a.cnf  searching paths" in screen


def test_an_unreachable_scheduler_is_a_clear_error(run):
    with socket.socket() as reserved:  # bound, so that nothing else can answer there, but not listening
        reserved.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{reserved.getsockname()[1]}"
        assert "no Dask scheduler answers" in run(*CAMPAIGN, "--scheduler", address, code=2).stderr


def test_a_dask_campaign_survives_the_loss_of_a_worker(run, tmp_path):
    local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    contact, log = tmp_path / "scheduler.json", tmp_path / "log"
    with ExitStack() as stack:
        stack.enter_context(started("dask", "scheduler", *local, "--port", 0, "--scheduler-file", contact, **quiet))
        wait_for(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        address = json.loads(contact.read_text())["address"]
        worker = "dask", "worker", address, *local, "--nthreads", 1, "--no-nanny"
        workers = [stack.enter_context(started(*worker, **quiet)) for _ in range(2)]
        with distributed.Client(address) as client:
            client.wait_for_workers(2, PATIENCE)

        campaign = stack.enter_context(started("pathfence", *CAMPAIGN, "--scheduler", address, "--log", log))
        wait_for(lambda: rows_in(log) > 200)
        workers[0].kill()
        assert rows_in(log) < 2952
        output, _ = campaign.communicate(timeout=PATIENCE)
        assert [json.loads(output)] == run(*CAMPAIGN, "--jobs", 2).rows

        # The workers run in another folder, and can import neither of these gadgets.
        for gadget in (f"{os.path.relpath(EXAMPLES)}/tight_gadget.py:Tight", "test_gadgets:Boastful"):
            options = "verify", os.path.relpath(EXAMPLES), "--gadget", gadget, "--ratio", "1.05", "--json"
            assert [row["satisfiable"] for row in run(*options, "--scheduler", address).rows] == [False, True, False]
