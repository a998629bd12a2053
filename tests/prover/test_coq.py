"""Coq accepts what `prove` proves, about the very graphs that `reduce` builds, and nothing that a formula refutes."""

import os
import random
import re
import shutil
import subprocess
from ast import literal_eval
from collections import Counter
from fractions import Fraction as F

import pytest
from random_routes import Fixed, nearly_right_route, scaled, small_formula, wild_route
from support import DATA, ROOT

import pathfence as pf
from pathfence import Stop
from reduction.formats.coq_folder import gadget_file
from reduction.prover.fixpoint import proved_tables
from reduction.prover.inequalities import satisfiable_formulas_work
from reduction.routes.copies import RouteNames
from reduction.routes.outline import outline_of

SOURCE = ROOT / "reduction" / "prover" / "coq"
CLOSED = "Closed under the global context"
REFUSED = 'Unable to unify "true" with "false"'
HAIR = F(1, 10**30)
PAPER = Fixed(pf.PaperGadget().route(F(1, 5), F(1, 1000)))
CANCELLED = """
From Pathfence Require Import Definitions.
Definition cancel x := Stop (name x) (Qred (step_cost x))
  (map (fun c => Shortcut (ends_at c) (Qred (first_cost c)) (map Qred (more_costs c))) (shortcuts x)).
Fixpoint in_lane w := let m := map cancel in
  match w with Plain a => Plain (m a) | Loops a w' b c d e => Loops (m a) (in_lane w') (m b) (m c) (m d) (m e) end.
Definition cancelled R := Route (in_lane (way R)) (cancel (last_stop R)).
"""


def code_of(file):
    return re.sub(r"\(\*.*?\*\)", "", file.read_text(), flags=re.S)


def test_nothing_is_assumed_or_switched_off_and_only_the_standard_library_is_used():
    forbidden = r"Admitted|admit|Abort|Axiom|Parameter|Conjecture|Declare|Unset|Set [A-Z]|bypass|no_check|native|#\["
    for file in SOURCE.rglob("*.v"):
        assert not re.search(forbidden, code_of(file)), file
        assert set(re.findall(r"(?:From (\w+) )?Require", code_of(file))) <= {"Coq", "Pathfence"}


def test_the_statement_is_short_and_has_only_definitions():
    assert len((SOURCE / "Statement.v").read_text().splitlines()) <= 200
    assert not re.search(r"Proof|Lemma|Theorem|Pathfence", code_of(SOURCE / "Statement.v"))
    assert len((SOURCE / "Definitions.v").read_text().splitlines()) <= 40
    assert not re.search(r"Proof|Lemma|Theorem", code_of(SOURCE / "Definitions.v"))


def test_the_theorems_have_the_guarantees_that_python_computes():
    pairs = re.findall(r"\((\d/\d+), (1\.\d+)\)", code_of(SOURCE / "Theorems.v"))
    assert [pf.guarantee(beta) for beta, _ in pairs] == [F(factor) for _, factor in pairs]
    in_the_docs = re.findall(r"^\| (\d/\d+) \| [0-9.]+ \| (1\.\d+) \|", (ROOT / "docs/theory/gap.md").read_text(), re.M)
    assert set() < set(in_the_docs) <= set(pairs)


def test_the_folders_readme_says_what_this_folder_proves(tmp_path):
    pf.prove("tower:3", export=tmp_path)
    text = (tmp_path / "README.md").read_text()
    assert all(
        f"| {cell}" in text for cell in ("`tower:3`, of 189 stops", "1/5 |", "151/100 = 1.51 |", "3, so", "1 min")
    )


def test_an_export_replaces_no_file_and_needs_a_proof(run, tmp_path):
    (tmp_path / "README.md").write_text("mine")
    assert "already holds README.md" in run("prove", "--export", tmp_path, code=2).stderr
    assert "is a file" in run("prove", "--export", tmp_path / "README.md", code=2).stderr
    assert "nothing was exported" in run("prove", "--ratio", 2, "--export", tmp_path / "new", code=1).stderr
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("README.md", "mine")]


@pytest.fixture(scope="module")
def checked_folder(tmp_path_factory):
    """The paper's proof after `make`, with what that printed."""
    assert shutil.which("coqc"), "these tests need Coq; on Debian, install the package coq"
    pf.prove(export=(folder := tmp_path_factory.mktemp("coq")))
    return folder, subprocess.run(["make"], cwd=folder, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def coq(checked_folder):
    """Check a text beside the compiled library, and return all that Coq prints."""

    def check(text):
        (checked_folder[0] / "Trial.v").write_text(text)
        done = subprocess.run(["coqc", "-Q", ".", "Pathfence", "Trial.v"], cwd=checked_folder[0], capture_output=True)
        output = " ".join((done.stdout + done.stderr).decode().split())
        assert (done.returncode == 0) == ("Error" not in output)
        return output

    return check


def written(gadget, ratio):
    """The text of Gadget.v, whatever Python thinks of the claim."""
    outline, beta = outline_of(gadget.parts), gadget.default_beta
    return "".join(gadget_file("test", outline, beta, ratio, proved_tables(outline, beta)))


@pytest.mark.coq
def test_make_prints_the_papers_theorem_and_that_it_assumes_nothing(checked_folder, coq):
    assert f"gap : has_gap gadget (1 # 5) (3381 # 3125) {CLOSED}" in " ".join(checked_folder[1].split())
    assert CLOSED in coq((DATA / "v3" / "Gadget.v").read_text())
    names = "distance_exists distance_unique alice_is_motivated_by_6 alice_is_not_motivated_by_5 tie_is_not_motivating"
    asked = "".join(f"Print Assumptions {name}.\n" for name in names.split())
    assert coq(f"From Pathfence Require Import Distances Examples.\n{asked}").count(CLOSED) == 5


def make(folder, *arguments, **options):
    return subprocess.run([shutil.which("make"), *arguments], cwd=folder, capture_output=True, text=True, **options)


@pytest.mark.coq
@pytest.mark.parametrize("trick", ["Admitted", "another has_gap"])
def test_make_fails_unless_the_real_claim_is_proved(checked_folder, tmp_path, trick):
    folder = shutil.copytree(checked_folder[0], tmp_path / "proof")
    for file in folder.glob("[GC]*.v"):
        file.write_text(file.read_text().replace("(3381 # 3125)", "(19 # 10)"))
    route, theorem = re.fullmatch(r"(.*)(Theorem gap[^\n]*).*", (folder / "Gadget.v").read_text(), re.S).groups()
    if trick == "Admitted":
        text = f"{route}{theorem} Admitted.\n"
    else:
        text = f"{route}Definition has_gap (R : route) (beta ratio : Q) := True.\n{theorem} Proof. exact I. Qed.\n"
    (folder / "Gadget.v").write_text(text)
    done = make(folder, "--old-file=lemmas")
    assert (done.returncode, "Checking Claim.v" in done.stdout) == (2, True)


@pytest.mark.coq
def test_a_stored_claim_is_still_proved(checked_folder, tmp_path):
    folder = shutil.copytree(checked_folder[0], tmp_path / "proof")
    for name in ("Gadget.v", "Claim.v"):
        shutil.copy(DATA / "v4" / name, folder)
    assert CLOSED in make(folder, "--old-file=lemmas", check=True).stdout


@pytest.mark.coq
def test_make_finds_rocq_where_there_is_no_coqc(checked_folder, tmp_path):
    (tmp_path / "rocq").write_text(f'#!/bin/sh\n[ "$1" = compile ] && shift && exec {shutil.which("coqc")} "$@"\n')
    (tmp_path / "rocq").chmod(0o755)
    (tmp_path / "echo").symlink_to(shutil.which("echo"))
    assert CLOSED in make(checked_folder[0], "--old-file=lemmas", env={"PATH": str(tmp_path)}, check=True).stdout


@pytest.mark.coq
def test_make_theorems_proves_all_six_and_fails_if_one_assumes_something(checked_folder, tmp_path):
    folder = shutil.copytree(checked_folder[0], tmp_path / "proof")
    assert make(folder, "--old-file=lemmas", "theorems", check=True).stdout.count(CLOSED) == 6
    guards = re.findall(r"^(?:Example|Lemma|Theorem) (\w+)", code_of(folder / "Instances.v"), re.M)
    asked = "".join(f"Print Assumptions {name}.\n" for name in guards)
    (folder / "Trial.v").write_text(f"From Pathfence Require Import Instances.\n{asked}")
    done = subprocess.run(["coqc", "-Q", ".", "Pathfence", "Trial.v"], cwd=folder, capture_output=True, text=True)
    assert ("a_factor_of_1_05_is_false" in guards, done.stdout.count(CLOSED)) == (True, len(guards))
    text = (folder / "Theorems.v").read_text()
    (folder / "Theorems.v").write_text(text.replace("Proof. exact Size.graph_size. Qed.", "Admitted."))
    done = make(folder, "--old-file=proofs", "theorems")
    assert (done.returncode, done.stdout.count(CLOSED)) == (2, 5)


@pytest.mark.coq
def test_the_papers_route_in_coq_is_the_one_that_python_builds(checked_folder, coq):
    subprocess.run(["coqc", "-Q", ".", "Pathfence", "Definitions.v"], cwd=checked_folder[0], check=True)
    for beta, epsilon in ((F(1, 5), F(1, 1000)), (F(1, 2), F(1, 50)), (F(9, 10), F(1, 10**6)), (F(1, 37), F(3, 10**5))):
        route = written(Fixed(pf.PaperGadget().route(beta, epsilon)), F(1)).partition("Definition hints")[0]
        ours = f"paper_route ({beta}) ({epsilon})"
        assert "Error" not in coq(f"{route}{CANCELLED}Goal cancelled ({ours}) = gadget. reflexivity. Qed.")
    assert "Error" in coq(f"{route}{CANCELLED}Goal cancelled (paper_route ({beta}) 0) = gadget. reflexivity. Qed.")


@pytest.mark.coq
def test_the_export_passes_on_rocq_9(checked_folder):
    if not (runner := os.environ.get("PATHFENCE_ROCQ9")):
        pytest.skip("set PATHFENCE_ROCQ9 to a program that runs make in a given folder, with Rocq 9")
    done = subprocess.run([runner, checked_folder[0], "claim", "theorems"], capture_output=True, text=True)
    assert (done.returncode, done.stdout.count(CLOSED), "Warning" in done.stderr) == (0, 8, False), done.stderr


@pytest.mark.coq
@pytest.mark.parametrize(
    ("gadget", "ratio"), [("ladder", "(17471 # 14500)"), ("tower", "(32 # 25)"), ("tower:3", "1.51")]
)
def test_the_other_built_in_gadgets(coq, tmp_path, gadget, ratio):
    pf.prove(gadget, export=tmp_path)
    assert f"{ratio} {CLOSED}" in coq((tmp_path / "Gadget.v").read_text())


@pytest.mark.coq
def test_a_ratio_at_the_bound_or_one_spoilt_cost_is_refused(coq):
    text = written(PAPER, F("1.1012") - HAIR)
    assert CLOSED in coq(text)
    assert REFUSED in coq(written(PAPER, F("1.1012")))
    assert REFUSED in coq(written(PAPER, F(2)))
    for old, new in (
        ("(* u5 *) (4 # 5)", "(* u5 *) (801 # 1000)"),  # she gives up there
        ("Shortcut 9 (9 # 5)", "Shortcut 9 (11 # 10)"),  # she takes this dead end
        ("Shortcut 5 (16 # 25)", "Shortcut 3 (16 # 25)"),  # it doubles a step
        ("(0 # 1) [(9 # 5)]", "(-1 # 5) [(2 # 1)]"),
        ("Stop 7", "Stop 6"),
    ):
        assert old in text
        assert REFUSED in coq(text.replace(old, new)), new


@pytest.mark.coq
def test_a_users_names_stay_text(coq, tmp_path):
    names = iter(["*) Axiom x : False. (*", '"', "(*", "ß\n\\", "a*", ")"])
    parts = [Stop(next(names), p.cost, *p.shortcuts) if getattr(p, "name", "")[:1] == "u" else p for p in PAPER.parts]
    pf.prove(Fixed(parts), export=tmp_path)
    assert "Axiom" not in code_of(tmp_path / "Gadget.v")
    assert CLOSED in coq((tmp_path / "Gadget.v").read_text())


@pytest.mark.coq
def test_near_the_boundary_coq_accepts_what_is_proved_and_nothing_that_is_refuted(coq):
    seen = Counter()
    for seed in range(36):
        proof = pf.prove(gadget := nearly_right_route(seed))
        if proof.verdict == "proved":
            assert CLOSED in coq(written(gadget, proof.bound - HAIR)), seed
            seen["proved", seed % 3 == 0] += 1
            proof = pf.prove(gadget, ratio=proof.bound + F(1, 10**9))
        if proof.counterexample:
            assert REFUSED in coq(written(gadget, proof.ratio)), seed
            seen["refuted", seed % 3 == 0, proof.dearest_step is not None and proof.dearest_step <= 1] += 1
    assert len(seen) == 6, seen


@pytest.mark.coq
def test_coq_reaches_the_tables_bound_on_routes_of_any_shape(coq):
    """Costs are scaled until she bears every step. The bound is then mostly below 1, which Coq does not mind."""
    seen = Counter()
    for seed in range(50):
        gadget = scaled(wild_route(seed), F(1, 3))
        tables = proved_tables(outline := outline_of(gadget.parts), gadget.default_beta)
        if satisfiable_formulas_work(tables) and tables.false_literal_stop != "t":
            assert CLOSED in coq(written(gadget, tables.bound - HAIR)), seed
            seen[seed % 2, any(stop.follows_clause for stop in outline.stops)] += 1
    assert len(seen) == 4, seen


LISTING = """
Definition of_mark m :=
  match m with Round n => [n] | Lane O (_, b) => [if b then 101 else 100] | Lane j _ => [j] end%nat.
Definition of_node v := match v with
  | Copy n p => Zpos n :: map Z.of_nat (O :: O :: flat_map of_mark (rev p))
  | Side n p k more => Zpos n :: map Z.of_nat (k :: more :: flat_map of_mark (rev p)) end.
Set Printing Depth 1000000.
Open Scope Z_scope.
Definition listing F := let G := graph_of gadget F in
  ([of_node (source G); of_node (target G)],
   map (fun e => [of_node (from e); of_node (to e); [Qnum (cost e); Zpos (Qden (cost e))]]) (edges G)).
"""


@pytest.mark.coq
def test_coq_computes_the_graph_that_reduce_builds(coq):
    rng = random.Random(0)
    for gadget in (PAPER, *map(wild_route, range(24)), *map(nearly_right_route, range(4))):
        names = RouteNames(outline_of(gadget.parts))

        def name(stop, shortcut, edges_left, *marks, names=names):
            before, after = names.sides[stop - 1][shortcut - 1][-edges_left] if shortcut else names.stops[stop - 1]
            return before + "_".join({100: "F", 101: "T"}.get(mark, str(mark)) for mark in marks) + after

        formulas = small_formula(rng), [[7, -2, 7], [-4]]
        terms = (
            re.sub(r"(-?)(\d+)", lambda m: f"({m[2]}%nat, {'false' if m[1] else 'true'})", str(f).replace(",", ";"))
            for f in formulas
        )
        text = written(gadget, F(1)).partition("Definition hints")[0] + LISTING
        output = coq(text + "".join(f"Eval vm_compute in listing {term}.\n" for term in terms))
        for formula, listing in zip(formulas, re.findall(r"= (\(.*?\)) :", output), strict=True):
            ends, edges = literal_eval(listing.replace(";", ","))
            assert [name(*end) for end in ends] == ["s", "t"]
            found = [(name(*tail), name(*head), F(*cost)) for tail, head, cost in edges]
            assert sorted(found) == sorted(pf.reduce(formula, gadget=gadget).edges())
