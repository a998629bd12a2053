"""Generate, solve and score, from end to end."""

import json
import shutil
from pathlib import Path

import pytest
from support import DATA, EXAMPLES, generate_as_0_6, pigeons

import pathfence as pf
from reduction.solver.learning.search import Learning

OPTIONS = {"variables": 5, "count": 6, "seed": 1}


def write(rows, name="answers.jsonl"):
    Path(name).write_text("".join(json.dumps(row) + "\n" for row in rows))
    return name


@pytest.fixture
def challenge(run, tmp_path, monkeypatch):
    """Our own answers, with certificates, as (a yes, a no, all)."""
    monkeypatch.chdir(tmp_path)
    generate_as_0_6("graphs", answers="key", **OPTIONS)
    rows = run("solve", "graphs", "--certificates", "evidence", "--json").rows
    monkeypatch.setattr(Learning, "find", None)  # `score` must never search
    return *(next(row for row in rows if row["motivating"] is truth) for truth in (True, False)), rows


def outcomes(rows, manifest="key/manifest.jsonl", **options):
    scores = pf.score(manifest, write(rows), **{"graphs": "graphs"} | options)
    return [score.outcome for score in scores if score.motivating is not None]


def test_our_own_answers_are_verified(run, challenge):
    yes, no, rows = challenge
    output = run("score", "key/manifest.jsonl", write(rows), "--graphs", "graphs").stdout
    assert "6 instance(s): 6 verified; " in output
    assert outcomes([yes | {"certificate": None}, no | {"certificate": None}]) in (
        ["verified", "right"],
        ["right", "verified"],
    )
    bare = {"file": "C:\\elsewhere\\" + Path(no["file"]).stem + ".smt2.gz", "motivating": False}
    scored = run("score", "key/manifest.jsonl", write([bare, {"file": yes["file"], "motivating": None}]), "--json").rows
    assert sorted(row["outcome"] for row in scored) == ["open"] * 5 + ["right"]
    assert "--graphs" in run("score", "key/manifest.jsonl", write([yes]), code=2).stderr


def test_wrong_answers_and_failing_evidence(run, challenge):
    yes, no, _ = challenge
    weaker = json.loads(Path(no["certificate"]).read_text()) | {"reward": "4"}
    higher = json.loads(Path(yes["certificate"]).read_text()) | {"reward": "6"}
    for row in (
        yes | {"motivating": False},
        no | {"motivating": True, "certificate": None},
        yes | {"penalties": []},
        yes | {"penalties": [{"source": "x", "target": "y", "extra": 1}]},
        yes | {"penalties": "none"},
        yes | {"certificate": no["certificate"]},
        no | {"certificate": yes["certificate"]},
        no | {"certificate": write([weaker], "weaker.json")},
        yes | {"certificate": write([higher], "higher.json")},
    ):
        assert outcomes([row]) == ["wrong"], row
    run("score", "key/manifest.jsonl", write([yes | {"motivating": False}]), "--graphs", "graphs", code=1)


@pytest.mark.parametrize("empty", [[], {}, ""])
def test_an_empty_value_is_an_absent_one(challenge, empty):
    yes, no, _ = challenge
    assert outcomes([no | {"penalties": empty}]) == ["verified"]
    assert outcomes([no | {"penalties": empty, "certificate": ""}]) == ["right"]
    assert outcomes([yes | {"certificate": empty}]) == ["verified"]


def test_a_certificates_path_may_have_backslashes(challenge):
    _, no, _ = challenge
    assert outcomes([no | {"certificate": no["certificate"].replace("/", "\\")}]) == ["verified"]


def test_a_no_for_a_lower_reward_settles_nothing(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    generate_as_0_6("graphs", answers="key", **OPTIONS)
    assert outcomes(run("solve", "graphs", "--reward", 1, "--json").rows) == ["open"] * 6


@pytest.mark.parametrize("form", ["json", "smt2"])
def test_the_graphs_of_another_challenge_are_refused(run, tmp_path, monkeypatch, form):
    monkeypatch.chdir(tmp_path)
    generate_as_0_6("mine", format=form, **OPTIONS)
    generate_as_0_6("other", **OPTIONS | {"seed": 2})
    generate_as_0_6("other-written", format=form, **OPTIONS | {"seed": 2})
    write(run("solve", "other", "--certificates", "evidence", "--json").rows)
    error = run("score", "mine/manifest.jsonl", "answers.jsonl", "--graphs", "other-written", code=2).stderr
    assert "is not this manifest's graph" in error


def test_the_graphs_of_a_users_gadget_are_known_by_their_digest_or_else_doubted(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, seed in (("mine", 0), ("other", 1)):
        generate_as_0_6(name, variables=3, seed=seed, gadget=f"{EXAMPLES / 'my_route.py'}:Mine")
    write(run("solve", "mine", "--certificates", "evidence", "--json").rows)
    assert not run("score", "mine/manifest.jsonl", "answers.jsonl").stderr
    assert "not this" in run("score", "mine/manifest.jsonl", "answers.jsonl", "--graphs", "other", code=2).stderr
    old = json.loads(Path("mine/manifest.jsonl").read_text())
    del old["graph_digest"]
    result = run("score", write([old], "mine/manifest.jsonl"), "answers.jsonl")
    assert ("1 verified" in result.stdout, "cannot be rebuilt" in result.stderr) == (True, True)


def test_a_manifests_whole_numbers_may_be_written_as_decimals(challenge):
    manifest = Path("key/manifest.jsonl")
    manifest.write_text(manifest.read_text().replace(": 1,", ": 1.0,"))
    assert '"version": 1.0' in manifest.read_text()
    assert outcomes(challenge[2]) == ["verified"] * 6


def test_the_graphs_times_tell_nothing(tmp_path):
    generate_as_0_6(tmp_path / "graphs", answers=tmp_path / "key", **OPTIONS)
    assert len({file.stat().st_mtime_ns for file in (tmp_path / "graphs").iterdir()}) == 1


def test_evidence_against_the_manifest_is_reported_as_that(run, challenge):
    text = Path("key/manifest.jsonl").read_text()
    Path("key/manifest.jsonl").write_text(text.replace('"satisfiable": true', '"satisfiable": false'))
    output = run("score", "key/manifest.jsonl", write(challenge[:1]), "--graphs", "graphs", code=1).stdout
    assert "contradicts the manifest" in " ".join(output.split())


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ('{"file": "other.json", "motivating": true}', "no instance 'other.json'"),
        ('{"file": "x/instance-0001.cnf", "motivating": null}', "on line 1 already"),
        ('{"file": "instance-0002.json", "motiva', "cut off"),
        ('{"file": "instance-0002.json", "motivating": "sat"}', "true, false or null"),
        ('{"file": "instance-0002.json", "motivating": true, "seconds": -1}', "negative"),
        ("true", "one JSON object"),
        ('{\n  "file": "instance-0002.json",\n  "motivating": true\n}', "pretty-printed"),
        ("[INFO] solving instance 2", "other text"),
        ('[\n{"file": "instance-0002.json", "motivating": true}\n]', "in a list"),
    ],
)
def test_a_bad_answer_is_named_with_its_line(run, challenge, line, cause):
    Path("answers.jsonl").write_text('{"file": "instance-0001", "motivating": true}\n\n' + line)
    error = run("score", "key/manifest.jsonl", "answers.jsonl", code=2).stderr
    assert ("answers.jsonl: line 3: " in error, cause in error) == (True, True)
    assert "no manifest" in run("score", "answers.jsonl", "key/manifest.jsonl", code=2).stderr


def test_answers_pasted_from_a_page_are_read(challenge):
    Path("answers.jsonl").write_text('```json\n{"file": "instance-0001", "motivating": null, "seconds": 2}\n```\n')
    assert pf.score("key/manifest.jsonl", "answers.jsonl")[0].seconds == 2


@pytest.mark.parametrize("form", ["smt2", "csv", "graphml"])
def test_evidence_fits_the_same_seed_in_any_format(challenge, form):
    generate_as_0_6("other", format=form, **OPTIONS)
    assert outcomes(challenge[2], "other/manifest.jsonl", graphs=None) == ["verified"] * 6


def test_a_manifest_never_loads_code(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    gadget = f"{EXAMPLES / 'my_route.py'}:Mine"
    for form in ("json", "smt2"):
        generate_as_0_6(form, variables=3, seed=0, format=form, gadget=gadget)
    write(run("solve", "json", "--certificates", "evidence", "--json").rows)
    assert "never loads code" in run("score", "smt2/manifest.jsonl", "answers.jsonl", code=2).stderr
    assert pf.score("smt2/manifest.jsonl", "answers.jsonl", gadget=gadget)[0].outcome == "verified"


@pytest.mark.parametrize("release", ["v1", "v2"])
def test_the_manifests_of_both_releases_are_scored(run, tmp_path, monkeypatch, release):
    monkeypatch.chdir(shutil.copytree(DATA / release, tmp_path / "old"))
    graph = json.loads(Path("manifest.jsonl").read_text())["graph"]
    rows = run(
        "solve",
        graph,
        "--beta",
        json.loads(Path("manifest.jsonl").read_text())["beta"],
        "--certificates",
        "new",
        "--json",
    ).rows
    assert outcomes(rows, "manifest.jsonl", graphs=None) == ["verified"]


@pytest.mark.parametrize("jobs", [1, 2])
def test_solve_tries_every_file_in_order_and_the_worst_sets_the_exit_code(run, tmp_path, jobs):
    pf.write_graph(pf.reduce(pigeons(12)), tmp_path / "a10.json")
    pf.write_graph(pf.alice(), tmp_path / "a9.graphml")
    (tmp_path / "b.csv").write_text("source,target\n")
    (tmp_path / "a9.certificate.json").write_text("{}")
    options = "solve", tmp_path, "--timeout", 1, "--jobs", jobs
    rows = run(*options, "--json", code=2).rows
    assert [(Path(row["file"]).name, row["motivating"], bool(row["error"])) for row in rows] == [
        ("a9.graphml", True, False),
        ("a10.json", None, True),
        ("b.csv", None, True),
    ]
    (tmp_path / "b.csv").unlink()
    assert "2 files: 1 answered, 1 undecided" in run(*options, code=3).stdout
    (solved,) = pf.solve_files(tmp_path / "a9.graphml", optimum=True, certificates=tmp_path / "out")
    assert pf.check(pf.alice(), solved.certificate).optimum == solved.answer.optimum == 6
