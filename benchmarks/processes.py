"""Time and memory of whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BIN = Path(sys.executable).parent


@dataclass(frozen=True)
class Run:
    seconds: float
    megabytes: float
    output: str
    finished: bool

    def json(self) -> Any:
        return json.loads(self.output)


def measure(*command: object, limit: float = 3600) -> Run:
    """Run a command, and kill it after `limit` seconds."""
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        finally:
            timer.cancel()
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 10**6
        return Run(seconds, megabytes, output.read(), process.returncode == 0)


def pathfence(*arguments: object) -> Run:
    run = measure(BIN / "pathfence", *arguments, "--json")
    if not run.finished:
        raise SystemExit(f"pathfence {' '.join(map(str, arguments))} failed: {run.output[:500]}")
    return run


def cadical(formula: Path, *options: str, limit: float = 3600) -> Run:
    return measure(sys.executable, Path(__file__).with_name("cadical.py"), formula, *options, limit=limit)


def medians(repeats: int, *jobs: Callable[[], Run]) -> list[Run]:
    """Each job's run of median time. The jobs take turns, so that a busy spell of the machine hits them alike."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [sorted(runs, key=lambda run: run.seconds)[repeats // 2] for runs in zip(*rounds)]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))
