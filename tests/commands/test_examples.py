"""Someone without a clone gets the examples, the docs and the extras."""

import tomllib

from support import ROOT

from reduction.runtime.errors import PACKAGE_OF_EXTRA, missing_extra


def test_a_missing_example_names_the_command_that_writes_it(run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for arguments in (
        ["verify", "examples/pigeons.cnf"],
        ["verify", "./examples"],
        ["walk", "examples/alice.json"],
        ["draw", "examples/alice.json", "-o", "alice.html"],
        ["prove", "--gadget", "examples/my_route.py:Mine"],
    ):
        assert "`pathfence examples`" in run(*arguments, code=2).stderr
    assert "pathfence examples" not in run("verify", "other.cnf", code=2).stderr
    run("examples")
    assert "confirmed" in run("verify", "examples/pigeons.cnf").stdout
    assert (tmp_path / "docs/images/route.png").read_bytes() == (ROOT / "docs/images/route.png").read_bytes()


def test_no_file_is_replaced(run, tmp_path):
    run("examples", tmp_path / "new")
    (changed := tmp_path / "new/examples/essay.csv").write_text("mine")
    (removed := tmp_path / "new/docs/README.md").unlink()
    again = run("examples", tmp_path / "new")
    assert (changed.read_text(), removed.exists(), "wrote 1 new" in again.stdout) == ("mine", True, True)
    assert again.stderr.count("was kept") == 1
    assert "cannot be written" in run("examples", changed, code=2).stderr


def test_each_extra_is_the_package_that_the_advice_names():
    extras = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    for extra, package in PACKAGE_OF_EXTRA.items():
        (requirement,) = extras[extra]
        assert requirement.startswith(package)
        assert f"install {package} beside" in str(missing_extra("this needs it", extra))
