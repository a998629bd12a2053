"""CaDiCaL's proof goes through a temporary file, which must harm no other file and lose no line unnoticed."""

import resource
from functools import partial

import pytest
from support import PATIENCE, pigeons, python, started

import pathfence as pf

WAYS_OUT = {
    "an answer": "pf.verify(random_formula(60, 230, 0, 0), certify=True).verdict",
    "a time limit": "pf.verify('hard.cnf', certify=True, timeout=0.5).verdict",
    "Ctrl-C": "stopped_by(KeyboardInterrupt)",
    "an error": "stopped_by(RuntimeError)",
}


@pytest.mark.parametrize("way_out", WAYS_OUT)
def test_no_way_out_of_a_search_writes_into_another_file(tmp_path, way_out):
    (tmp_path / "hard.cnf").write_text(pigeons(12).to_dimacs())
    script = f"""
        import gc, os
        import pathfence as pf
        from cnf.generators import random_formula
        from pysat.solvers import Cadical195

        def stopped_by(kind):
            def solve(self, *arguments, real=Cadical195.solve_limited):
                real(self, *arguments)
                raise kind
            Cadical195.solve_limited = solve
            try:
                pf.solve(pf.reduce("hard.cnf"), certify=True)
            except kind:
                return "stopped"

        print({WAYS_OUT[way_out]})
        gc.collect()
        for number in range(8):
            os.open(f"{{number}}.empty", os.O_WRONLY | os.O_CREAT)
    """
    assert python(script, tmp_path)[1].strip() in ("confirmed", "undecided", "stopped")
    assert [path.read_bytes() for path in tmp_path.glob("*.empty")] == [b""] * 8


@pytest.mark.parametrize("kilobytes", [1, 50])
def test_a_proof_that_cannot_be_written_is_an_error(tmp_path, kilobytes):
    pf.write_graph(pf.reduce(pigeons(8)), tmp_path / "g.json")
    limit = partial(resource.setrlimit, resource.RLIMIT_FSIZE, (1024 * kilobytes,) * 2)
    with started("pathfence", "solve", "g.json", "--certificate", "/dev/stdout", cwd=tmp_path, preexec_fn=limit) as run:
        output, errors = run.communicate(timeout=PATIENCE)
    assert (run.returncode, output) == (2, "")
    assert "the proof could not be written" in errors
    assert "file too large" in errors
