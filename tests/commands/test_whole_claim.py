"""A gadget is tested at other β and ε too, and a failure's reason leads to the slip."""

import subprocess
from fractions import Fraction as F

import pytest
from support import BIN, EXAMPLES, ROOT, python

import pathfence as pf
from reduction.verification import counterexample

FEW = {"exhaustive": (1, 2)}
ELSEWHERE = ["DeadEndNineFifths", "RatioHeadline", "TheoremTwoEpsilon", "RouteTwoEpsilon", "CacheIgnoresParameters"]
LEADS = {
    "ForwardFourth": ["u2 -> w1_T -> u3", "`assignment` returns {1: True}", "s -> v1_1 looks like 0.4086 +"],
    "ShortcutToTrueSide": ["leads to the wrong node", "she plans v1_1 -> w1_T", "For forward:"],
    "OneDigitBack": ["w10_T", "returns {1: True}; the formula has no variable 1", "The two maps do not fit"],
    "RemembersLastFormula": ["seems to keep state between calls"],
    "VariablesOneToM": ["`edges` names w2_F, but no path"],
    "SameColumnOnly": ["- from v1_2: w2_F (1), v2_2 (1.1012)", "lacks an edge"],
    "RatioCubed": ["The claimed ratio 1.1024 is too high", "measures 1.1012"],
}


@pytest.fixture
def slip(tmp_path):
    """Name a gadget in a copy of slips.py that no other test has loaded, since some keep state."""
    (file := tmp_path / "slips.py").write_bytes((ROOT / "tests" / "slips.py").read_bytes())
    return lambda name: f"{file}:{name}"


def points(summary):
    return [(row.beta, row.epsilon) for row in summary.other_parameters]


@pytest.mark.parametrize("name", ELSEWHERE)
def test_a_slip_at_other_parameters_fails_the_test(slip, name):
    summary = pf.campaign(gadget=slip(name), **FEW)
    assert (summary.passed, summary.confirmed, summary.counterexample) == (False, 3, None)
    replays = [row.replay for row in summary.other_parameters if row.verdict == "refuted"]
    if name == "CacheIgnoresParameters":
        assert set(replays) == {None}
    else:
        replayed = subprocess.run(replays[0], shell=True, env={"PATH": f"{BIN}:/bin"}, capture_output=True)
        assert replayed.returncode == 1


def test_only_no_strict_leaves_the_other_points_out(run, slip):
    arguments = "campaign", "--exhaustive", 1, 2, "--gadget", slip("RouteTwoEpsilon"), "--beta", "1/5", "--json"
    (summary,) = run(*arguments, code=1).rows
    assert run(*arguments, "--strict", code=1).rows == [summary]
    row = summary["other_parameters"][-1]
    assert list(row) == ["beta", "epsilon", "verdict", "ratio", "counterexample", "why", "replay"]
    assert (row["verdict"], summary["refuted"], summary["passed"]) == ("refuted", 0, False)
    assert run(*arguments, "--no-strict").rows[0]["other_parameters"] == []
    with pytest.raises(AssertionError, match=r"(?s)The claim fails at beta 1/5.*p cnf.*narrow its claim"):
        pf.assert_reduction(slip("RouteTwoEpsilon"), beta="1/5", **FEW)
    assert pf.assert_reduction(slip("RouteTwoEpsilon"), strict=False, **FEW)


@pytest.mark.parametrize(
    "name", ["Plain", "Route", "paper", "ladder", "tower", "my_route.py:Mine", "tight_gadget.py:Tight"]
)
def test_right_gadgets_pass_on_both_sides_of_their_default(slip, name):
    gadget = slip(name) if name.istitle() else f"{EXAMPLES / name}" if ":" in name else name
    summary = pf.assert_reduction(gadget, **FEW)
    betas = [beta for beta, _ in points(summary)]
    assert min(betas) < summary.betas[0] < max(betas)


def test_what_tune_writes_claims_only_its_own_beta(tmp_path):
    (row,) = pf.tune(f"{EXAMPLES / 'my_route.py'}:Mine", output=tmp_path / "tuned.py")
    for gadget in (row.gadget, f"{tmp_path / 'tuned.py'}:Tuned"):
        assert {beta for beta, _ in points(pf.assert_reduction(gadget, **FEW))} == {F(1, 5)}


def test_only_what_the_user_has_not_given_is_varied(run):
    near = pf.PaperGadget().epsilon_bound(F(1, 5)) * F(999, 1000)
    assert len(points(pf.campaign(**FEW))) == 14
    assert points(pf.campaign(beta="1/5", **FEW)) == [(F(1, 5), F(1, 10**21)), (F(1, 5), near)]
    assert {epsilon for _, epsilon in points(pf.campaign(epsilon="1/100", **FEW))} == {F(1, 100)}
    for given in ({"beta": "1/5", "epsilon": "1/100"}, {"ratio": 1}, {"force": True}):
        assert points(pf.campaign(**given, **FEW)) == []
    assert "beta 709/1009: confirmed at epsilon" in run("campaign", "--exhaustive", 1, 2).stdout


def test_a_routes_default_bound_on_epsilon_is_not_tried():
    class Unbounded(pf.RouteGadget):
        route = pf.PaperGadget().route

    tried = points(pf.assert_reduction(Unbounded, **FEW))
    assert [epsilon for _, epsilon in tried] == [F(1, 10**21), *[F(1, 1000)] * 4, F(1, 10**21)]


@pytest.mark.parametrize("method", ["epsilon_bound", "ratio", "penalties"])
def test_an_error_at_another_point_is_a_failure_there_and_one_instance_serves_all(method):
    instances = set()

    def fragile(self, *arguments):
        instances.add(id(self))
        if F(709, 1009) in [one for one in arguments if isinstance(one, F)]:
            raise ZeroDivisionError
        return getattr(pf.PaperGadget, method)(self, *arguments)

    with pytest.raises(AssertionError, match="raised ZeroDivisionError"):
        pf.assert_reduction(type("Fragile", (pf.PaperGadget,), {method: fragile}), **FEW)
    assert len(instances) == 1


@pytest.mark.parametrize(
    ("options", "planted"),
    [
        ("--beta 1/5", ["wide-epsilon-bound"]),
        ("--epsilon 1/1000", ["constant-costs", "cached-graph", "constant-ratio"]),
    ],
)
def test_such_faults_are_planted_where_their_parameter_is_varied(run, options, planted):
    faults = [row["fault"] for row in run("campaign", "--faults", *options.split(), "--json").rows]
    assert faults[faults.index("one-digit") + 1 :] == planted


@pytest.mark.parametrize("name", LEADS)
def test_a_reason_leads_to_the_slip(slip, name):
    summary = pf.campaign(gadget=slip(name))
    assert (summary.passed, summary.replay is None) == (False, name == "RemembersLastFormula")
    assert [words for words in LEADS[name] if words not in summary.why] == []
    assert "..." not in summary.why
    assert name != "RatioCubed" or "assignment" not in summary.why


def test_gap_and_prove_notice_kept_state_too(run, slip, tmp_path):
    outcome = run("gap", "--gadget", slip("CacheIgnoresParameters"), "--beta", "1/5", "--beta", "1/2", code=1)
    assert ("seems to keep state" in " ".join(outcome.stdout.split()), "`pathfence verify`" in outcome.stdout) == (
        True,
        False,
    )
    assert not pf.measure_gap(gadget=slip("DeadEndNineFifths"), beta="1/2")[0].keeps_state
    (tmp_path / "tired.py").write_text(
        "from pathfence import PaperGadget\n"
        "class Tired(PaperGadget):\n"
        "    def edges(self, formula, beta, epsilon, calls=[]):\n"
        "        calls.append(formula)\n"
        "        return [(a, b, cost + (len(calls) > 20)) for a, b, cost in super().edges(formula, beta, epsilon)]\n"
    )
    proof = pf.prove(f"{tmp_path / 'tired.py'}:Tired")
    assert (proof.replay, "seems to keep state" in proof.why) == (None, True)


@pytest.mark.parametrize("command", [pf.measure_gap, pf.prove])
@pytest.mark.parametrize(("good_calls", "keeps_state"), [(1, True), (0, False)])
def test_an_error_in_gap_or_prove_says_whether_state_is_kept(tmp_path, command, good_calls, keeps_state):
    (tmp_path / "tired.py").write_text(
        "from pathfence import PaperGadget\n"
        "class Tired(PaperGadget):\n"
        "    def edges(self, formula, beta, epsilon, seen=set()):\n"
        "        seen.add(formula.clauses)\n"
        f"        assert len(seen) <= {good_calls}\n"
        "        return super().edges(formula, beta, epsilon)\n"
    )
    with pytest.raises(pf.InputError, match="raised AssertionError") as caught:
        command(gadget=f"{tmp_path / 'tired.py'}:Tired", beta="1/5")
    assert ("seems to keep state" in str(caught.value)) == keeps_state


def test_prove_does_not_take_a_search_that_ran_out_of_time_for_one_that_found_nothing(monkeypatch):
    class OwnEdges(pf.PaperGadget):
        def edges(self, formula, beta, epsilon):
            return list(super().edges(formula, beta, epsilon))

    assert pf.prove(OwnEdges).reason.endswith("so it may still be true.")
    monkeypatch.setattr(counterexample, "_SECONDS_EACH", 1e-9)
    assert "The search for a counterexample ended: a small formula was not decided" in pf.prove(OwnEdges).reason


def test_a_script_with_no_main_guard_is_not_run_a_second_time(tmp_path):
    script = """
        import pathfence
        open("runs", "a").write("once")
        class Greedy(pathfence.PaperGadget):
            def ratio(self, beta, epsilon):
                return 2
        print(pathfence.campaign(gadget=Greedy, exhaustive=(1, 2)).replay is None)
    """
    assert (python(script, tmp_path), (tmp_path / "runs").read_text()) == ((0, "False\n"), "once")
