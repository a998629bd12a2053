import inspect
import math
import os
import signal
import subprocess
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from fractions import Fraction as F
from itertools import count

import pytest
import z3
from sample_gadgets import DearerTail
from support import FAULTS, ROOT

import pathfence as pf
from reduction.prover.z3.session import z3_session

CVC5 = """
import cvc5, sys
for name in sys.argv[1:]:
    manager = cvc5.TermManager()
    solver, symbols = cvc5.Solver(manager), cvc5.SymbolManager(manager)
    solver.setOption("strict-parsing", "true")
    solver.setOption("nl-ext-tplanes", "true")
    solver.setOption("tlimit-per", "5000")
    parser = cvc5.InputParser(solver, symbols)
    parser.setFileInput(cvc5.InputLanguage.SMT_LIB_2_6, name)
    while not (command := parser.nextCommand()).isNull():
        print(command.invoke(solver, symbols), end="")
"""


@pytest.mark.long
def test_theorems_2_and_4_for_all_parameters_with_cvc5_as_a_second_opinion(run, tmp_path):
    (row,) = run("prove", "--all-parameters", "--export", tmp_path, "--json").rows
    assert (row["verdict"], row["beta"], row["epsilon"], row["ratio"]) == ("proved", None, None, None)
    assert row["versions"] == {"pathfence": pf.__version__, "z3": z3.get_version_string()}
    assert [tuple(claim.values()) for claim in row["claims"]] == [
        ("Theorem 4", "0 < β < 1, ε > 0, ε < β^2·(1 − β)^3/(1 + β)", "1 + β·(1 − β)^4"),
        ("Theorem 2", "0 < β < 1, ε > 0, ε < β·(1 − β)^3/(1 + β)", "1"),
    ]
    files = sorted(tmp_path.iterdir())
    assert len(files) == row["questions"]
    assert all(any(theorem in file.read_text() for file in files) for theorem in ("Theorem 2", "Theorem 4"))
    answers = subprocess.run([sys.executable, "-c", CVC5, *files], capture_output=True, text=True, check=True).stdout
    counts = Counter(line.split()[0] for line in answers.splitlines())
    assert counts["unsat"] + counts["unknown"] == len(files)
    assert counts["unknown"] <= len(files) / 10


def variant(**methods):
    return type("Variant", (pf.PaperGadget,), methods)


def test_the_range_that_was_proved_is_stated_also_where_it_has_several_pieces():
    def bound(self, beta):
        if F(1, 4) <= beta <= F(1, 2):
            raise pf.InputError("no claim")
        return pf.PaperGadget().epsilon_bound(beta)

    (claim,) = pf.prove(variant(epsilon_bound=bound), all_parameters=True).claims
    pieces = claim.range.partition("one of: ")[2].split("; ")
    assert any("β < 1/4" in piece for piece in pieces)
    assert any("β > 1/2" in piece for piece in pieces)


class Remembering(pf.PaperGadget):
    def route(self, beta, epsilon):
        if "parts" not in vars(self):
            self.parts = super().route(beta, epsilon if beta > F(1, 100) else 0)
        return self.parts


def bound_by_text(self, beta):
    if beta <= F(1, 2):
        return pf.PaperGadget.epsilon_bound(self, beta)
    if str(beta) == "3/5":
        return F(1, 20)
    raise pf.InputError("no claim")


def bound_with_a_refusal(self, beta):
    if beta > F(1, 2):
        raise pf.InputError(f"no claim at {beta}")
    return pf.PaperGadget.epsilon_bound(self, beta)


@pytest.mark.parametrize(
    ("gadget", "verdict"),
    [
        (variant(epsilon_bound=lambda self, b: b**2 * (1 - b) ** 3 / (1 + b) * F(1001, 1000)), "refuted"),
        (variant(ratio=lambda self, b, e: 2 if b == F(3, 7) else 1), "refuted"),
        (variant(ratio=lambda self, b, e: 2 if F(1, 10**6) < e - b**20 < F(2, 10**6) else 1), "refuted"),
        (variant(ratio=lambda self, b, e: 1 + b * (1 - b) ** 3 - 2 * e), "proved"),
        (variant(ratio=lambda self, b, e: 2 if b.denominator == 7 else 1), "unproved"),
        (variant(ratio=lambda self, b, e: 2 if str(b) == "3/7" else 1), "unproved"),
        (variant(ratio=lambda self, b, e: {F(3, 7): 2}.get(b, 1)), "unproved"),
        (variant(ratio=lambda self, b, e: 1 + 0.0 * b), "unproved"),
        (variant(ratio=lambda self, b, e: 1 + 0 / (b - F(3, 7))), "unproved"),
        (variant(epsilon_bound=lambda self, b: 0), "unproved"),
        (variant(epsilon_bound=bound_by_text), "unproved"),
        (variant(epsilon_bound=bound_with_a_refusal), "proved"),
        (Remembering, "unproved"),
        (DearerTail, "refuted"),
    ],
)
def test_all_parameters_follows_the_gadgets_own_code(gadget, verdict):
    proof = pf.prove(gadget, all_parameters=True)
    assert proof.verdict == verdict, proof.reason
    if verdict == "refuted":
        assert pf.verify(proof.counterexample, gadget=gadget, beta=proof.beta, epsilon=proof.epsilon).failed


@pytest.mark.parametrize(
    ("name", "verdict", "words"),
    [
        ("text_lookup", "unproved", "turns a number into text"),
        ("infinity", "refuted", "shortcut"),
        ("irrational", "proved", "every beta"),
        ("half_right", "unproved", "`epsilon_bound` allows this point"),
    ],
)
def test_gadgets_that_learn_more_about_beta_than_comparisons_tell(name, verdict, words):
    proof = pf.prove(f"{FAULTS / name}.py:Mine", all_parameters=True)
    assert (proof.verdict, words in proof.reason) == (verdict, True), proof.reason


def test_a_gadget_without_a_source_file_may_name_beta_in_its_refusal():
    names = {"pf": pf, "F": F}
    exec(inspect.getsource(bound_with_a_refusal), names)
    assert pf.prove(variant(epsilon_bound=names["bound_with_a_refusal"]), all_parameters=True).verdict == "proved"


def caught_refusal(beta):
    raise pf.InputError(f"no claim at {beta}")


@pytest.mark.parametrize(
    "question",
    [
        float, round, hash, repr, math.floor, F, caught_refusal, "{:.2f}".format,
        lambda b: b.sample, lambda b: b.limit_denominator(9), lambda b: b // 1, lambda b: 2**b, lambda b: b**0.5,
        lambda b: b < "x", lambda b: b == 1j, lambda b: vars(b), lambda b: divmod(1, b),
    ],
)  # fmt: skip
def test_what_cannot_be_recorded_spoils_the_proof_even_if_the_gadget_catches_it(question):
    def ratio(self, beta, epsilon):
        with suppress(BaseException):
            question(beta)
        return 1

    assert "cannot be followed" in pf.prove(variant(ratio=ratio), all_parameters=True).reason


def test_plain_fractions_are_a_second_guard():
    gadget = variant(ratio=lambda self, b, e: 2 if type(b) is F and b == F(3, 7) else 1)
    proof = pf.prove(gadget, all_parameters=True)
    assert (proof.verdict, proof.beta) == ("refuted", F(3, 7))


def test_threads_prove_at_once_and_leave_standard_output_as_it_was():
    before = sys.stdout
    with ThreadPoolExecutor(4) as pool:
        proofs = pool.map(lambda gadget: pf.prove(gadget, all_parameters=True), [variant(), DearerTail] * 2)
        assert [proof.verdict for proof in proofs] == ["proved", "refuted"] * 2
    assert sys.stdout is before


@pytest.mark.parametrize("call", [3, 200])
def test_ctrl_c_while_z3_converts_an_argument_is_not_blamed_on_the_gadget(call):
    """ctypes turns whatever is raised in `from_param` into an ArgumentError."""
    calls = count()

    def profile(frame, event, _):
        if event == "call" and frame.f_code.co_name == "from_param" and next(calls) == call:
            signal.raise_signal(signal.SIGINT)

    sys.setprofile(profile)
    try:
        with pytest.raises(KeyboardInterrupt):
            pf.prove(variant(), all_parameters=True)
    finally:
        sys.setprofile(None)


def test_ctrl_c_ends_a_hard_question():
    with z3_session() as session:
        places = [[z3.Bool(f"p{i}_{j}", session.context) for j in range(13)] for i in range(14)]
        facts = [z3.Or(row) for row in places]
        facts += [
            z3.Not(z3.And(a, b)) for at, row in enumerate(places) for other in places[:at] for a, b in zip(row, other)
        ]
        threading.Timer(1, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            session.find("pigeons", facts)


def test_the_oldest_z3_allowed_needs_no_other_package():
    assert '"z3-solver>=4.12.4"' in (ROOT / "pyproject.toml").read_text()
