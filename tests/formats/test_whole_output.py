"""Commands that write several files leave all of them or none, and replace no file."""

import errno
import os
import resource
import signal
import time
from pathlib import Path

import pytest
from support import PATIENCE, python, started

import pathfence as pf

GENERATE = ["generate", "--variables", "3", "--count", "4", "--seed", "1", "-o", "out/graphs", "--answers", "out/key"]
COMMANDS = {"generate": GENERATE, "prove": ["prove", "--export", "out/proof"], "examples": ["examples", "out"]}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def contents(folder="out"):
    return {str(file): file.is_file() and file.read_bytes() for file in Path(folder).rglob("*")}


STOP_AT_EACH_CALL = """
    import os, shutil, signal, sys
    from pathlib import Path
    from pathfence.__main__ import main

    def files():
        return sorted(map(str, Path("out").rglob("*")))

    def run(stop_at):
        "Run the command in a child that gets the signal just after that call to the file system."
        if child := os.fork():
            return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        calls = []
        def watch(frame, event, function):
            if event == "c_return" and function in (os.mkdir, os.link, os.rename, os.replace, os.unlink, os.rmdir):
                calls.append(function)
                if len(calls) == stop_at:
                    os.kill(os.getpid(), signal.{signal})
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.dup2(1, 2)
        sys.setprofile(watch)
        try:
            main({arguments})
        except SystemExit as end:
            os._exit(end.code or 0)

    run(0)
    whole, outcomes = files(), set()
    for stop_at in (*range(1, 12), *range(12, 999, {stride})):
        shutil.rmtree("out", ignore_errors=True)
        if (code := run(stop_at)) == 0:
            break
        assert files() == whole or not os.path.exists("out"), (stop_at, files())
        outcomes.add((code, files() == whole))
    print(sorted(outcomes))
"""


@pytest.mark.parametrize(("name", "code"), [("SIGINT", 130), ("SIGTERM", -signal.SIGTERM)])
@pytest.mark.parametrize(
    "command", ["generate", *(pytest.param(c, marks=pytest.mark.long) for c in ("prove", "examples"))]
)
def test_a_signal_at_any_moment_leaves_all_or_nothing(tmp_path, command, name, code):
    script = STOP_AT_EACH_CALL.format(
        signal=name, arguments=COMMANDS[command], stride=2 if command == "generate" else 9
    )
    assert python(script, tmp_path) == (0, f"[({code}, False), ({code}, True)]\n")


def test_sigterm_leaves_no_draft_of_a_single_file(tmp_path):
    script = """
        import os, signal, pathfence
        from reduction.formats.file_access import write_text
        write_text("out.txt", (os.kill(os.getpid(), signal.SIGTERM) or "text" for _ in range(9)))
    """
    assert python(script, tmp_path) == (-signal.SIGTERM, "")
    assert os.listdir(tmp_path) == ["script.py"]


@pytest.mark.parametrize("command", COMMANDS)
def test_a_full_disk_leaves_nothing_and_the_next_run_works(run, command):
    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))

    with started("pathfence", *COMMANDS[command], preexec_fn=limit) as process:
        _, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, "file too large" in errors, ".pathfence" in errors) == (2, True, False)
    assert not Path("out").exists()
    run(*COMMANDS[command])


@pytest.mark.parametrize("has_links", [True, False])
def test_a_file_that_appears_during_the_run_is_kept(monkeypatch, has_links):
    def refuse(*_):
        raise OSError(errno.EPERM, "this file system has no links")

    if not has_links:
        monkeypatch.setattr(os, "link", refuse)
    mine = Path("out", pf.generate("trial", variables=3, count=4, seed=1)[2].graph)
    with pytest.raises(pf.InputError, match="already holds instance-0003"):
        pf.generate("out", variables=3, count=4, seed=1, answers="key", on_progress=lambda *_: mine.write_text("mine"))
    assert (contents(), Path("key").exists()) == ({str(mine): b"mine"}, False)
    mine.unlink()
    pf.generate("out", variables=3, count=4, answers="key")
    assert (len(contents()), len(contents("key"))) == (4, 5)


def test_of_two_runs_into_one_folder_one_fails_and_the_other_is_whole():
    def second_run(done, total):
        if done == 1:
            pf.generate("out", variables=3, count=4, seed=2)

    with pytest.raises(pf.InputError, match="already holds"):
        pf.generate("out", variables=3, count=4, seed=1, on_progress=second_run)
    both = contents()
    Path("out").rename("first")
    Path("out-key").rename("first-key")
    pf.generate("out", variables=3, count=4, seed=2)
    assert both == contents()


def test_an_export_that_ends_second_replaces_nothing():
    class Slow(pf.PaperGadget):
        def route(self, beta, epsilon):
            if not Path("out").exists():
                pf.prove("ladder", export="out")
            return super().route(beta, epsilon)

    with pytest.raises(pf.InputError, match="already holds"):
        pf.prove(Slow, export="out")
    assert "ladder" in Path("out/Gadget.v").read_text()


@pytest.mark.long
def test_sigterm_during_a_long_run_leaves_no_draft():
    with started(
        "pathfence", "generate", "--variables", 50, "--count", 5000, "-o", "out", "--answers", "key"
    ) as process:
        while not Path("out").exists():
            time.sleep(0.01)
        process.terminate()
        process.wait(PATIENCE)
    assert os.listdir() == []
