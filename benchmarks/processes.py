"""Time and memory of whole processes."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil

BIN = Path(sys.executable).parent


@dataclass(frozen=True)
class Run:
    """`megabytes` is the peak of the largest process, and `together` that of the command with its helpers."""

    seconds: float
    megabytes: float
    together: float
    output: str
    finished: bool

    def json(self) -> Any:
        return json.loads(self.output)


def measure(*command: object, limit: float = 3600, **environment: str) -> Run:
    """Run a command, and kill it after `limit` seconds."""
    with tempfile.TemporaryFile("w+") as output, ThreadPoolExecutor(1) as thread:
        start = time.perf_counter()
        ended = threading.Event()
        process = subprocess.Popen(
            list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, env=os.environ | environment
        )
        together = thread.submit(_watch, psutil.Process(process.pid), ended, start + limit)
        try:
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
        finally:
            ended.set()
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        megabytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 10**6
        return Run(seconds, megabytes, max(megabytes, together.result()), output.read(), process.returncode == 0)


def _watch(process: psutil.Process, ended: threading.Event, deadline: float) -> float:
    """The most megabytes seen in the process and, beyond what they share with it, in its children."""
    most = 0
    while not ended.wait(0.25):
        with suppress(psutil.Error):
            if time.perf_counter() > deadline:
                process.kill()
            most = max(most, process.memory_info().rss + sum(one.memory_full_info().uss for one in process.children()))
    return most / 10**6


def pathfence(*arguments: object, **environment: str) -> Run:
    run = measure(BIN / "pathfence", *arguments, "--json", limit=3600, **environment)
    if not run.finished:
        raise SystemExit(f"pathfence {' '.join(map(str, arguments))} failed: {run.output[:500]}")
    return run


def cadical(formula: Path, *options: str, limit: float = 3600) -> Run:
    return measure(sys.executable, Path(__file__).with_name("cadical.py"), formula, *options, limit=limit)


def medians(repeats: int, *jobs: Callable[[], Run]) -> list[Run]:
    """Each job's run of median time. The jobs take turns, so that a busy spell of the machine hits them alike."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return list(map(median, zip(*rounds)))


def median(runs: Sequence[Run]) -> Run:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*titles: str) -> None:
    print()
    row(*titles)
    print("|" + "---|" * len(titles))


def compare(work: str, ours: float, base: float, unit: str = "s") -> None:
    digits = 2 if unit == "s" else 0
    row(work, f"{ours:.{digits}f} {unit}", f"{base:.{digits}f} {unit}", f"{ours / base:.2f}")
