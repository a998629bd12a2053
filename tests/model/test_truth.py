"""A result with a verdict is true exactly if that verdict is a yes, and an undecided one is neither true nor false."""

import importlib
import pkgutil
from dataclasses import fields, is_dataclass, replace

import pytest
from support import CONTRADICTION, DATA, EXAMPLES, FIGURE_2, pigeons

import pathfence as pf
import reduction
from reduction.model.results import Rows

VERDICT_FIELDS = {"verdict", "outcome", "holds", "motivating", "verified", "passed", "caught", "stopped"}
NO_TIME = 1e-9
FEW = {"exhaustive": (1, 2)}
CHALLENGE = DATA / "v3" / "challenge"


def result_classes():
    modules = [importlib.import_module(one.name) for one in pkgutil.walk_packages(reduction.__path__, "reduction.")]
    members = {member for module in modules for member in vars(module).values() if isinstance(member, type)}
    return {kind for kind in members if is_dataclass(kind) and hasattr(kind, "_repr_html_")}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    """For each class: a yes, a no and an undecided result, or None where the class has no such result."""
    folder = tmp_path_factory.mktemp("evidence")
    graph = pf.figure3()
    hard = pf.reduce(pigeons(3))
    verified = [pf.verify(CONTRADICTION, **options) for options in ({}, {"ratio": 2}, {"timeout": NO_TIME})]
    summaries = [pf.campaign(**FEW, **options) for options in ({}, {"ratio": 2}, {"timeout": NO_TIME})]
    certificate = pf.solve(graph, 5, certify=True).certificate
    pf.verify_files(CONTRADICTION, certificates=folder)
    faults = pf.hunt_faults(exhaustive=(1, 1), beta="1/5", epsilon="1/1000")
    point, added = summaries[0].other_parameters[0], summaries[0].added[0]
    (gap,) = pf.measure_gap(CONTRADICTION, beta="1/5")
    score = pf.score(CHALLENGE / "manifest.jsonl", CHALLENGE / "answers.jsonl")[0]
    claim = pf.paper_claims()[0]
    (tuning,) = pf.tune()
    solve = [{"reward": 6}, {"reward": 1}, {"reward": 5, "timeout": NO_TIME}]
    return [
        verified,
        summaries,
        [verified[0].checks[-1], verified[1].checks[-1], None],
        [point, replace(point, verdict="error"), replace(point, verdict="undecided")],
        [added, replace(added, verdict="refuted"), summaries[2].added[0]],
        [pf.check(graph, certificate), pf.check(graph, certificate, reward=6), None],
        [pf.check_files(folder, **options)[0] for options in ({}, {"reward": 6}, {"timeout": NO_TIME})],
        [next(one for one in faults if one.caught is caught) for caught in (True, False)] + [None],
        [pf.prove(), pf.prove(ratio=2), pf.prove(timeout=NO_TIME)],
        [gap, replace(gap, holds=False), pf.measure_gap(CONTRADICTION, beta="1/5", timeout=NO_TIME)[0]],
        [score, replace(score, outcome="wrong"), replace(score, outcome="open")],
        [claim, replace(claim, holds=False), None],
        [tuning, replace(tuning, bound=None), replace(tuning, bound=None, stopped="out of time")],
        [pf.walk(graph, reward=1000), pf.walk(graph, reward=1), pf.walk(graph)],
        [pf.solve(hard, **options) for options in solve],
        [pf.solve_files(EXAMPLES / "figure3.json", **options)[0] for options in solve],
        [pf.optimize(pf.TaskGraph.from_edges([("s", "t", 0)], "1/2")), None, pf.optimize(hard, timeout=NO_TIME)],
        [pf.prohibit(graph), None, pf.prohibit(hard, timeout=NO_TIME)],
        [pf.compare(graph)[0], None, pf.compare(hard, timeout=NO_TIME)[0]],
    ]


def test_every_result_class_with_a_verdict_keeps_the_rule(samples):
    with_a_verdict = {kind for kind in result_classes() if VERDICT_FIELDS & {one.name for one in fields(kind)}}
    assert with_a_verdict | {pf.Tuning} == {type(yes) for yes, _, _ in samples}
    for yes, no, undecided in samples:
        assert bool(yes) is True, yes
        assert no is None or bool(no) is False, no
        if undecided is not None:
            with pytest.raises(pf.Undecided, match="neither true nor false"):
                bool(undecided)


def test_a_list_is_true_only_if_it_has_rows_and_each_is_true(samples):
    yes, no, undecided = samples[0]
    lists = [], [yes], [yes, yes], [yes, no], [undecided, no]
    assert [bool(Rows(rows)) for rows in lists] == [False, True, True, False, False]
    with pytest.raises(pf.Undecided):
        bool(Rows([yes, undecided]))


def test_the_functions_return_such_lists(tmp_path):
    assert pf.verify_files([CONTRADICTION, FIGURE_2], certificates=tmp_path)
    assert not pf.verify_files([CONTRADICTION, FIGURE_2], ratio=2)
    assert not pf.verify_files([CONTRADICTION, tmp_path / "missing.cnf"])
    assert not pf.verify_files([])
    assert pf.check_files(tmp_path)
    assert not pf.check_files(tmp_path, reward=6)
    assert not pf.solve_files([EXAMPLES / "alice.json", tmp_path / "missing.json"])
    assert not pf.measure_gap(gadget="sample_gadgets:Boastful", beta="1/5")
    assert not pf.hunt_faults(exhaustive=(1, 1))
    assert [proof.verdict for proof in pf.prove_each(beta=["1/5", "1/2"], ratio="1.09")] == ["proved", "refuted"]
    assert not pf.prove_each(beta=["1/5", "1/2"], ratio="1.09")


def test_a_first_row_that_is_false_still_gets_the_folders_warnings(tmp_path):
    (tmp_path / "a.cnf").write_text("1 0\n-1 0\n")
    (tmp_path / ".hidden.cnf").write_text("1 0\n")
    assert "left out" in " ".join(pf.verify_files(tmp_path, ratio=2)[0].warnings)
