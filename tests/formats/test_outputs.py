"""The one rule for outputs, on every option of every command that names one."""

import errno
import gzip
import json
import os
import shutil
from pathlib import Path

import click
import pytest
from PIL import Image
from support import DATA, EXAMPLES, PATIENCE, ROOT, generate_as_0_6, started

import pathfence as pf
from cli import main
from reduction.formats.graphs.writing import RENDERERS
from reduction.formats.log import Log
from reduction.formats.result_table import holds_result_table

INPUT_OPTIONS = {"walk --penalties", "draw --penalties", "score --graphs"}
CHALLENGE = "key/manifest.jsonl answers --graphs graphs"
# For each option: the other arguments, its value, a file that it writes, that file's kind, and a file that is read.
OUTPUTS = {
    "verify --csv": ("f.cnf --gadget mine.py:Mine", "out.csv", "out.csv", "table", "mine.py"),
    "verify --log": ("f.cnf", "out.log", "out.log", "log", "f.cnf"),
    "verify --certificates": ("f.cnf", "out", "out/f.certificate.json", "certificate", "f.cnf"),
    "prove --plot": ("--gadget mine.py:Mine", "out.svg", "out.svg", "picture", "mine.py"),
    "prove --export": ("", "out", "out/Gadget.v", "new", None),
    "tune --output": ("--gadget mine.py:Mine", "out.py", "out.py", "gadget", "mine.py"),
    "reduce --output": ("f.cnf --gadget mine.py:Mine", "out.json", "out.json", "reduction", "mine.py"),
    "solve --certificate": ("g.json", "out.json", "out.json", "certificate", "g.json"),
    "solve --certificates": ("g.json", "out", "out/g.certificate.json", "certificate", "g.json"),
    "solve --csv": ("g.json graphs", "out.csv", "out.csv", "table", "graphs/instance-0001.json"),
    "check --export": ("g.json no.json", "out", "out/paths.drup", "proof", "no.json"),
    "campaign --log": ("--exhaustive 1 1 --gadget mine.py:Mine", "out.log", "out.log", "log", "mine.py"),
    "gap --plot": ("formulas --beta 1/5", "out.svg", "out.svg", "picture", "formulas/f.cnf"),
    "gap --csv": ("formulas --beta 1/5", "out.csv", "out.csv", "table", "formulas/f.cnf"),
    "generate --output": ("--variables 2", "out", "out/instance-0001-abcdef.json", "new", None),
    "generate --answers": ("--variables 2 -o fresh", "out", "out/manifest.jsonl", "new", None),
    "score --csv": (CHALLENGE, "out.csv", "out.csv", "table", "answers/instance-0001.json"),
    "draw --output": ("g.json --penalties p.json", "out.dot", "out.dot", "picture", "p.json"),
}
FOREIGN = {
    "formula": gzip.compress(b"c mine\np cnf 1 1\n1 0\n"),
    "graph in CSV": (EXAMPLES / "thesis.csv").read_bytes().replace(b"source", b"from"),
    "graph in our JSON": (EXAMPLES / "alice.json").read_bytes(),
    "gadget": (EXAMPLES / "wrong_gadget.py").read_bytes(),
    "paper": b"\\documentclass{article}\n",
    "notes": b"notes on the last 3 runs\n",
    "spreadsheet": b"file,verdict,remark\na.cnf,confirmed,mine\n",
    "manifest": (DATA / "v1/manifest.jsonl").read_bytes(),
    "answers": (DATA / "v6/answers.jsonl").read_bytes(),
    "photo": (ROOT / "docs/images/how-it-works.png").read_bytes(),
}
OUR_OTHER_KINDS = {
    "log": (DATA / "v1/verify.log").read_bytes(),
    "table": (DATA / "v5/verify.csv").read_bytes(),
    "certificate": (DATA / "v1/no.certificate.json").read_bytes(),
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
    generate_as_0_6("graphs", variables=2, clauses=1, seed=1, answers="key")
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
def test_no_output_replaces_a_file_of_another_kind(run, option):
    others = {kind: content for kind, content in OUR_OTHER_KINDS.items() if kind != OUTPUTS[option][3]}
    for content in (FOREIGN | others).values():
        place_of(option).write_bytes(content)
        outcome = run(*arguments_of(option), code=2)
        assert "--overwrite" in outcome.stderr or "already holds" in outcome.stderr
        assert (outcome.stdout, place_of(option).read_bytes()) == ("", content)


@pytest.mark.parametrize("option", [option for option in OUTPUTS if OUTPUTS[option][3] != "new"])
def test_an_empty_file_and_an_earlier_output_are_replaced_and_any_other_on_request(run, option):
    place = place_of(option)
    place.touch()
    run(*arguments_of(option))
    assert place.stat().st_size
    run(*arguments_of(option))
    place.chmod(0o444)
    assert "is read-only" in run(*arguments_of(option), code=2).stderr
    place.chmod(0o644)
    place.write_bytes(FOREIGN["notes"])
    run(*arguments_of(option), "--overwrite")
    assert b"notes" not in place.read_bytes()


def test_the_same_export_twice_is_no_loss_and_another_is_refused(run):
    for _ in range(2):
        run("prove", "--export", "proof")
    before = Path("proof/Gadget.v").read_bytes()
    assert "already holds" in run("prove", "--gadget", "ladder", "--export", "proof", code=2).stderr
    assert Path("proof/Gadget.v").read_bytes() == before


@pytest.mark.parametrize("ending", RENDERERS)
def test_reduce_replaces_only_what_reduce_wrote(run, ending):
    for _ in range(2):
        run("reduce", "f.cnf", "--output", f"instance.{ending}")
    run("reduce", "f.cnf", "--beta", "1/2", "--output", f"instance.{ending}", code=2 if ending == "csv" else 0)
    for reward in (6, 7):
        pf.write_graph(pf.alice().with_values(reward=reward), f"mine.{ending}")
    before = Path(f"mine.{ending}").read_bytes()
    assert "--overwrite" in run("reduce", "f.cnf", "--output", f"mine.{ending}", code=2).stderr
    assert Path(f"mine.{ending}").read_bytes() == before


def test_what_reduce_prints_is_what_it_writes(run):
    run("reduce", "f.cnf", "--output", "out.json")
    assert run("reduce", "f.cnf").stdout == Path("out.json").read_text()


@pytest.mark.parametrize("ending", ["html", "tex", "dot", "svg", "png", "pdf"])
def test_a_picture_is_replaced_by_another(ending):
    for subject in ("f.cnf", EXAMPLES / "alice.json"):
        pf.draw(subject, f"picture.{ending}")
    if ending == "png":
        Image.open("picture.png").verify()


@pytest.mark.parametrize("command", ["draw f.cnf -o out.tex", "tune -o out.py", "reduce f.cnf -o out.json"])
@pytest.mark.parametrize("edit", [lambda text: text.replace("1", "2", 1), lambda text: text + "\nmine\n"])
def test_an_edited_output_is_the_users(run, command, edit):
    run(*command.split())
    file = Path(command.split()[-1])
    file.write_text(edited := edit(file.read_text()))
    assert ("is not an unchanged" in run(*command.split(), code=2).stderr, file.read_text()) == (True, edited)


@pytest.mark.parametrize("option", [option for option in OUTPUTS if OUTPUTS[option][4]])
def test_no_output_replaces_what_is_read(run, option):
    read = Path(OUTPUTS[option][4])
    before = read.read_bytes()
    place_of(option).symlink_to(read.resolve())
    outcome = run(*arguments_of(option), "--overwrite", code=2)
    assert ("is also the input" in outcome.stderr, outcome.stdout, read.read_bytes()) == (True, "", before)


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
        with pytest.raises(pf.InputError, match="overwrite=True"):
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


@pytest.mark.parametrize(
    "options",
    ["", "--optimum", "--method approx", "--method lenient", "--method prohibit", "--reward 5 --trace", "missing.json"],
)
def test_every_kind_of_table_is_known_again(run, options):
    for _ in range(2):
        run("solve", *options.split(), EXAMPLES / "alice.json", "--csv", "t.csv", code=2 * ("missing" in options))
    assert holds_result_table("t.csv")


@pytest.mark.parametrize(("command", "good"), [("verify", "f.cnf"), ("solve", "g.json")])
def test_a_run_that_could_read_no_input_leaves_its_table_alone(run, command, good):
    run(command, good, "--csv", "t.csv")
    before = Path("t.csv").read_text()
    assert "t.csv: was left as it is" in run(command, "missing", "--csv", "t.csv", code=2).stderr
    assert Path("t.csv").read_text() == before


def test_evidence_stays_only_as_long_as_its_question(run):
    run("verify", "f.cnf", "--certificates", "out")
    undecided = "verify", "f.cnf", "--certificates", "out", "--timeout", "1e-9"
    Path("f.cnf").write_text("c the same formula\n" + Path("f.cnf").read_text())
    assert "warning" not in run(*undecided, code=3).stderr
    assert pf.check_files("out")
    Path("f.cnf").rename("away.cnf")
    assert "may be for another graph" in run(*undecided, code=2).stderr
    Path("f.cnf").write_text("p cnf 1 1\n1 0\n")
    assert "has been removed" in run(*undecided, code=3).stderr
    assert os.listdir("out") == []


def test_a_certificate_of_solve_stays_only_as_long_as_it_fits(run):
    run("solve", "g.json", "--certificate", "c.json")
    undecided = "solve", "g.json", "--certificate", "c.json", "--timeout", "1e-9"
    run(*undecided, code=3)
    assert pf.check("g.json", "c.json")
    pf.write_graph(pf.reduce([[1]]), "g.json")
    run(*undecided, code=3)
    assert not Path("c.json").exists()


@pytest.mark.parametrize("command", ["verify f.cnf formulas --csv out.csv", "gap --beta 1/5 --plot out.svg"])
def test_files_are_written_although_the_reader_of_the_output_has_gone(command):
    with started("pathfence", *command.split()) as process:
        process.stdout.close()
        assert process.wait(PATIENCE) == 141
    assert Path(command.split()[-1]).read_text().count("\n") >= 3


def test_the_logs_lock_outlasts_another_handle():
    with Log("run.log", overwrite=False):
        Path("run.log").read_bytes()
        with started("pathfence", "verify", "f.cnf", "--log", "run.log") as process:
            assert "another run is writing" in process.communicate(timeout=PATIENCE)[1]
