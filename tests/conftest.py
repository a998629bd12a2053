import json
import os
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import settings

from cli import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=300)
settings.load_profile("seeded")


def pytest_collection_modifyitems(config, items):
    if config.getoption("markexpr") != "coq":
        for item in items:
            if item.get_closest_marker("coq"):
                item.add_marker(pytest.mark.skip("needs Coq; `make test-coq` runs it"))


@pytest.fixture(scope="session", autouse=True)
def heed_ctrl_c():
    """A run in the background starts with Ctrl-C ignored, and would pass that on to every process that it starts."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def run(monkeypatch):
    """Run the command in this process. The result has `rows`, its JSON lines, if `--json` was given."""
    monkeypatch.setenv("PATHFENCE_DEBUG", "1")
    monkeypatch.delenv("COLUMNS", raising=False)

    def invoke(*arguments, stdin=None, code=0):
        result = CliRunner().invoke(main, list(map(str, arguments)), input=stdin, catch_exceptions=False)
        assert result.exit_code == code, result.output
        assert "Traceback" not in result.stderr, result.stderr
        if "--json" in arguments:
            result.rows = [json.loads(line) for line in result.stdout.splitlines()]
        return result

    return invoke


@pytest.fixture
def public_files():
    folder = os.environ.get("PATHFENCE_CNF")
    if not folder:
        pytest.skip("set PATHFENCE_CNF to a folder of public benchmark files")
    return Path(folder)
