"""Gadgets that users write."""

import json
from fractions import Fraction as F

import pytest
from sample_gadgets import Boastful
from support import EXAMPLES, FIGURE_2

import pathfence as pf
from cnf.generators import exhaustive

TIGHT = f"{EXAMPLES / 'tight_gadget.py'}:Tight"


def test_doubled_clauses_widen_the_gap_of_the_papers_gadget():
    for formula in exhaustive(2, 4):
        doubled = [clause for clause in formula.clauses for _ in range(2)]
        assert pf.verify(doubled, beta="1/3", epsilon="1e-6", ratio="1.148").verdict == "confirmed"


def test_generate_does_not_take_a_users_claim_on_trust(tmp_path):
    with pytest.raises(pf.InputError, match="fails gap"):
        pf.generate(tmp_path / "out", variables=4, status="unsat", count=3, seed=0, gadget=Boastful)


def test_what_a_gadget_prints_or_drops_goes_to_standard_error(run):
    result = run("campaign", "--exhaustive", 1, 2, "--gadget", "sample_gadgets:Sloppy", "--json")
    assert result.rows[0]["confirmed"] == 3
    assert "debugging" in result.stderr
    assert "dropped 1 node" in result.stderr


def test_the_example_gadget_holds_and_is_certified():
    assert pf.assert_reduction(TIGHT, beta=["1/3", "3/4"], jobs=2).confirmed == 711
    result = pf.verify(EXAMPLES / "pigeons.cnf", gadget=TIGHT, certify=True)
    assert pf.check(result.graph, result.certificate).reward == result.ratio * 3 > F("1.13") * 3


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("def edges(self, *_): return 1 / 0", "ZeroDivisionError at mine.py, line 3"),
        ("def edges(self, *_): raise SystemExit(0)", "SystemExit"),
        ("def edges(self, *_): return [('s', 't', 1), ('t', 's', 1)]", "cycle"),
        ("def edges(self, *_): return [('s', 't', -1)]", "negative"),
        ("def edges(self, *_): return [('a', 't', 1)]", "no node 's'"),
        ("def edges(self, *_): return [('s', 't')]", "(source, target, cost)"),
        ("def assignment(self, *_): return {'1': True}", "`assignment` must give a mapping"),
        ("def penalties(self, *_): return {}", "`penalties` must give triples"),
        ("def ratio(self, *_): return None", "its ratio must be a number"),
        ("def epsilon_bound(self, *_): return 0", "allows no epsilon"),
        ("def edges(", "SyntaxError"),
        ("pass\nMine = 3", "subclass of pathfence.Gadget"),
        ("pass\ndel Mine", "nothing there is named Mine"),
        ("pass\nclass Mine(pathfence.Gadget): pass", "lacks the methods assignment, edges"),
    ],
)
def test_a_broken_gadget_gets_a_clear_error(run, tmp_path, body, cause):
    (tmp_path / "mine.py").write_text(f"import pathfence\nclass Mine(pathfence.PaperGadget):\n    {body}\n")
    error = run("verify", FIGURE_2, "--gadget", f"{tmp_path / 'mine.py'}:Mine", code=2).stderr
    assert cause in error
    assert "mine.py:Mine" in error


def test_no_data_file_loads_code(run, tmp_path):
    (tmp_path / "trap.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    gadget = f"{tmp_path / 'trap.py'}:X"
    graph = json.loads((EXAMPLES / "alice.json").read_text())
    graph["graph"]["gadget"] = gadget
    run("solve", "-", stdin=json.dumps(graph))
    (tmp_path / "log").write_text(
        json.dumps({"format": "pathfence-log", "version": 1, "settings": {"gadget": gadget}}) + "\n"
    )
    run("campaign", "--random", 1, "--log", tmp_path / "log", code=2)
    assert not (tmp_path / "ran").exists()
