"""SATLIB and other public benchmarks, where PATHFENCE_CNF names a folder of them with a manifest.tsv."""

import csv
from fractions import Fraction as F

import pytest

import pathfence as pf

pytestmark = pytest.mark.long


def random_files(folder, sizes, prefixes=("uf", "uuf")):
    files = [file for size in sizes for prefix in prefixes for file in sorted(folder.glob(f"{prefix}{size}-*/*.cnf"))]
    assert files
    return files


def test_every_file_has_the_status_in_its_manifest(run, public_files):
    manifest = csv.DictReader((public_files / "manifest.tsv").read_text().splitlines(), delimiter="\t")
    expected = {str(public_files / row["path"]): row["expected"] for row in manifest}
    rows = run("verify", public_files, "--jobs", 2, "--json", code=2).rows
    statuses = {("confirmed", True): "SAT", ("confirmed", False): "UNSAT", ("error", None): "REFUSE"}
    assert {row["file"]: statuses[row["verdict"], row["satisfiable"]] for row in rows} == expected


def test_missing_zeros_are_refused_even_when_relaxed(public_files):
    with pytest.raises(pf.InputError, match="no 0, the header says 800 clauses and the file has 598"):
        pf.read_formula(public_files / "dubois" / "dubois100.cnf", relaxed=True)


@pytest.mark.parametrize("gadget", ["paper", "ladder"])
def test_certificates_up_to_200_variables(public_files, gadget):
    for file in random_files(public_files, (20, 50, 75, 100, 150, 200)):
        result = pf.verify(file, gadget=gadget, certify=True)
        checked = pf.check(result.graph, result.certificate)
        assert (result.verdict, checked.verified, checked.motivating) == ("confirmed", True, result.satisfiable)
        assert checked.reward * result.beta == (1 if result.satisfiable else result.ratio)


def test_the_tower_up_to_100_variables(public_files):
    for file in random_files(public_files, (20, 50, 75, 100)):
        result = pf.verify(file, gadget="tower", certify=True)
        assert (result.verdict, pf.check(result.graph, result.certificate).verified) == ("confirmed", True)


def test_the_exact_and_the_widened_gap(public_files):
    for file in random_files(public_files, (50, 100), ["uuf"]):
        result = pf.verify(file, optimum=True)
        assert (result.optimum, result.attained) == (F(2753, 500), True)
        assert pf.verify(file, beta="1/4", epsilon="1e-6", ratio="1.1054").verdict == "confirmed"
