"""Exit code 1 means refuted, whatever state the streams and the system's limits are in."""

import os
import shutil
import subprocess

import pytest
from support import BIN, EXAMPLES, PATIENCE


def shell(line):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    environment["PATH"] = f"{BIN}{os.pathsep}{os.environ['PATH']}"
    command = [shutil.which("bash"), "-o", "pipefail", "-c", line]
    return subprocess.run(command, cwd=EXAMPLES, env=environment, capture_output=True, text=True, timeout=PATIENCE)


@pytest.mark.parametrize(
    ("line", "code"),
    [
        ("pathfence verify figure2.cnf 2>&-", 0),
        ("pathfence verify figure2.cnf >&-", 0),
        ("pathfence verify . --jobs 2 <&- >&- 2>&-", 0),
        ("pathfence verify pigeons.cnf --ratio 2 >&- 2>&-", 1),
        ("pathfence verify - <&-", 2),
        ("pathfence solve missing.csv 2>&1 | true", 2),
        ("pathfence 2>&1 | true", 2),
        ("pathfence solve missing.csv 2>/dev/full", 2),
        ("pathfence verify figure2.cnf >/dev/full", 2),
        ("PATHFENCE_DEBUG=1 pathfence --help >/dev/full 2>&1", 2),
        ("pathfence reduce figure2.cnf | true", 141),
    ],
)
def test_streams_that_are_closed_full_or_unread(line, code):
    done = shell(line)
    assert (done.returncode, "Error" in done.stderr) == (code, False), done.stderr


def test_a_dependency_that_fails_to_import(tmp_path):
    (tmp_path / "pysolvers.py").write_text("raise ImportError('wrong architecture')")
    done = shell(f"PYTHONPATH={tmp_path} pathfence verify figure2.cnf")
    assert (done.returncode, "cannot start: wrong architecture" in done.stderr) == (2, True)


def test_more_jobs_than_the_limit_on_open_files_allows():
    done = shell("ulimit -n 32; pathfence campaign --random 400 --seed 0 --jobs 30")
    assert (done.returncode, "too many open files); lower --jobs" in done.stderr) == (2, True), done.stderr
