"""PySAT's answer of the file's own clauses, worked out beside the search where a second core is free."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass

from cnf.formula import Formula
from cnf.pysat_model import find_model
from reduction.runtime.ctrl_c import shielded
from reduction.runtime.dispatch import CRASHED
from reduction.runtime.errors import InputError

_WORTH_A_PROCESS = 600  # clauses; below that, PySAT is mostly done before a process has started


@dataclass(frozen=True)
class SatAnswer:
    model: list[int] | None
    seconds: float


def ask_pysat(formula: Formula) -> SatAnswer:
    start = time.perf_counter()
    model = find_model(formula, shielded)
    return SatAnswer(model, time.perf_counter() - start)


@contextmanager
def cross_checking(formula: Formula, second_core: bool) -> Iterator[Callable[[], SatAnswer]]:
    """Yield a function to call once, when the answer is wanted."""
    if not second_core or len(formula.clauses) < _WORTH_A_PROCESS or (os.cpu_count() or 1) < 2:
        yield lambda: ask_pysat(formula)
        return
    from reduction.runtime.local_workers import LocalProcesses  # a small run never needs multiprocessing

    def collect() -> SatAnswer:
        _, answers = helper.collect()
        if answers is None:
            raise InputError(f"the cross-check failed: {CRASHED}")
        return answers[0]

    # As part of the work, and not as its task, the formula reaches a forked process without being copied.
    helper: LocalProcesses[None, SatAnswer] = LocalProcesses(lambda _: ask_pysat(formula), 1)
    with closing(helper):
        helper.submit([None])
        yield collect
