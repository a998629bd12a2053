"""When numba is loaded, and what happens where it, or a place for its cache, is missing."""

import signal
from array import array

import pytest
from support import EXAMPLES, python

import pathfence as pf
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
def test_without_numba_a_large_run_works_and_names_the_extra_once(tmp_path, jobs):
    body = f"""
    sys.modules["numba"] = None
    command("verify", small)
    assert pf.verify(large).verdict == "confirmed"
    print("so far, so quiet")
    command("verify", large, other, "--jobs", "{jobs}")
    """
    quiet, _, large = script(body, tmp_path).partition("so far, so quiet")
    assert (quiet.count("[fast]"), large.count("[fast]"), "2 confirmed" in large) == (0, 1, True)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_numba_that_fails_to_import_is_quoted_and_not_called_missing(tmp_path, jobs):
    (tmp_path / "numba.py").write_text("raise ImportError('Numba needs NumPy 1.0 or less')")
    output = script(f'    engine.HUGE = 50; command("verify", large, other, "--jobs", "{jobs}")', tmp_path)
    assert (output.count("needs NumPy 1.0 or less"), "[fast]" in output, "2 confirmed" in output) == (1, False, True)


@pytest.mark.parametrize(
    "broken", ["numba.njit", "numba.extending.register_jitable", "numba.core.event.install_listener"]
)
def test_whatever_fails_inside_numba_the_plain_code_runs(tmp_path, broken):
    body = f"""
    import numba
    engine.HUGE, {broken} = 50, None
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


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_with_an_empty_cache_a_large_run_loads_no_numba_and_names_the_command_once(tmp_path, monkeypatch, jobs):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    body = f"""
    command("verify", small)
    print("so far, so quiet")
    command("verify", large, other, "--jobs", "{jobs}")
    assert "numba" not in sys.modules
    """
    quiet, _, large = script(body, tmp_path).partition("so far, so quiet")
    assert (quiet.count("note"), large.count("`pathfence compile`"), "2 confirmed" in large) == (0, 1, True)


@pytest.mark.long
def test_only_the_command_fills_the_cache_and_it_leaves_no_pass_out(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    work = """
    for gadget in ("paper", "ladder", "tower"):
        command("verify", large, other, "--optimum", "--gadget", gadget, "--certificates", "out")
    for method in ("learn", "approx", "lenient"):
        command("solve", "out/pigeons.graph.json", "--method", method)
    print("numba" in sys.modules)
    """
    script(ONE_PASS + "    assert compiles_one_pass()", tmp_path)
    partly = script(work, tmp_path)
    assert ("`pathfence compile`" in partly, partly.split()[-1]) == (True, "True")
    assert len(list(tmp_path.rglob("*.nbi"))) == 1
    script('    command("compile")', tmp_path)
    assert "note" not in script(work, tmp_path)


@pytest.mark.long
def test_a_cache_that_cannot_be_written_or_read_is_no_error(tmp_path, monkeypatch):
    unwritable = """
    import tempfile
    def refuse(*_, **__):
        raise PermissionError("read-only")
    tempfile.TemporaryFile = refuse  # numba's test of a folder; even a read-only one would let root in
    from reduction.runtime.jit import compiler
    assert not compiler.has_cache() and compiles_one_pass()
    assert pf.verify(large).verdict == "confirmed"
    assert [engine.engine_for(edges, 1).compiled for edges in (10**6, 10**7)] == [False, True]
    try:
        pf.compile_passes()
    except pf.InputError as error:
        print(error)
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert "NUMBA_CACHE_DIR" in script(ONE_PASS + unwritable, tmp_path)
    assert not list(tmp_path.rglob("*.nb?"))

    counting = """
    from reduction.runtime.deadline import listening
    stages = []
    with listening(stages.append):
        assert compiles_one_pass()
    print("compiled" if any(stage and "compiling" in stage.text for stage in stages) else "loaded")
    """
    assert [script(ONE_PASS + counting, tmp_path) for _ in range(2)] == ["compiled\n", "loaded\n"]
    for file in tmp_path.rglob("*.nb?"):
        file.write_bytes(b"damaged")
    assert [script(ONE_PASS + counting, tmp_path) for _ in range(2)] == ["compiled\n", "loaded\n"]


@pytest.mark.long
def test_ctrl_c_and_the_time_limit_stop_a_compilation_and_leave_numba_usable(tmp_path, monkeypatch):
    body = """
    import signal
    from reduction.runtime import deadline
    from reduction.runtime.deadline import listening
    for stop, expected in (
        (lambda: signal.raise_signal(signal.SIGINT), KeyboardInterrupt),
        (lambda: deadline._deadline.set(0), pf.Undecided),
    ):
        steps = []
        def listen(stage):
            if stage and "compiling" in stage.text:
                steps.append(stage)
                if len(steps) == 20:
                    stop()
        try:
            with deadline.time_limit(None), listening(listen):
                compiles_one_pass()
        except expected:
            print(len(steps))
    assert compiles_one_pass()
    """
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert script(ONE_PASS + body, tmp_path).split() == ["20", "20"]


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
