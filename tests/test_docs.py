"""Every command and every Python example in the README, the docs and `--help` runs."""

import doctest
import importlib
import inspect
import json
import os
import re
import shutil
import socket
from dataclasses import fields, is_dataclass

import pytest
from support import BIN, EXAMPLES, ROOT, started

import pathfence as pf
from cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIAL = ROOT / "docs/guide/tutorial.md"
METHOD = ROOT / "docs/theory/method.md"
WITH_EXAMPLES = [
    ".".join(file.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for top in ("cnf", "pathfence", "reduction")
    for file in sorted((ROOT / top).rglob("*.py"))
    if ">>>" in file.read_text()
]
SET_UP = ("make ", "pip install ", ". .venv/")  # these cannot run inside the tests that they set up


def blocks(language):
    found = [
        (page, text)
        for page in PAGES
        if page != TUTORIAL
        for text in re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
    ]
    return [pytest.param(text, id=f"{page.stem}-{number}") for number, (page, text) in enumerate(found)]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{BIN}{os.pathsep}{os.environ['PATH']}")
    return tmp_path


def shell(lines):
    """Run the lines in one shell. Each must exit with 0, or with the code in its `# exits N` comment."""
    script = ["set -o pipefail"]
    for line in re.findall(r"python -c '\n[^']*'|.+", "\n".join(lines)):  # such a script is one command
        code = re.search(r"# exits (\d)", line)
        script += [line, f"test $? = {code[1] if code else 0} || exit 99"]
    with (
        open("output", "w+") as output,
        started(shutil.which("bash"), "-c", "\n".join(script), stdout=output, stderr=output) as process,
    ):
        code = process.wait(300)
        output.seek(0)
        text = output.read()
    assert code == 0, text
    return text


@pytest.mark.long
@pytest.mark.parametrize("block", blocks("sh"))
def test_shell_examples(clone, block):
    for program in ("cnfgen", "cbc"):
        if f"{program} " in block and not shutil.which(program):
            pytest.skip(f"{program} is not installed")
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        lines = block.replace("8786", str(probe.getsockname()[1])).splitlines()
    continuous_integration = (ROOT / ".ci" / "run").read_text() + (ROOT / ".ci" / "installs").read_text()
    for line in lines:
        if line.startswith(("make ", "pip ")):
            assert " ".join(line.split()[:2]) in continuous_integration
    shell([line for line in lines if not line.startswith(SET_UP)])


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples(clone, block):
    names = {"__name__": "example"}
    exec(block, names)
    for name, test in names.items():
        if name.startswith("test_"):
            test()


@pytest.mark.parametrize("block", blocks("json"))
def test_the_graph_file_example(run, block):
    assert run("solve", "-", "--json", stdin=block).rows[0]["reward"] == json.loads(block)["graph"]["reward"]


@pytest.mark.long
@pytest.mark.parametrize("command", ["", *main.commands])
def test_every_help_has_an_example_that_runs(run, clone, command):
    examples = run(*command.split(), "--help").stdout.partition("Example:\n")[2].splitlines()
    assert f"pathfence {command}" in examples[-1]
    shell(examples)


@pytest.mark.long
def test_the_challenge_is_scored_as_the_docs_say(clone, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    if not shutil.which("cbc"):
        pytest.skip("cbc is not installed")
    commands, shown, others = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs/guide/instances.md").read_text(), re.S)[:3]
    output = [line.split() for line in shell(commands.splitlines()).splitlines()]
    for line in (line.split() for line in shown.splitlines() if line != "..."):
        sure = 4 if line[0] == "cbc" else 8  # times differ from run to run, and so does whether CBC's is enough
        assert line[:sure] in [printed[:sure] for printed in output]
    assert "4 instance(s): 4 right" in shell(others.splitlines())


@pytest.mark.parametrize("name", WITH_EXAMPLES)
def test_the_examples_in_docstrings(clone, name):
    result = doctest.testmod(importlib.import_module(name))
    assert (result.attempted > 0, result.failed) == (True, 0)


@pytest.mark.parametrize("name", [name for name in pf.__all__ if inspect.isfunction(getattr(pf, name))])
def test_every_public_function_is_explained(name):
    text = inspect.getdoc(getattr(pf, name))
    assert re.findall(r"^    \**(\w+): ", text.partition("Returns:")[0], re.M) == list(
        inspect.signature(getattr(pf, name)).parameters
    )
    assert all(part in text for part in ("Returns:", "Raises:", f"pathfence.{name}("))


def test_the_readme_shows_real_output(clone, monkeypatch):
    """Each `text` block is part of what the commands before it print, with `...` for what is left out."""
    monkeypatch.setenv("COLUMNS", "100")
    pairs = re.findall(r"```sh\n([^`]*)```\n\n```text\n(.*?)```", (ROOT / "README.md").read_text(), re.S)
    assert len(pairs) == 6
    for commands, shown in pairs:
        output = shell(commands.splitlines())
        assert all(part in output for part in shown.split("...\n")), output


def test_the_method_shows_real_traces(clone, monkeypatch):
    monkeypatch.setenv("COLUMNS", "100")
    for commands, shown in re.findall(r"```sh\n([^`]*)```\n\n```text\n(.*?)```", METHOD.read_text(), re.S):
        output = shell(commands.splitlines())
        assert all(part in output for part in shown.split("  ...\n")), output


def test_the_tutorial_from_start_to_end(clone, monkeypatch):
    """Its file is saved and edited as it says. Each `text` block is part of what the command before it prints."""
    monkeypatch.setenv("COLUMNS", "80")
    output = ""
    for language, block in re.findall(r"```(\w*)\n(.*?)```", TUTORIAL.read_text(), re.S):
        if language == "sh":
            output = shell(block.splitlines())
        elif language == "text":
            assert block in output, output
        elif language == "diff":
            old, new = (line[1:] for line in block.splitlines())
            file = clone / ("tuned.py" if "trap" in old else "mine.py")
            text, count = re.subn(re.sub(r'"[0-9/]+"', '"[0-9/]+"', re.escape(old)), new, file.read_text())
            assert count == 1
            file.write_text(text)
        elif language == "python":
            (clone / "mine.py").write_text(block)


def test_the_reference_has_every_name_command_and_page():
    api, commands = ((ROOT / "docs" / "reference" / name).read_text() for name in ("api.md", "commands.md"))
    assert [name for name in pf.__all__ if f"`{name}`" not in api] == []
    assert set(main.commands) <= set(re.findall(r"\w+", " ".join(re.findall(r"^## (.*)", commands, re.M))))
    index = (ROOT / "docs" / "README.md").read_text()
    assert [page for page in PAGES if page.name != "README.md" and f"/{page.name})" not in index] == []


@pytest.mark.parametrize("name", [name for name in pf.__all__ if is_dataclass(getattr(pf, name))])
def test_the_reference_has_every_json_key(name):
    text = "".join((ROOT / "docs" / page).read_text() for page in ("reference/commands.md", "reference/challenges.md"))
    if hasattr(result := getattr(pf, name), "_repr_html_") and name not in ("Solved", "TaskGraph"):
        assert [key.name for key in fields(result) if not key.metadata and f"`{key.name}`" not in text] == []


def test_links_and_named_tests_exist():
    for file in (ROOT / "cli.py", *(ROOT / "reduction").rglob("*.py")):
        assert all((ROOT / page).exists() for page in re.findall(r"docs/[\w/]+\.md", file.read_text())), file
    tests = "".join(path.read_text() for path in (ROOT / "tests").rglob("*.py"))
    for page in PAGES:
        for file, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), (page, file)
            if anchor:
                titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
                assert anchor in [title.lower().replace(" ", "-").replace("'", "") for title in titles], (page, anchor)
        for name in re.findall(r"`(test_\w+)`", page.read_text()):
            assert f"def {name}(" in tests
