"""The package as a whole: its entry points, and its life beside users' files that have the names of ours."""

import ast
import inspect
import os
import re
import shutil
import subprocess
import tarfile
import zipfile
from importlib import import_module
from importlib.metadata import version

import pytest
from support import BIN, FIGURE_2, PATIENCE, ROOT, python, started

import pathfence as pf
from cli import main

MINE = "import pathfence\nclass Mine(pathfence.PaperGadget): pass\nmodel = formula = 'mine'\n"


def test_the_version(run):
    assert pf.__version__ == version("pathfence")
    assert pf.__version__ in run("--version").stdout
    assert set(pf.__all__) < set(dir(pf))


@pytest.mark.parametrize("name", main.commands)
def test_every_option_goes_straight_to_a_typed_parameter(name):
    """`run` names an option, or hands it on unread in `**options`. From there on, mypy follows it."""
    module = import_module(f"reduction.commands.{name}")
    module = import_module(f"{module.__name__}.command") if hasattr(module, "__path__") else module
    nodes = list(ast.walk(ast.parse(inspect.getsource(module.run))))
    calls = [node for node in nodes if isinstance(node, ast.Call) and any(word.arg is None for word in node.keywords)]
    assert sum(isinstance(node, ast.Name) and node.id == "options" for node in nodes) == len(calls)
    handed_on = {option.name for option in main.commands[name].params if option.expose_value}
    handed_on -= set(inspect.signature(module.run).parameters)
    assert bool(handed_on) == bool(calls)
    for call in calls:
        parameters = inspect.signature(getattr(module, call.func.id)).parameters
        assert all(parameters[option].annotation is not inspect.Parameter.empty for option in handed_on)


def test_no_module_is_imported_by_a_string_that_names_our_own():
    """The import rules cannot see such an import, so it could lead upward."""
    for file in (path for top in ("cnf", "reduction") for path in (ROOT / top).rglob("*.py")):
        assert not re.search(r"(import_module|__import__)\(.(reduction|cnf|cli)\b", file.read_text()), file


@pytest.mark.parametrize("name", [name for name in pf.__all__ if inspect.isfunction(getattr(pf, name))])
def test_help_shows_the_names_of_types_and_not_their_unions(name):
    function = getattr(pf, name)
    assert not re.search(r"os\.PathLike|decimal\.Decimal|reduction\.", str(inspect.signature(function)))


@pytest.mark.parametrize(
    ("words", "offer"),
    [
        ("verify ex", "file,ex"),
        ("check graph.json ex", "file,ex"),
        ("draw graph.json -o ex", "file,ex"),
        ("campaign --log ex", "file,ex"),
        ("solve graph.json --method en", "plain,enumerate"),
        ("veri", "plain,verify"),
    ],
)
def test_shell_completion(words, offer):
    asked = {"COMP_WORDS": f"pathfence {words}", "COMP_CWORD": str(len(words.split()))}
    with started("pathfence", env=os.environ | asked | {"_PATHFENCE_COMPLETE": "bash_complete"}) as process:
        assert process.communicate(timeout=PATIENCE) == (offer + "\n", "")


def test_the_citation_has_this_version():
    assert f"\nversion: {pf.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_equal_graphs_compare_equal_and_hash_alike():
    graph = pf.alice()
    shuffled = pf.TaskGraph.from_edges(reversed(list(graph.edges())), "1/3", reward=6)
    assert len({graph, shuffled, pf.alice()}) == 1
    dearer = pf.TaskGraph.from_edges([(a, b, cost + 1) for a, b, cost in graph.edges()], "1/3", reward=6)
    assert graph not in (dearer, graph.with_values(beta=1), graph.with_values(reward=7), pf.alice(4), "graph")


@pytest.mark.parametrize(("name", "first"), [("reduction", "pathfence"), ("reduction", ""), ("cnf", "")])
def test_a_users_module_may_have_the_name_of_ours(tmp_path, name, first):
    (tmp_path / f"{name}.py").write_text(MINE)
    script = f"""
        import {first or name}, pathfence
        from {name} import Mine, formula, model
        print(pathfence.campaign(exhaustive=(1, 2), gadget=Mine, jobs=2).confirmed, formula, model)
    """
    assert python(script, tmp_path) == (0, "3 mine mine\n")


def test_the_command_runs_beside_such_files_and_runs_only_the_one_named(tmp_path):
    (tmp_path / "reduction.py").write_text(MINE)
    for name in ("cli", "cnf"):
        (tmp_path / f"{name}.py").write_text("raise SystemExit('a script of the user was run')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path)}
    for command, gadget in ((["python", "-m", "pathfence"], "reduction.py:Mine"), (["pathfence"], "reduction:Mine")):
        options = "verify", FIGURE_2, "--gadget", gadget, "--jobs", 2
        with started(*command, *options, cwd=tmp_path, env=environment) as process:
            output, errors = process.communicate(timeout=PATIENCE)
        assert (errors, "confirmed" in output) == ("", True)


def test_our_code_never_asks_a_top_level_package_for_its_child():
    for file in (ROOT / "cli.py", *(path for top in ("cnf", "reduction") for path in (ROOT / top).rglob("*.py"))):
        assert not re.search(r"^ *(from (cnf|reduction) import|import (cnf|reduction))", file.read_text(), re.M), file


def test_no_stray_file_gets_into_a_package(tmp_path):
    tracked = ["pyproject.toml", ".gitignore", "README.md", "LICENSE", "cli.py", "reduction/version.py"]
    tracked += ["docs/README.md", "examples/figure2.cnf"]
    for name in tracked:
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    for name in ("stray.txt", "run.jsonl", "hard-key/manifest.jsonl", "reduction/__pycache__/stray.pyc"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text("private")

    def build(folder, kind):
        subprocess.run([BIN / "hatchling", "build", "-t", kind], cwd=folder, check=True, capture_output=True)
        return next((folder / "dist").glob("*.whl" if kind == "wheel" else "*.tar.gz"))

    in_wheel = zipfile.ZipFile(build(tmp_path, "wheel")).namelist()
    assert {name for name in in_wheel if "dist-info" not in name} == {
        *("cli.py", "reduction/version.py", "pathfence/_files/docs/README.md", "pathfence/_files/examples/figure2.cnf")
    }
    with tarfile.open(build(tmp_path, "sdist")) as source:
        assert {name.partition("/")[2] for name in source.getnames()} == {*tracked, "PKG-INFO"}
        source.extractall(tmp_path / "unpacked", filter="data")
    assert zipfile.ZipFile(build(next((tmp_path / "unpacked").iterdir()), "wheel")).namelist() == in_wheel


@pytest.mark.parametrize("with_git", [True, False])
def test_an_unpacked_archive_builds_the_code_and_no_earlier_build(tmp_path, with_git):
    for name in ("pyproject.toml", "README.md", "LICENSE", "cli.py", "reduction/version.py"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        shutil.copy(ROOT / name, tmp_path / name)
    if with_git:
        subprocess.run(["git", "init", "-q"], cwd=tmp_path, check=True)
    for _ in range(2):
        subprocess.run([BIN / "hatchling", "build"], cwd=tmp_path, check=True, capture_output=True)
    assert "reduction/version.py" in zipfile.ZipFile(next(tmp_path.glob("dist/*.whl"))).namelist()
    with tarfile.open(next(tmp_path.glob("dist/*.tar.gz"))) as source:
        assert [name for name in source.getnames() if "/dist/" in name] == []
