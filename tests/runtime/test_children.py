"""The child processes of CaDiCaL and Graphviz, in environments that are not tidy."""

import os
import platform
import signal
import sys
import sysconfig
import venv
from pathlib import Path

import psutil
import pytest
from support import PATIENCE, ROOT, pigeons, python, started
from test_processes import gone, wait_for


@pytest.fixture
def untidy(tmp_path):
    """Run the command in an environment with a stale .pth file, and with an old `enum` beside PySAT."""
    venv.create(tmp_path / "env")
    packages = next((tmp_path / "env").glob("lib/*/site-packages"))
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        (packages / entry.name).symlink_to(entry)
    (packages / "enum.py").write_text("raise ImportError('this is enum34')")
    (packages / "stale.pth").write_text("import long_since_removed\n")

    def run(*arguments):
        with started(tmp_path / "env/bin/python", ROOT / "cli.py", *arguments, cwd=tmp_path) as process:
            return process.communicate(timeout=PATIENCE)[0]

    return run


def test_an_old_package_does_not_hide_the_standard_library(untidy, tmp_path):
    (tmp_path / "long.cnf").write_text(pigeons(8).to_dimacs())
    assert '"verdict": "confirmed"' in untidy("verify", "long.cnf", "--json")


def test_noise_at_pythons_start_does_not_spoil_a_dot_file(untidy, tmp_path):
    (tmp_path / "plan.dot").write_text("digraph { s -> t [cost=3] }")
    assert "optimum 6" in untidy("solve", "plan.dot", "--beta", "1/2")


def test_a_child_that_dies_is_quoted(tmp_path, monkeypatch, run):
    (tmp_path / "python").write_text("#!/bin/sh\necho 'libstdc++ is too old' >&2\nexit 1\n")
    (tmp_path / "python").chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "python"))
    assert "libstdc++ is too old" in run("verify", "-", stdin=pigeons(8).to_dimacs(), code=2).stderr


def test_ctrl_c_ends_the_workers_solvers_without_the_help_of_linux(tmp_path):
    for name in ("a.cnf", "b.cnf"):
        (tmp_path / name).write_text(pigeons(12).to_dimacs())
    # The children's Python believes that it is on a Mac.
    as_on_a_mac = (
        "import runpy, sys, ctypes; sys.platform = 'darwin'; runpy.run_path(sys.argv.pop(1), None, '__main__')"
    )
    (tmp_path / "python").write_text(
        f'#!/bin/sh\n[ "$1" = -P ] || exec {sys.executable} "$@"\nwhile [ "${{1#-}}" != "$1" ]; do shift; done\n'
        f'exec {sys.executable} -c "{as_on_a_mac}" "$@"\n'
    )
    (tmp_path / "python").chmod(0o755)
    script = f"import cli, sys; sys.executable = '{tmp_path}/python'; cli.main(['verify', '.', '--jobs', '2'])"
    with started("python", "-c", script, cwd=tmp_path) as process:
        command = psutil.Process(process.pid)
        wait_for(lambda: len(command.children(True)) - len(command.children()) == 4)
        family = command.children(True)
        solvers = [member for member in family if member.ppid() != process.pid]
        wait_for(lambda: all(solver.cpu_times().user > 0.3 for solver in solvers))
        os.killpg(process.pid, signal.SIGINT)
        assert process.wait(PATIENCE) == 130
        psutil.wait_procs(family, timeout=5)
        assert gone(family)


def test_a_solver_with_a_proof_leaves_no_c_stream_open(tmp_path):
    script = """
    import ctypes, pathfence

    def open_streams():
        c = ctypes.CDLL(None)
        c._IO_iter_begin.restype = c._IO_iter_next.restype = ctypes.c_void_p
        count, stream = 0, c._IO_iter_begin()
        while stream:
            count, stream = count + 1, c._IO_iter_next(ctypes.c_void_p(stream))
        return count

    before = open_streams()
    for _ in range(20):
        pathfence.verify([[1, 2], [-1, 2], [1, -2], [-1, -2]], certify=True)
    print(open_streams() - before)
    """
    if platform.libc_ver()[0] != "glibc":
        pytest.skip("only glibc lists its open streams")
    assert python(script, tmp_path) == (0, "0\n")
