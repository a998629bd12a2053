import copy
import json
import random
from collections import Counter
from fractions import Fraction as F

import oracles
import pytest
from pysat.solvers import Minisat22
from support import EXAMPLES, lured_graph, pigeons

import pathfence as pf
from cnf.generators import random_formula
from reduction.checker.certificate_format import Rejected
from reduction.checker.drup import check_proof
from reduction.formats import file_access as files


@pytest.fixture(scope="module")
def no():
    return pf.verify(pigeons(4), certify=True)


@pytest.fixture(scope="module")
def yes():
    return pf.verify([[1, 2], [-1]], certify=True)


def rejection(graph, certificate, **changes):
    result = pf.check(graph, certificate | changes)
    assert not result.verified
    return result.reason


def rebuilt(graph, edges):
    return pf.TaskGraph.from_edges(edges, graph.beta, source=graph.source, target=graph.target)


def test_true_certificates_pass_in_any_order_of_the_graph(no, yes):
    for result in (no, yes):
        assert pf.check(result.graph, result.certificate).verified
        assert pf.check(rebuilt(result.graph, reversed(list(result.graph.edges()))), result.certificate).verified


@pytest.mark.parametrize("method", ["learn", "enumerate"])
def test_a_certificate_at_an_unattained_infimum(method):
    graph = pf.figure3()
    certificate = pf.solve(graph, 5, method=method, certify=True).certificate
    assert (pf.check(graph, certificate).verified, certificate["motivating"]) == (True, False)
    rejection(graph, certificate, reward="5." + "0" * 40 + "1")


def test_a_raised_reward(no):
    assert pf.check(no.graph, no.certificate | {"reward": "5.5059"}).verified  # still true, and still proved
    assert rejection(no.graph, no.certificate, reward="5.506").startswith("nogood")


def test_a_lowered_cost(no):
    cheaper = rebuilt(no.graph, ((a, b, 1 if a.startswith("z") else cost) for a, b, cost in no.graph.edges()))
    assert rejection(cheaper, no.certificate).startswith("nogood")


def test_a_satisfiable_graph_of_the_same_shape(no):
    twin = pf.reduce([[abs(literal) for literal in clause] for clause in pigeons(4).clauses])
    assert set(twin.nodes()) == set(no.graph.nodes())
    assert rejection(twin, no.certificate).startswith("nogood")


def test_a_shortened_nogood(no):
    first, *rest = no.certificate["nogoods"]
    for kept in first["assume"]:
        assert rejection(no.graph, no.certificate, nogoods=[first | {"assume": [kept]}, *rest]).startswith("nogood 1:")


def test_a_missing_nogood_or_a_cut_off_proof(no):
    proof = no.certificate["proof"]
    for changes in ({"proof": proof[: len(proof) // 2]}, {"proof": ["0"]}, {"proof": []}, {"nogoods": []}):
        assert rejection(no.graph, no.certificate, **changes).startswith("proof")


def test_forged_penalties(yes):
    penalties = yes.certificate["penalties"]
    for extra, cause in (
        ({"source": "u5", "target": "t", "extra": "-1/2"}, "negative"),
        ({"source": "s", "target": "t", "extra": "1"}, "no edge"),
        ({"source": "s", "target": "nowhere", "extra": "1"}, "no node"),
        (penalties[0], "twice"),
    ):
        assert cause in rejection(yes.graph, yes.certificate, penalties=[*penalties, extra])
    assert rejection(yes.graph, yes.certificate, penalties=[]).startswith("walk")
    assert rejection(yes.graph, yes.certificate, reward="4.999").startswith("walk")


def test_a_claim_about_something_else(no, yes):
    for changes in ({"beta": "1/4"}, {"source": "u1"}, {"target": "u5"}):
        assert rejection(no.graph, no.certificate, **changes).startswith("claim")
    settled = {(result.motivating, reward): pf.check(result.graph, result.certificate, reward=reward).verified
               for result in (no, yes) for reward in (4, 6)}  # fmt: skip
    assert settled == {(False, 4): True, (False, 6): False, (True, 4): False, (True, 6): True}


def test_a_proof_that_deletes_its_way_to_a_false_unit():
    with pytest.raises(Rejected, match="line 2"):
        check_proof([[1], [-1, 2]], ["d -1 2 0", "-2 0", "0"], 2)


def test_the_empty_lemma_needs_a_conflict():
    check_proof([[1], [-1]], ["0"], 1)
    square = [[1, 2], [1, -2], [-1, 2], [-1, -2]]
    check_proof(square, ["1 -1 0", "1 0", "0"], 2)
    for proof in (["0"], ["3 0", "0"]):
        with pytest.raises(Rejected, match="line 1"):
            check_proof(square, proof, 2)


def test_a_long_proof_with_deletions():
    result = pf.verify(random_formula(190, 900, 0, 0), certify=True)
    assert sum(line.startswith("d") for line in result.certificate["proof"]) > 3000
    assert pf.check(result.graph, result.certificate).verified


def claim_another_reward(rng, certificate, optimum):
    certificate["reward"] = str(optimum + rng.choice([0, 1, -1]) * F(1, rng.choice([8, 10**3, 10**12])))


def scale_a_penalty(rng, certificate, optimum):
    if certificate["penalties"]:
        penalty = rng.choice(certificate["penalties"])
        penalty["extra"] = str(F(penalty["extra"]) * F(rng.randint(-1, 4), 3))


def change_the_grid(rng, certificate, optimum):
    certificate["grid"] = str(rng.choice([1, 7, 10**20]))


def invent_a_nogood(rng, certificate, optimum):
    nodes = len(certificate["nodes"])
    assume = rng.sample(range(1, nodes + len(certificate["edges"]) + 1), 2)
    nogood = {"assume": assume, "impossible": min(*assume, nodes), "recompute": list(range(1, nodes + 1))}
    certificate["nogoods"].append(nogood)


def invent_a_lemma(rng, certificate, optimum):
    certificate["proof"].insert(0, f"{rng.choice([1, -1]) * rng.randint(1, len(certificate['nodes']))} 0")


def shorten_a_nogood(rng, certificate, optimum):
    if certificate["nogoods"]:
        part = rng.choice(certificate["nogoods"])[rng.choice(["assume", "recompute"])]
        del part[rng.randint(0, len(part)) :]


def with_one_cost_changed(rng, graph):
    edges = list(graph.edges())
    tail, head, cost = edges.pop(rng.randrange(len(edges)))
    return rebuilt(graph, [*edges, (tail, head, max(0, cost + F(rng.randint(-4, 2), 8)))])


def altered(rng, graph, certificate, optimum):
    """The graph and the certificate, after one to three changes to either."""
    certificate = copy.deepcopy(certificate)
    to_a_no = [change_the_grid, invent_a_nogood, invent_a_lemma, shorten_a_nogood]
    changes = [claim_another_reward, *([scale_a_penalty] if certificate["motivating"] else to_a_no)]
    for _ in range(rng.randint(1, 3)):
        if rng.random() < 1 / 7:
            graph = with_one_cost_changed(rng, graph)
        else:
            rng.choice(changes)(rng, certificate, optimum)
    return graph, certificate


@pytest.mark.long
def test_no_alteration_gets_a_false_claim_accepted():
    rng, seen = random.Random(0), Counter()
    for seed in range(80):
        graph = lured_graph(seed)
        optimum = oracles.infimum(graph)
        for reward in (optimum - F(1, 1000), optimum):
            original = pf.solve(graph, reward, certify=True).certificate
            for _ in range(12):
                other, certificate = altered(rng, graph, original, optimum)
                true = (
                    pf.solve(other, certificate["reward"], method="enumerate").motivating == certificate["motivating"]
                )
                accepted = pf.check(other, certificate).verified
                assert true or not accepted, (seed, certificate)
                seen[certificate["motivating"], true, accepted] += 1
    assert min(seen[claim, true, true] for claim in (True, False) for true in (True, False)) >= 50, seen


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"version": 3}, "upgrade"),
        ({"version": True}, "version"),
        ({"format": "other"}, "not a certificate"),
        ({"motivating": "no"}, "motivating"),
        ({"motivating": True}, "'penalties' is missing"),
        ({"reward": "1e999999999"}, "exponent"),
        ({"grid": "0"}, "grid"),
        ({"grid": "9" * 300_000}, "limit"),
        ({"nodes": [[]]}, "name"),
        ({"edges": [[1]]}, "pair"),
        ({"nogoods": [{"assume": [10**9], "impossible": 1, "recompute": []}]}, "variables from 1"),
        ({"proof": ["1 2"]}, "not DRUP"),
    ],
)
def test_a_malformed_certificate_is_an_error_not_a_rejection(no, changes, cause):
    with pytest.raises(pf.InputError, match=cause):
        pf.check(no.graph, no.certificate | changes)


def test_the_command_and_its_export(run, tmp_path, monkeypatch):
    graph, certificate = tmp_path / "g.graphml", tmp_path / "c.json"
    run("reduce", EXAMPLES / "pigeons.cnf", "-o", graph, "--scramble", 3)
    run("solve", graph, "--certificate", certificate)
    assert "no penalties motivate her" in run("check", graph, certificate, "--export", tmp_path / "out").stdout
    clauses = [list(clause) for clause in pf.read_formula(tmp_path / "out" / "paths.cnf").clauses]
    lines = (tmp_path / "out" / "paths.drup").read_text().splitlines()
    assert lines[-1] == "0"
    with Minisat22(bootstrap_with=clauses) as outsider:
        for lemma in ([int(word) for word in line.split()[:-1]] for line in lines if not line.startswith("d")):
            assert not outsider.propagate([-literal for literal in lemma])[0]
            outsider.add_clause(lemma)

    assert run("check", graph, certificate, "--beta", "1/2", "--json", code=1).rows[0]["verified"] is False
    assert "also the input" in run("solve", graph, "--certificate", graph, code=2).stderr
    for text, cause in (("", "empty"), ("[" * 10**5, "nested"), (json.dumps({"format": 1})[:-1], "line 1")):
        assert cause in run("check", graph, "-", stdin=text, code=2).stderr
    monkeypatch.setattr(files, "MAX_BYTES", 10**6)
    assert "size limit" in run("check", graph, "-", stdin=" " * (10**6 + 1), code=2).stderr


def test_the_command_certifies_the_optimum(run, tmp_path):
    figure, file = EXAMPLES / "figure3.json", tmp_path / "best.json"
    run("solve", figure, "--optimum", "--certificate", file)
    (row,) = run("check", figure, file, "--json").rows
    assert (row["verified"], row["optimum"], row["attained"], json.loads(file.read_text())["version"]) == (
        True,
        "5",
        False,
        2,
    )
    for options in (["--method", "approx"], ["--path", "s,v1,v2,v3,v4,t"]):
        run("solve", figure, *options, "--certificate", file, code=2)


@pytest.mark.parametrize("edges", [[("s", "t", 0)], [("s", "t", 1)], [("s", "a", 0), ("a", "t", 1), ("s", "t", 0)]])
def test_degenerate_optima_are_certified(edges):
    graph = pf.TaskGraph.from_edges(edges, "1/2")
    assert pf.check(graph, pf.optimize(graph, certify=True).certificate).verified


@pytest.mark.long
def test_the_optimum_of_a_public_files_gadget_is_certified(public_files):
    graph = pf.reduce(next(public_files.rglob("uuf100-01.cnf")))
    best = pf.optimize(graph, certify=True)
    result = pf.check(graph, best.certificate)
    assert (result.verified, result.optimum, result.attained) == (True, best.optimum, best.attained)
