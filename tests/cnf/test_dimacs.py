import bz2
import csv
import dataclasses
import gzip
import io
import lzma
import pickle
import re
import tarfile
from contextlib import suppress

import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import DATA, ROOT, python

import pathfence as pf
from cnf import dimacs
from cnf.cross_check import find_model
from cnf.dimacs import parse_dimacs
from cnf.formula import ClauseTable, Formula
from cnf.generators import exhaustive, exhaustive_count, random_formula
from cnf.split import extend, split
from pathfence import InputError

CASES = list(csv.DictReader((DATA / "dimacs" / "manifest.tsv").read_text().splitlines(), delimiter="\t"))
CAUSES = {
    "all-zeros-missing.cnf": ["line 2", "3 clauses", "has 1"],
    "fewer-clauses-than-header.cnf": ["3 clauses", "has 2", "--relaxed"],
    "xor-line.cnf": ["XOR"],
    "weighted.cnf": ["WCNF"],
    "quantified.cnf": ["QDIMACS"],
    "not-dimacs.cnf": ["line 1", "'Bw'"],
    "empty-file.cnf": ["empty"],
    "huge-variable.cnf": ["size limit of 2,000,000"],
}
TEXT = "c café\np cnf 3 2\n1 -2 0\n-3 2 0\n"
CLAUSES = ((1, -2), (-3, 2))
clause_lists = st.lists(st.lists(st.integers(-5, 5).filter(bool), max_size=7), max_size=7)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["path"])
def test_each_way_that_dimacs_goes_wrong(run, case):
    refused = case["expected"] == "REFUSE"
    result = run("verify", DATA / "dimacs" / case["path"], "--json", code=2 if refused else 0)
    (row,) = result.rows
    if refused:
        assert row["verdict"] == "error"
        assert all(cause in row["error"] and cause in result.stderr for cause in CAUSES[case["path"]])
    else:
        assert (row["verdict"], row["satisfiable"]) == ("confirmed", case["expected"] == "SAT")
        assert ("warning" in result.stderr) == (case["warns"] == "yes")
        if row["satisfiable"]:
            assert list(map(abs, row["assignment"])) == list(range(1, row["variables"] + 1))


@pytest.mark.parametrize(
    "data",
    [
        *(TEXT.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")),
        *(pack(TEXT.encode()) for pack in (gzip.compress, bz2.compress, lzma.compress)),
        gzip.compress(lzma.compress(TEXT.encode("utf-16"))),
        *(TEXT.replace("\n", end).encode() for end in ("\r\n", "\r", " \t\n\n")),
        *(TEXT.replace("-", minus).encode() for minus in "−–‑"),
        *(TEXT.replace(" ", space).encode() for space in ("\xa0", "\u2009", "\u3000", " \u200b")),
        TEXT.encode().replace(b"caf", bytes(range(14, 256)) + b"\0"),
        lzma.compress(TEXT.encode(), lzma.FORMAT_ALONE),
        TEXT.upper().encode(),
        TEXT.replace("1 -2 0", "+1 -2 0 c a remark").encode(),
        TEXT.replace("café", "\x85 1 0 \x0c 2 0 \u2028 3 0").encode(),
        f"```\n{TEXT}```\n".encode(),
        TEXT.encode() + b"\x1a",
    ],
    ids=lambda _: "bytes",  # gzip's hold the time, and every test process must see the same ids
)
def test_text_as_people_save_and_paste_it(data):
    formula = parse_dimacs(data)
    assert (formula.clauses, formula.variables, formula.warnings) == (CLAUSES, 3, ())


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("p cnf 2 3\n1 2\n-1 0\n-2 0\n", "line 2: this line has no 0"),
        ("p cnf 2 3\n1 2 0\n-1", "may be cut off"),
        ("1 2\n-1\n-2\n", "no 0"),
        ("1 2 0\n0\n", "lone 0"),
        ("p cnf 2 2\n1 0 0\n2 0\n", "line 2: a lone 0"),
        ("p cnf 2 1\n1 - 2 0\n", "'-' is not a literal"),
        ("p cnf 12 1\n1\u200b2 0\n", "not a literal"),
        ("p cnf 2 1\n1 \xad2 0\n", "not a literal"),
        ("p cnf 10 1\n1_0 0\n", "not a literal"),
        ("p cnf 2 1\n1 -0 2 0\n", "not a literal"),
        ("p cnf 1 1\n1 0\np cnf 1 1\n-1 0\n", "line 3: a header"),
        ("p cnf 1\n", "header must read"),
        ("c only words\n", "no 'p cnf' header"),
        ("h 1 2 0\n", "WCNF"),
        ("p cnf 1 2\n1 0\n% a remark\n-1 0\n", "line 3: a % ends the formula"),
        ('{"directed": true}', "looks like a graph"),
        ("p cnf 1 1\n" + "9" * 5000 + " 0\n", "size limit"),
        ("p cnf 1 2000001\n", "size limit"),
    ],
)
def test_it_does_not_guess_even_when_relaxed(text, cause):
    with pytest.raises(InputError, match=cause) as error:
        parse_dimacs(text.encode(), relaxed=True)
    assert "--relaxed" not in str(error.value)


def test_relaxed_reads_a_file_that_is_only_short():
    formula = parse_dimacs(b"p cnf 3 9\n1 -2\n0\n-3 2 0\n", relaxed=True)
    assert formula.clauses == CLAUSES
    assert "9 clauses" in formula.warnings[0]


@pytest.mark.parametrize(
    ("text", "doubt", "clauses"),
    [
        ("p cnf 3 2\n2 0\n-2", "line 3: .* may be cut off", ((2,), (-2,))),
        ("1 2 0\n-1\n-2 0\n", "line 2: no 0 here", ((1, 2), (-1, -2))),
        ("p cnf 2 1\n1 2 0\n-1\n-2 0\n", "line 3: no 0 here", ((1, 2), (-1, -2))),
        ("1 0\n%\n-1 0\n", "line 2: .* may be clauses", ((1,),)),
    ],
)
def test_a_file_with_two_readings_is_read_only_if_relaxed(text, doubt, clauses):
    with pytest.raises(InputError, match=f"{doubt}.*relaxed"):
        parse_dimacs(text.encode())
    formula = parse_dimacs(text.encode(), relaxed=True)
    assert (formula.clauses, bool(formula.warnings)) == (clauses, True)


@pytest.mark.parametrize("header", ["p cnf 2 1", "p cnf 2 2"])
def test_assumptions_are_named(header):
    with pytest.raises(InputError, match="line 4: these are a solver's assumptions"):
        parse_dimacs(f"c dump start\n{header}\n-1 -2 0\nc assumptions\n1\n2\nc dump end\n".encode(), relaxed=True)


def test_a_python_without_lzma_reads_plain_files(tmp_path):
    (tmp_path / "plain.cnf").write_text(TEXT)
    (tmp_path / "packed.cnf.xz").write_bytes(lzma.compress(TEXT.encode()))
    script = """
        import sys
        sys.modules.pop("lzma", None)
        sys.modules["_lzma"] = None
        import pathfence
        print([row.error and "unpack it first" in row.error for row in pathfence.verify_files(".")])
    """
    assert python(script, tmp_path) == (0, "[True, None]\n")


def test_no_pattern_has_a_possessive_group():
    """Before Python 3.11.5 those match wrongly. An atomic group around the repeat does the same."""
    sources = [file for top in ("cnf", "reduction") for file in (ROOT / top).rglob("*.py")]
    assert [file.name for file in sources if re.search(r"(?<!\\)\)[*+?]\+", file.read_text())] == []


def test_an_assignment_as_literals_or_as_a_mapping():
    formula = Formula.of([[1, 2], [-1]])
    answers = [formula.satisfied_by(given) for given in ([-1, 2], {1: False, 2: True}, [1, 2], {1: False, 2: False})]
    assert answers == [True, True, False, False]


def test_the_size_limit_can_be_moved():
    assert parse_dimacs(b"p cnf 3000000 1\n3000000 0\n", max_size=3_000_000).variables == 3_000_000
    with pytest.raises(InputError, match="size limit of 2"):
        parse_dimacs(b"1 0\n1 0\n1 0\n", max_size=2)


def test_damaged_and_oversized_archives():
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("c.cnf"))
    bomb = gzip.compress(b" " * 10**7) * 20
    for data, cause in ((gzip.compress(TEXT.encode())[:-9], "cut off"), (tar.getvalue(), "archive"), (bomb, "128 MB")):
        with pytest.raises(InputError, match=cause):
            parse_dimacs(data)


PIECES = [b"p cnf ", b"0", b"1", b"-2", b" ", b" 0\n", b"\n", b"c", b"%", b"\r", b"\xff\xfe", b"\x1f\x8b", b"\0", b"x"]


@given(
    st.binary() | st.lists(st.sampled_from(PIECES) | st.text(max_size=1).map(str.encode)).map(b"".join), st.booleans()
)
def test_any_bytes_give_a_formula_or_a_clear_error(data, relaxed):
    outcome = None
    with suppress(InputError):
        outcome = parse_dimacs(data, relaxed=relaxed)
    if outcome is None:
        with pytest.raises(InputError, match=r"\A[^\n\x1b]{10,300}\Z"):
            parse_dimacs(data, relaxed=relaxed)
    else:
        assert all(0 < abs(literal) <= outcome.variables for clause in outcome.clauses for literal in clause)


@given(clause_lists)
def test_written_dimacs_reads_back(clauses):
    formula = Formula.of(clauses)
    assert parse_dimacs(formula.to_dimacs().encode()) == formula


@given(clause_lists)
def test_splitting_and_pysat_agree_with_truth_tables(clauses):
    formula = Formula.of(clauses)
    pieces, model = split(formula), find_model(formula)
    assert all(1 <= len(clause) <= 3 for clause in pieces.clauses)
    assert (model is not None) == oracles.satisfiable(clauses) == (find_model(Formula.of(pieces.clauses)) is not None)
    if model is not None:
        values = extend(pieces, model)
        assert Formula.of(pieces.clauses).satisfied_by(k if values[k] else -k for k in pieces.variables)


def test_families():
    assert len(set(exhaustive(3, 2))) == exhaustive_count(3, 2, 10**6) == 351
    assert random_formula(9, 30, 0, 4) == random_formula(9, 30, 0, 4) != random_formula(9, 30, 1, 4)
    assert {len(set(map(abs, clause))) for clause in random_formula(4, 50, 0, 0).clauses} == {3}


@given(st.lists(st.sampled_from(["1 ", "-20 ", "0 ", "0\n", "3 0\n", "\n", "c 5\n"])), st.integers(0, 9))
def test_reading_in_blocks_equals_reading_line_by_line(pieces, declared):
    def outcome():
        try:
            formula = parse_dimacs((f"p cnf 20 {declared}\n" * bool(declared) + "".join(pieces)).encode())
        except InputError as error:
            return str(error)
        return formula, formula.warnings

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(dimacs, "_BLOCK", 5)
        in_blocks = outcome()
        patch.setattr(dimacs._Scan, "take_plain_block", lambda *_: False)
        assert in_blocks == outcome()


def test_a_formula_that_was_read_is_the_released_dataclass():
    read, written = pf.read_formula(io.StringIO("p cnf 9 2\n7 -3 1 2 0\n3 0\n")), Formula(((7, -3, 1, 2), (3,)), 9)
    assert pickle.loads(pickle.dumps(read)) == read == written
    assert (hash(read), dataclasses.asdict(read)) == (hash(written), dataclasses.asdict(written))
    assert dataclasses.replace(read, clauses=((5,),)).occurring() == [5]
    assert split(read) == pf.ThreeCnf(((7, -3, 10), (-10, 1, 2), (3,)), (1, 2, 3, 7, 10))


@pytest.mark.parametrize("gadget", ["paper", "ladder"])
def test_on_a_large_graph_verify_makes_no_tuple_for_a_clause(monkeypatch, gadget):
    monkeypatch.setattr("reduction.gadgets.graph.LARGE", 0)
    monkeypatch.setattr(ClauseTable, "clauses", None)
    for text in ("1 2 3 4 0 -1 0", "1 0 -1 0"):
        assert pf.verify(io.StringIO(text), gadget=gadget).verdict == "confirmed"
