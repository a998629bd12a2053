"""When numba is loaded, and what happens where it, or a place for its cache, is missing."""

import signal
from array import array
from types import SimpleNamespace

import pytest
from support import EXAMPLES, python

import pathfence as pf
from cnf.generators import random_formula
from reduction.runtime import deadline
from reduction.runtime.deadline import listening
from reduction.runtime.errors import Undecided
from reduction.runtime.jit import engine

pytest.importorskip("numba")

# With this, a graph of 50 edges counts as large.
PRELUDE = f"""
    import os, sys
    os.environ.pop("PATHFENCE_COMPILE", None)
    import pathfence as pf, cli
    from reduction.runtime.jit import engine
    engine.LARGE = 50
    small, large, other = ({str(EXAMPLES)!r} + f"/{{name}}.cnf" for name in ("contradiction", "figure2", "pigeons"))
    def command(*arguments):
        cli.main(list(arguments), standalone_mode=False)
"""


def script(body, folder):
    code, output = python(PRELUDE + body, folder)
    assert code == 0, output
    return output


def test_small_graphs_and_the_checker_never_import_numba(tmp_path):
    for name in ("figure2", "pigeons"):
        result = pf.verify(EXAMPLES / f"{name}.cnf", certify=True)
        pf.write_graph(result.graph, tmp_path / f"{name}.json")
        pf.write_certificate(result.certificate, tmp_path / f"{name}.evidence")
    body = """
    command("verify", small, "--optimum")
    for name in ("figure2", "pigeons"):
        command("check", f"{name}.json", f"{name}.evidence")
    assert not {"numba", "numpy"} & set(sys.modules)
    """
    assert "note" not in script(body, tmp_path)


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("error", "said", "not_said"),
    [
        ("ModuleNotFoundError(name='numba')", "[fast]", "fails to import"),
        ("ImportError('Numba needs NumPy 1.0 or less')", "needs NumPy 1.0 or less", "[fast]"),
    ],
)
def test_without_a_numba_that_imports_a_large_run_works_and_says_why_once(tmp_path, jobs, error, said, not_said):
    (tmp_path / "numba.py").write_text(f"raise {error}")
    for name in ("a.cnf", "b.cnf"):  # truly large, since a worker does not share our `LARGE`
        (tmp_path / name).write_text(random_formula(8000, 11_000, 0, 0).to_dimacs())
    body = f"""
    command("verify", small)
    assert pf.verify(large).verdict == "confirmed"
    print("so far, so quiet")
    command("verify", "a.cnf", "b.cnf", "--jobs", "{jobs}")
    """
    quiet, _, large = script(body, tmp_path).partition("so far, so quiet")
    assert ("note" in quiet, large.count(said), not_said in large, "2 confirmed" in large) == (False, 1, False, True)


@pytest.mark.parametrize(
    "broken", ["numba.njit", "numba.extending.register_jitable", "numba.core.event.install_listener"]
)
def test_whatever_fails_inside_numba_the_plain_code_runs(tmp_path, broken):
    body = f"""
    import numba
    {broken} = None
    command("verify", large, other)
    """
    output = script(body, tmp_path)
    assert ("2 confirmed" in output, output.count("numba failed")) == (True, 1)


def test_an_unknown_jit_mode_is_refused(run, monkeypatch):
    monkeypatch.setenv("PATHFENCE_COMPILE", "yes")
    assert "auto, always or never" in run("verify", EXAMPLES / "figure2.cnf", code=2).stderr


ONE_PASS = """
    from reduction.routes.edges import _spread
    def compiles_one_pass():
        nodes, lanes = map(engine.COMPILED.indices_of, ([10, 20], [0, 2]))
        return list(_spread(engine.COMPILED, nodes, lanes, 3)) == [10, 16, 20, 26]
"""


@pytest.mark.long
def test_the_first_large_run_compiles_says_so_once_and_is_not_timed_for_that(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    first, second = (script('    command("verify", large, other, "--timeout", "2")', tmp_path) for _ in range(2))
    assert (first.count("note: compiling"), "2 confirmed" in first) == (1, True)
    assert ("note" in second, "2 confirmed" in second) == (False, True)


def test_a_stopped_clock_counts_for_no_limit(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(deadline, "time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr(deadline, "_uncounted_seconds", 0.0)
    with deadline.time_limit(5):
        with deadline.time_limit(2), deadline.clock_stopped():
            now[0] += 100
            deadline.checkpoint()
        assert deadline.seconds_left() == 5
        now[0] += 6
        with pytest.raises(Undecided):
            deadline.checkpoint()


@pytest.mark.long
def test_the_command_leaves_nothing_to_compile(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    work = """
    for gadget in ("paper", "ladder", "tower"):
        command("verify", large, other, "--optimum", "--gadget", gadget, "--certificates", "out")
    for method in ("learn", "approx", "lenient"):
        command("solve", "out/pigeons.graph.json", "--method", method)
    assert "numba" in sys.modules
    """
    script('    command("compile")', tmp_path)
    assert "note" not in script(work, tmp_path)


@pytest.mark.long
def test_a_cache_that_cannot_be_written_or_read_is_no_error(tmp_path, monkeypatch):
    unwritable = """
    import tempfile
    def refuse(*_, **__):
        raise PermissionError("read-only")
    tempfile.TemporaryFile = refuse  # numba's test of a folder; even a read-only one would let root in
    assert pf.verify(large).verdict == "confirmed"
    try:
        pf.compile_passes()
    except pf.InputError as error:
        print(error)
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert "NUMBA_CACHE_DIR" in script(unwritable, tmp_path)
    assert not list(tmp_path.rglob("*.nb?"))

    noting = """
    from reduction.runtime.deadline import taking_notes
    with taking_notes(print):
        assert compiles_one_pass()
    """
    assert ["compiling" in script(ONE_PASS + noting, tmp_path) for _ in range(2)] == [True, False]
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert "NUMBA_CACHE_DIR" in script(ONE_PASS + noting, tmp_path)


@pytest.mark.long
def test_ctrl_c_stops_a_compilation_and_leaves_numba_usable(tmp_path, monkeypatch):
    body = """
    import signal
    from reduction.runtime.deadline import listening
    steps = []
    def listen(stage):
        if stage and "compiling" in stage.text:
            steps.append(stage)
            if len(steps) == 20:
                signal.raise_signal(signal.SIGINT)
    try:
        with listening(listen):
            compiles_one_pass()
    except KeyboardInterrupt:
        print(len(steps))
    assert compiles_one_pass()
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert script(ONE_PASS + body, tmp_path).split() == ["20"]


def link_path(start, end, path, following):
    for at in range(start, end):
        following[path[at]] = path[at + 1]


@pytest.mark.parametrize("which", [engine.PLAIN, engine.COMPILED], ids=["plain", "compiled"])
@pytest.mark.parametrize("stop", [Undecided, KeyboardInterrupt])
def test_a_long_pass_reports_progress_and_stops_between_two_slices(which, stop):
    size = 10 * which.slice_size
    path, following = which.indices_of(range(size + 1)), which.indices(size + 1)

    def listen(_):
        if following[2 * which.slice_size]:
            deadline._deadline.set(0) if stop is Undecided else signal.raise_signal(signal.SIGINT)

    with pytest.raises(stop), deadline.time_limit(None), listening(listen):
        which.forward(link_path, size, path, following)
    assert 3 <= sum(map(bool, following)) / which.slice_size <= 4


def test_compiled_code_checks_every_index():
    for path in ([0, 5, 1], [0, -1, 1], [0, 1]):
        with pytest.raises(IndexError):
            engine.COMPILED.forward(link_path, 2, array("i", path), array("i", [0, 0, 0]))
