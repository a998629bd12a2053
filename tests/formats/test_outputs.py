"""The one rule for outputs, on every option of every command that names one."""

import errno
import gzip
import json
import os
import shutil
from pathlib import Path

import click
import pytest
from support import DATA, EXAMPLES, PATIENCE, started

import pathfence as pf
from cli import main
from reduction.formats.graphs.writing import RENDERERS
from reduction.formats.recognition import what_it_holds

INPUT_OPTIONS = {"walk --penalties", "draw --penalties", "score --graphs"}
CHALLENGE = "key/manifest.jsonl answers --graphs graphs"
# For each option: the other arguments, its value, a file that it writes, that file's kind, and a file that is read.
OUTPUTS = {
    "verify --csv": ("f.cnf --gadget mine.py:Mine", "out.csv", "out.csv", "table", "mine.py"),
    "verify --log": ("f.cnf", "out.log", "out.log", "log", "f.cnf"),
    "verify --certificates": ("f.cnf", "out", "out/f.certificate.json", "certificate", "f.cnf"),
    "prove --plot": ("--gadget mine.py:Mine", "out.svg", "out.svg", "picture", "mine.py"),
    "prove --export": ("", "out", "out/Gadget.v", "new", None),
    "tune --output": ("--gadget mine.py:Mine --timeout 0.01", "out.py", "out.py", "gadget", "mine.py"),
    "reduce --output": ("f.cnf --gadget mine.py:Mine", "out.json", "out.json", "graph", "mine.py"),
    "solve --certificate": ("g.json", "out.json", "out.json", "certificate", "g.json"),
    "solve --certificates": ("g.json", "out", "out/g.certificate.json", "certificate", "g.json"),
    "solve --csv": ("g.json graphs", "out.csv", "out.csv", "table", "graphs/instance-0001.json"),
    "check --export": ("g.json no.json", "out", "out/paths.drup", "proof", "no.json"),
    "campaign --log": ("--exhaustive 1 1 --gadget mine.py:Mine", "out.log", "out.log", "log", "mine.py"),
    "gap --plot": ("formulas --beta 1/5", "out.svg", "out.svg", "picture", "formulas/f.cnf"),
    "generate --output": ("--variables 2", "out", "out/instance-0001.json", "new", None),
    "generate --answers": ("--variables 2 -o fresh", "out", "out/manifest.jsonl", "new", None),
    "score --csv": (CHALLENGE, "out.csv", "out.csv", "table", "answers/instance-0001.json"),
    "draw --output": ("g.json --penalties p.json", "out.dot", "out.dot", "picture", "p.json"),
}
USERS_FILES = {
    "formula": gzip.compress(b"c mine\np cnf 1 1\n1 0\n"),
    "graph": (EXAMPLES / "thesis.csv").read_bytes(),
    "gadget": (EXAMPLES / "wrong_gadget.py").read_bytes(),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("formulas", "answers"):
        os.mkdir(name)
    for name in ("f.cnf", "formulas/f.cnf"):
        shutil.copy(EXAMPLES / "contradiction.cnf", name)
    shutil.copy(EXAMPLES / "my_route.py", "mine.py")
    pf.write_graph(pf.reduce("f.cnf"), "g.json")
    pf.write_certificate(pf.solve("g.json", certify=True).certificate, "no.json")
    pf.generate("graphs", variables=2, clauses=1, seed=1, answers="key")
    pf.write_certificate(pf.solve("graphs/instance-0001.json", certify=True).certificate, "yes.json")
    Path("answers/instance-0001.json").write_text('{"motivating": true, "certificate": "yes.json"}')
    Path("p.json").write_text("[]")


def arguments_of(option):
    command, flag = option.split()
    return [command, *OUTPUTS[option][0].split(), flag, OUTPUTS[option][1]]


def place_of(option):
    place = Path(OUTPUTS[option][2])
    place.parent.mkdir(exist_ok=True)
    return place


def test_every_option_that_names_a_file_is_an_input_or_is_tested_here():
    named = {
        f"{name} {option.opts[-1]}"
        for name, command in main.commands.items()
        for option in command.params
        if isinstance(option, click.Option) and isinstance(option.type, click.Path)
    }
    assert named == INPUT_OPTIONS | OUTPUTS.keys()


@pytest.mark.parametrize("option", OUTPUTS)
def test_no_output_replaces_a_users_file_of_another_kind(run, option):
    for held, content in USERS_FILES.items():
        if held != OUTPUTS[option][3]:
            place_of(option).write_bytes(content)
            outcome = run(*arguments_of(option), code=2)
            assert f"holds a {held}" in outcome.stderr or "already holds" in outcome.stderr
            assert (outcome.stdout, place_of(option).read_bytes()) == ("", content)


@pytest.mark.parametrize("ending", RENDERERS)
def test_a_graph_in_any_format_that_is_written_gives_way_only_to_a_graph(run, ending):
    for _ in range(2):
        run("reduce", "f.cnf", "--output", f"instance.{ending}")
    assert "holds a graph" in run("verify", "f.cnf", "--csv", f"instance.{ending}", code=2).stderr


@pytest.mark.parametrize("option", [option for option in OUTPUTS if OUTPUTS[option][4]])
def test_no_output_replaces_what_is_read(run, option):
    read = Path(OUTPUTS[option][4])
    before = read.read_bytes()
    place_of(option).symlink_to(read.resolve())
    outcome = run(*arguments_of(option), code=2)
    assert ("is also the input" in outcome.stderr, outcome.stdout, read.read_bytes()) == (True, "", before)


@pytest.mark.parametrize("option", [option for option in OUTPUTS if OUTPUTS[option][3] not in ("new", "log", "gadget")])
def test_an_earlier_output_is_replaced_and_so_is_any_other_file(run, option):
    place_of(option).write_text("notes on the last 3 runs\n")
    for _ in range(2):
        before = place_of(option).stat().st_ino
        run(*arguments_of(option))
        assert place_of(option).stat().st_ino != before


@pytest.mark.parametrize("option", OUTPUTS)
def test_a_place_that_cannot_be_written_is_refused_before_the_work(run, monkeypatch, option):
    def read_only(real, writes):
        def call(path, *rest, **options):
            if writes(*rest):
                raise OSError(errno.EROFS, os.strerror(errno.EROFS))
            return real(path, *rest, **options)

        return call

    monkeypatch.setattr("builtins.open", read_only(open, lambda mode="r", *_: mode[0] != "r"))
    monkeypatch.setattr("os.mkdir", read_only(os.mkdir, lambda *_: True))
    for work in ("solver.grid.Grid", "commands.score.evidence.Evidence"):
        monkeypatch.setattr(f"reduction.{work}.__init__", None)
    outcome = run(*arguments_of(option), code=2)
    assert ("cannot be written: read-only file system" in outcome.stderr, outcome.stdout) == (True, "")


@pytest.mark.parametrize(
    "read", ["key/manifest.jsonl", "key/instance-0001.cnf", "graphs/instance-0001.json", "yes.json"]
)
def test_a_table_replaces_nothing_that_score_reads(run, read):
    assert "is also the input" in run("score", *CHALLENGE.split(), "--csv", read, code=2).stderr


def test_a_table_replaces_no_module_that_the_gadget_imports(run):
    Path("helper_of_mine.py").write_text("ONE = 1\n")
    Path("other.py").write_text("import helper_of_mine\nfrom pathfence import PaperGadget\n")
    outcome = run("verify", "f.cnf", "--gadget", "other.py:PaperGadget", "--csv", "helper_of_mine.py", code=2)
    assert "is also the input" in outcome.stderr


def test_two_outputs_do_not_share_a_file(run):
    assert "is also the certificate" in run("solve", "g.json", "--csv", "x", "--certificate", "./x", code=2).stderr


def test_the_functions_keep_the_rule_too():
    certificate = json.loads(Path("no.json").read_text())
    shutil.copy("f.cnf", "f.json")
    for write in (lambda: pf.write_certificate(certificate, "g.json"), lambda: pf.write_graph(pf.alice(), "f.json")):
        with pytest.raises(pf.InputError, match="holds a"):
            write()


def test_a_folders_search_passes_over_a_table_of_ours(run):
    for _ in range(2):
        assert run("score", *CHALLENGE.split(), "--csv", "answers/marks.csv").stderr == ""
        assert run("solve", "graphs", "--csv", "graphs/table.csv").stderr == ""


@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1", "all.txt"])
def test_a_redirected_stream_is_written_to_and_not_replaced(name):
    Path("all.txt").write_text("earlier\n")
    with (
        open("all.txt", "a") as output,
        started("pathfence", "verify", "f.cnf", "--csv", name, stdout=output) as process,
    ):
        assert process.wait(PATIENCE) == 0
    text = Path("all.txt").read_text()
    assert text.index("earlier") < text.index("confirmed in") < text.index("file,verdict")


def test_what_the_examples_and_the_stored_samples_hold():
    by_ending = {".cnf": "formula", ".json": "graph", ".csv": "graph", ".py": "gadget"}
    for file in EXAMPLES.glob("*.*"):
        assert what_it_holds(file) == (None if file.name == "run_highs.py" else by_ending[file.suffix]), file
    for file in (DATA / "v1").glob("graph.*"):
        assert what_it_holds(file) == "graph"
    for name in ("v1/no.certificate.json", "v1/verify.log", "v1/manifest.jsonl", "v5/verify.csv", "v5/verify.log"):
        assert what_it_holds(DATA / name) is None


@pytest.mark.parametrize(
    ("text", "held"),
    [
        ("1 -2 0\n2 0\n", "formula"),
        ("Reading demo.c\np cnf 1 1\n1 0\n", "formula"),
        ("s a 1\na t 2\n", "graph"),
        ("digraph { s -> t [cost=1] }", "graph"),
        ("graph [ node [ id 0 ] ]", "graph"),
        ('{"edges": [{"source": "s", "target": "t", "cost": }', "graph"),
        ("from pathfence import TowerGadget\ntall = TowerGadget(3)\n", "gadget"),
        ('// mine\n{"edges": []}', "graph"),
        ("c mine\0\np cnf 1 1\n1 0\n", "formula"),
        ("from mine import Mine\nclass Other(Mine):\n    pass\n", "gadget"),
        ("import enum\nclass Colour(enum.Enum):\n    pass\n", None),
        ("", None),
        ("old\n", None),
        ("name,age\nAda,36\nBob,41\n", None),
        ("Some notes.\nThey have 2 lines, or 3.\n", None),
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_the_content_decides(text, held, encoding):
    Path("file").write_text(text, encoding=encoding)
    assert what_it_holds("file") == held


@pytest.mark.parametrize("ending", ["html", "tex", "svg", "png", "pdf"])
def test_no_picture_passes_for_a_users_file(ending):
    pf.draw("f.cnf", f"picture.{ending}", solve=True)
    assert what_it_holds(f"picture.{ending}") is None
