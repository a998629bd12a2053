"""The checker by itself, against the rules of docs/theory/certificates.md and against plain enumeration.

`make mutants` runs these tests on many small changes of the checker, and each change must make one of them fail.
"""

import math
import random
from collections import Counter
from fractions import Fraction as F
from functools import cache
from itertools import pairwise, product

import oracles
import pytest
from support import ROOT, lured_graph

import pathfence as pf
from reduction.checker import certificate_rules as check
from reduction.checker.certificate_format import parse
from reduction.checker.distance_bounds import Bounds
from reduction.runtime.deadline import listening
from reduction.runtime.jit.engine import LARGE, PLAIN, engine_for

HAIR = F(1, 10**30)


def rough_graph(seed):
    """Few distinct costs make ties, and many edges make the choice among them matter."""
    rng = random.Random(seed)
    names = ["s", *"abcd", "t"]
    pairs = [(a, b) for at, a in enumerate(names) for b in names[at + 1 :] if b == names[at + 1] or rng.random() < 0.7]
    return pf.TaskGraph.from_edges([(a, b, F(rng.randint(0, 6), 2)) for a, b in pairs], rng.choice(["1/2", "2/5"]))


def uneven_gadget(seed):
    """Here a fence on one node bears on another far before it, and the edges into a node differ in cost."""
    rng = random.Random(seed)
    graph = pf.reduce([[1, -1], [rng.choice([1, -1])], [rng.choice([1, -1])]][: 2 + seed % 2], beta="1/5")
    edges = [(a, b, cost - F(rng.choice([0, 0, 1, 2]), 10) * (a[0] == "v" == b[0])) for a, b, cost in graph.edges()]
    return pf.TaskGraph.from_edges(edges, graph.beta)


def fan(seed):
    """Several edges that she might take, each at another price, beside a cheap lure that must be fenced."""
    rng = random.Random(seed)
    edges = [("s", "x", F(1, 2)), ("x", "lure", 0), ("lure", "t", F(3, 2)), ("far", "near", F(1, 2)), ("near", "t", 1)]
    for way in "abcd":
        edges += [("x", way, F(rng.randint(0, 5), 40)), (way, "far", F(1, 4))]
    return pf.TaskGraph.from_edges(edges, "1/2")


@cache
def cases():
    """Graphs, each with what its paths need, at rewards on and beside those needs."""
    found = []
    lured = (lured_graph(seed, size=6, reach=4) for seed in range(20))
    for graph in (*map(fan, range(4)), *lured, *map(uneven_gadget, range(8)), *map(rough_graph, range(10))):
        paths = oracles.paths(oracles.successors(graph), "s", "t")
        needs = [(path, oracles.algorithm_1(graph, path, HAIR**2)[1]) for path in paths]
        infima = sorted({oracles.algorithm_1(graph, path, 0)[1] for path in paths})
        rewards = [need + nudge for need in infima[:3] for nudge in (0, HAIR, -HAIR)] + [infima[-1] + 1]
        found += [(graph, needs, reward) for reward in rewards if reward >= 0]
    return found


def assumptions(rng, graph, needs):
    """Part of some path, or any nodes at all: (nodes, steps, the node that is to fail, nodes to recompute)."""
    path = [graph.position(name) for name in rng.choice(needs)[0]]
    everything = range(len(graph.names))
    steps = {tail: head for tail, head in pairwise(path) if rng.random() < 0.3}
    nodes = {*steps, *steps.values(), *rng.sample(path if rng.random() < 0.8 else everything, 2)}
    return nodes, steps, rng.choice(sorted(nodes)), [v for v in everything if rng.random() < 0.9]


def test_no_accepted_nogood_excludes_a_motivating_path():
    rng, seen = random.Random(0), Counter()
    for graph, needs, reward in cases():
        below = rng.random() < 0.3
        works = (path for path, need in needs if (need < reward if below else need <= reward))
        good = [[graph.position(name) for name in path] for path in works]
        bounds = Bounds(graph.dag, reward, rng.choice([1, 7, 60**8]), below)
        assert all(head in bounds.usable[tail] for path in good for tail, head in pairwise(path))
        for _ in range(12):
            nodes, steps, node, recompute = assumptions(rng, graph, needs)
            excludes = any(nodes <= set(path) and steps.items() <= set(pairwise(path)) for path in good)
            accepted = bounds.rules_out(nodes, steps, node, recompute)
            assert not (accepted and excludes), (list(graph.edges()), reward, nodes, steps, node)
            seen[accepted, excludes] += bool(good)
    assert min(seen[True, False], seen[False, True]) > 400, seen


def documented_bounds(graph, reward, grid, nodes=(), steps=(), recompute=None):
    """`on` and `low` by the page's formulas, on fractions. A value is a pair (x, whether it is more than x)."""
    beta, unit, steps = graph.beta, math.lcm(grid, graph.dag.scale), dict(steps)
    never, root = (math.inf, True), None if recompute is None else documented_bounds(graph, reward, grid)
    on, free = {}, {}

    def low(v):
        return on[v] if v in nodes and on[v] != never else free[v]

    def theta(cost, rest):
        look = (cost + beta * rest[0], rest[1])
        return look[0] if look <= (beta * reward, False) else None

    for v in reversed(range(len(graph.names))):
        row = {w: F(cost, graph.dag.scale) for w, cost in graph.dag.out[v]}
        if root and v not in recompute:
            on[v], free[v] = root[0][v], root[1][v]
            continue
        through = {w: (cost + low(w)[0], low(w)[1]) for w, cost in row.items()}
        plans = []
        for u, cost in row.items():
            if steps.get(v, u) == u and (look := theta(cost, on[u])) is not None:
                plans.append((cost + on[u][0], on[u][1]))
                fences = {w: F(math.floor((look + (1 - beta) * low(w)[0]) * unit), unit) for w in row if w != u}
                plans += [max(through[w], (fence, True)) for w, fence in fences.items()]
        on[v], free[v] = (min(plans, default=never), min(through.values())) if row else ((0, False),) * 2
    return on, free, theta


@pytest.mark.long
def test_the_checker_accepts_just_the_nogoods_that_the_docs_describe():
    rng = random.Random(1)
    for graph, needs, reward in cases():
        grid = rng.choice([1, 7, 7**30])
        bounds, (on, free, theta) = Bounds(graph.dag, reward, grid), documented_bounds(graph, reward, grid)
        unit = math.lcm(grid, graph.dag.scale)
        assert bounds.low == [(free[v][0] * unit, free[v][1]) for v in sorted(free)]
        assert bounds.on == [None if on[v][0] == math.inf else (on[v][0] * unit, on[v][1]) for v in sorted(on)]
        ways_in = {0: []}
        for v, row in enumerate(graph.dag.out):
            for w, cost in row:
                if v in ways_in and theta(F(cost, graph.dag.scale), on[w]) is not None:
                    ways_in.setdefault(w, []).append(F(cost, graph.dag.scale))
        for _ in range(6 if len(on) < 13 else 20):
            nodes, steps, node, recompute = assumptions(rng, graph, needs)
            new = documented_bounds(graph, reward, grid, nodes, steps, recompute)[0]
            no_way_in = node != 0 and all(theta(cost, new[node]) is None for cost in ways_in.get(node, []))
            expected = no_way_in or any(new[v][0] == math.inf for v in nodes)
            assert bounds.rules_out(nodes, steps, node, recompute) == expected


@pytest.mark.parametrize(("by_a", "by_b", "ruled_out"), [(1, 2, False), (2, 1, False), (2, 2, True)])
def test_one_edge_that_she_can_still_take_into_a_node_is_enough(by_a, by_b, ruled_out):
    """If she goes from x straight to t, an edge into x looks like its cost plus 1, and she accepts 2."""
    into = [("s", "a", 0), ("a", "b", 0), ("a", "x", by_a), ("b", "x", by_b)]
    graph = pf.TaskGraph.from_edges([*into, ("x", "t", 2), ("x", "y", 0), ("y", "t", 0)], "1/2")
    x, t = graph.position("x"), graph.position("t")
    assert Bounds(graph.dag, F(4), 1).rules_out({x, t}, {x: t}, x, [x]) == ruled_out


def test_more_than_a_grid_value_is_within_any_reward_above_it():
    graph = pf.TaskGraph.from_edges([("s", "t", 1)], "1/2")
    for reward, below, expected in ((F(7, 3), False, 2), (F(7, 3), True, 2), (F(2), True, 1)):
        assert Bounds(graph.dag, reward, 1, below).perceived_reward == (expected, True)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("if taken != head:", "if True:"),
        ("sorted(thetas)[:2]", "sorted(thetas)[-2:]"),
        ("= min(cost, self.cheapest_in", "= max(cost, self.cheapest_in"),
        ("on(v) if v in nodes else None", "on(v)"),
    ],
)
def test_the_tests_above_notice_a_planted_fault(monkeypatch, right, wrong):
    source, planted = (ROOT / "reduction" / "checker" / "distance_bounds.py").read_text(), {}
    assert right in source
    exec(source.replace(right, wrong), planted)
    monkeypatch.setitem(globals(), "Bounds", planted["Bounds"])
    with pytest.raises(AssertionError):
        test_the_checker_accepts_just_the_nogoods_that_the_docs_describe()


DIAMOND = pf.TaskGraph.from_edges([("s", "a", 1), ("s", "b", 1), ("a", "t", 1), ("b", "t", 9)], "1/2")
CLAIM = {"format": "pathfence-certificate", "version": 1, "beta": "1/2", "source": "s", "target": "t"}
YES = CLAIM | {"reward": "3", "motivating": True, "penalties": [{"source": "s", "target": "b", "extra": "1"}]}
NO = CLAIM | {"reward": "2", "motivating": False, "grid": "1", "nodes": ["a", "s"], "edges": [], "nogoods": []}
NO |= {"proof": ["0"]}
BEST = {key: value for key, value in (NO | YES).items() if key not in ("reward", "motivating")}
BEST |= {"version": 2, "optimum": "3", "attained": True, "path": ["s", "a", "t"]}


def nogood(assume, impossible, recompute=()):
    return {"nogoods": [{"assume": assume, "impossible": impossible, "recompute": list(recompute)}]}


def outcome(*values):
    names = "verified", "motivating", "beta", "reward", "reason", "optimum", "attained"
    return pf.CheckResult(**dict(zip(names, values)))


def test_what_is_said_of_an_accepted_certificate():
    said = "motivate her for the reward {}, at beta 1/2, from 's' to 't'"
    assert pf.check(DIAMOND, YES, reward=3) == outcome(
        True, True, F(1, 2), 3, "these penalties " + said.format("3 or more")
    )
    assert pf.check(DIAMOND, NO, reward=2) == outcome(
        True, False, F(1, 2), 2, "no penalties " + said.format("2 or less")
    )


def test_a_rejection_is_false():
    assert pf.check(DIAMOND, YES)
    assert not pf.check(DIAMOND, YES | {"reward": 0})


def test_penalties_are_checked_without_compiled_code_at_any_size(monkeypatch):
    engines, simulate = [], check.simulate
    monkeypatch.setattr(check, "simulate", lambda *given: engines.append(engine_for(LARGE, 1)) or simulate(*given))
    assert check.check_certificate(DIAMOND, parse(YES)).verified
    assert engines == [PLAIN]


def test_progress_is_reported():
    stages = []
    with listening(stages.append):
        pf.check(DIAMOND, NO | {"proof": ["d 1 0", "0"]} | nogood([2], 2))
    assert [*filter(None, stages)][1:] == [
        ("deriving bounds", 0, None),
        ("checking nogoods", 1, 1),
        ("checking the proof's lines", 0, 2),
    ]


@pytest.mark.parametrize(
    ("certificate", "asked", "reason"),
    [
        (NO | {"beta": "1/3"}, None, "claim: it is for beta 1/3, and the graph has 1/2"),
        (NO | {"source": "a"}, None, "claim: its source is 'a', and the graph's is 's'"),
        (YES | {"target": 7}, None, "claim: its target is '7', and the graph's is 't'"),
        (NO, "2.1", "claim: its answer at 2 does not settle the reward 21/10"),
        (YES, "2.9", "claim: its answer at 3 does not settle the reward 29/10"),
        (YES | {"reward": "2.9"}, None, "walk: at 's' she needs 3, more than the reward"),
        (YES | {"penalties": [{"source": "a", "target": "t", "extra": 1}]}, None,
         "walk: at 's' she needs 4, more than the reward"),
        (YES | {"penalties": [{"source": "a", "target": "t", "extra": 2}]}, None,
         "walk: at 'a' she needs 6, more than the reward"),
        (YES | {"penalties": [{"source": "s", "target": "t", "extra": 1}]}, None,
         "penalties: a penalty is on no edge: there is no edge 's' -> 't'"),
        (NO | {"nodes": ["x"]}, None, "variables: the graph has no node 'x'"),
        (NO | {"nodes": ["a", "s", "a"]}, None, "variables: a node or an edge is listed twice"),
        (NO | {"nodes": ["a", "s", "a "]}, None, "variables: a node or an edge is listed twice"),
        (NO | {"edges": [[2, 1], [2, 1]]}, None, "variables: a node or an edge is listed twice"),
        (NO | {"edges": [[1, 2]]}, None, "variables: the graph has no edge 'a' -> 's'"),
        (NO | nogood([2], 1), None, "nogood 1: it does not assume 'a', the node that is to fail"),
        (NO | {"reward": "3"} | nogood([1], 1), None, "nogood 1: 'a' still has usable edges in and out"),
        (NO | {"reward": "3"}, None, "proof, line 1: the lemma does not follow by unit propagation"),
        (NO | {"proof": ["4 0", "-5 0"]}, None, "proof, line 2: it uses a variable that stands for no node or edge"),
        (NO | {"proof": ["d 0"]}, None, "proof: it ends before the empty clause, so a path may be left"),
    ],
)  # fmt: skip
def test_each_rejection_names_its_step(certificate, asked, reason):
    claim = certificate["motivating"], F(certificate["beta"]), F(certificate["reward"])
    assert pf.check(DIAMOND, certificate, reward=asked) == outcome(False, *claim, reason)


def test_an_optimum_settles_every_reward():
    said = "the optimum is 3, and is attained, at beta 1/2, from 's' to 't'"
    for asked, motivating in ((None, True), (3, True), (4, True), (2, False)):
        expected = outcome(True, motivating, F(1, 2), asked or 3, said, 3, True)
        assert pf.check(DIAMOND, BEST, reward=asked) == expected
    certificate = pf.optimize(pf.figure3(), certify=True).certificate
    said = "the optimum is 5, and is not attained, at beta 1/5, from 's' to 't'"
    for asked, motivating in ((None, False), (5, False), (5 + HAIR, True)):
        expected = outcome(True, motivating, F(1, 5), asked or 5, said, 5, False)
        assert pf.check(pf.figure3(), certificate, reward=asked) == expected
    exported = []
    check.check_certificate(DIAMOND, parse(BEST), export=lambda *parts: exported.append(parts))
    assert exported == [([[2], [-2]], 4, ["0"])]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"beta": "1/3"}, "claim: it is for beta 1/3, and the graph has 1/2"),
        ({"optimum": "2.9"}, "walk: at 's' she needs 3, more than the reward"),
        ({"optimum": "3.1"}, "proof, line 1: the lemma does not follow by unit propagation"),
        ({"attained": False}, "proof, line 1: the lemma does not follow by unit propagation"),
        ({"attained": False, "optimum": "2.9"}, "path: the edge 's' -> 'a' needs more than the optimum"),
        ({"attained": False, "path": ["s", "b", "t"]}, "path: another edge looks cheaper than the edge 's' -> 'b'"),
        ({"attained": False, "path": ["s", "x", "t"]}, "path: the graph has no node 'x'"),
    ],
)
def test_each_rejection_of_an_optimum_names_its_step(change, reason):
    certificate = BEST | change
    optimum, attained = F(certificate["optimum"]), certificate["attained"]
    expected = outcome(False, attained, F(certificate["beta"]), optimum, reason, optimum, attained)
    assert pf.check(DIAMOND, certificate) == expected


def test_only_the_true_optimum_is_accepted():
    seen = Counter()
    for graph in {id(graph): graph for graph, _, _ in cases()}.values():
        optimum, certificate = oracles.infimum(graph), pf.optimize(graph, certify=True).certificate
        paths = oracles.paths(oracles.successors(graph), "s", "t")
        attained = any(oracles.algorithm_1(graph, path, HAIR)[1] == optimum for path in paths)
        result = pf.check(graph, certificate)
        assert (result.verified, result.optimum, result.attained) == (True, optimum, attained)
        for claimed, flag in product((optimum - HAIR, optimum, optimum + HAIR), (True, False)):
            if claimed >= 0 and (claimed, flag) != (optimum, attained):
                assert not pf.check(graph, certificate | {"optimum": claimed, "attained": flag}).verified
        seen[attained] += 1
    assert min(seen[True], seen[False]) >= 5, seen


def test_the_clauses_are_those_that_the_docs_describe():
    """s, a, b and t are the variables 2, 1, 3 and 5, and the edge from s to b is 4."""
    exported = []
    certificate = NO | {"reward": "11", "nodes": ["a", "s", "b"], "edges": [[2, 3]], "proof": ["1 4 0"]}
    check.check_certificate(DIAMOND, parse(certificate), export=lambda *parts: exported.append(parts))
    assert exported.pop() == ([[2], [-2, 1], [-1, 5], [-4, 3]], 5, ["1 4 0"])
    certificate |= {"reward": "18"}
    check.check_certificate(DIAMOND, parse(certificate), export=lambda *parts: exported.append(parts))
    assert exported.pop()[0] == [[2], [-2, 1, 4], [-1, 5], [-3, 5], [-4, 3]]
    certificate |= {"reward": "3"} | nogood([4, 1], 3)
    check.check_certificate(DIAMOND, parse(certificate), export=lambda *parts: exported.append(parts))
    assert exported.pop()[0][-1] == [-4, -1]


def test_an_assumed_edge_fixes_her_step_and_only_listed_nodes_are_recomputed():
    graph = pf.TaskGraph.from_edges([("s", "a", 1), ("s", "t", 9), ("a", "t", 1)], "1/2")
    certificate = NO | {"reward": "3", "nodes": ["s", "t"], "edges": [[1, 2]]}
    steps = [pf.check(graph, certificate | nogood([3], 1, again)).reason.split()[0] for again in ([1], [])]
    assert steps == ["proof,", "nogood"]


@pytest.mark.parametrize(
    ("certificate", "message"),
    [
        ([], 'not a certificate: it must be a JSON object with "format": "pathfence-certificate"'),
        (NO | {"format": "x"}, 'not a certificate: it must be a JSON object with "format": "pathfence-certificate"'),
        (NO | {"version": 3}, "certificate version '3' is not known, only 1 and 2; upgrade Pathfence"),
        (NO | {"version": 2}, "malformed certificate: 'optimum' is missing"),
        (BEST | {"optimum": -1}, "the optimum is negative: -1"),
        (BEST | {"attained": 1}, "malformed certificate: 'attained' must be of type bool, not '1'"),
        (BEST | {"path": [None]}, "malformed certificate: 'None' is not a node's name"),
        (NO | {"version": 0}, "certificate version '0' is not known, only 1 and 2"),
        (NO | {"version": True}, "the certificate version must be a number, not 'True'"),
        (NO | {"beta": None}, "beta must be a number, not 'None'"),
        (NO | {"reward": -1}, "the reward is negative: -1"),
        (NO | {"source": 1.5}, "malformed certificate: '1.5' is not a node's name"),
        (NO | {"grid": None}, "the grid must be a number, not 'None'"),
        (NO | {"grid": "0"}, "the grid must be a positive integer"),
        (NO | {"grid": "3/2"}, "the grid must be a positive integer"),
        (NO | {"edges": [[1]]}, "an edge must be a pair of node variables"),
        (NO | {"edges": [[1, 3]]}, "malformed certificate: an edge must hold variables from 1 to 2"),
        (NO | {"edges": [7]}, "malformed certificate: an edge must hold variables from 1 to 2"),
        (NO | {"nogoods": [7]}, "malformed certificate: 'assume' is missing"),
        (NO | nogood([0], 1), "malformed certificate: 'assume' must hold variables from 1 to 2"),
        (NO | nogood([True], 1), "malformed certificate: 'assume' must hold variables from 1 to 2"),
        (NO | nogood([1], 3), "malformed certificate: 'impossible' must hold variables from 1 to 2"),
        (NO | nogood([1], 1, [3]), "malformed certificate: 'recompute' must hold variables from 1 to 2"),
        (NO | {"proof": ["0", "1 2"]}, "proof line 2 is not DRUP: '1 2'"),
        (NO | {"proof": [0]}, "proof line 1 is not DRUP: '0'"),
        (YES | {"penalties": [{"source": "s", "target": "a"}]}, "malformed certificate: 'extra' is missing"),
        (
            YES | {"penalties": [{"source": "s", "target": "a", "extra": None}]},
            "a penalty must be a number, not 'None'",
        ),
    ],
)
def test_each_fault_in_the_shape_is_named(certificate, message):
    with pytest.raises(pf.InputError) as error:
        parse(certificate)
    assert str(error.value) == message


def test_a_grid_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(check, "MAX_TABLE_DIGITS", 1200)
    assert pf.check(DIAMOND, NO | {"grid": 2**1002}).verified
    with pytest.raises(pf.InputError, match=r"^the certificate's grid is past the limit for a graph of this size$"):
        pf.check(DIAMOND, NO | {"grid": 2**1003})
