"""The command that replays a failure, and a trial of it.

A gadget may keep state in its instance, its class, a default argument or a module. A failure that this causes does not
come again from the command. So the command is tried first, in a new process that loads the gadget's source anew.
"""

import inspect
import json
import os
import shlex
import subprocess
import sys
from contextlib import suppress

from cnf.formula import Formula, clauses_text
from reduction.gadgets.loading import is_built_in
from reduction.model.numbers import fraction_text
from reduction.runtime.child import import_path
from reduction.runtime.deadline import seconds_left
from reduction.runtime.errors import InputError
from reduction.verification.result import Settings

KEEPS_STATE = (
    "The gadget seems to keep state between calls: in a new process that loads it anew, this formula passes. Look for "
    "a cache, a class attribute or a mutable default argument. Or it draws at random, or was changed after loading."
)

_SECONDS = 60
_IS_A_TRIAL = "PATHFENCE_IS_A_TRIAL"  # a file that tests its gadget as it loads must not start trial after trial


def replay_command(formula: Formula, settings: Settings) -> str | None:
    """Return a shell command that runs `verify` on the formula, or None if `--gadget` cannot name the gadget."""
    if not has_a_name(settings.configured.name):
        return None
    dimacs = formula.to_dimacs().replace("\n", r"\n")
    return f"printf '{dimacs}' | {shlex.join(['pathfence', *_arguments(settings)])}"


def has_a_name(gadget: str) -> bool:
    """Say whether `--gadget` can name the gadget that is called so."""
    return not gadget.startswith("<")


def passes_in_a_new_process(formula: Formula, settings: Settings) -> bool:
    """Say whether the replay is seen to pass. Where it cannot be tried, or gives no verdict, say no."""
    if not _can_be_tried(settings):
        return False
    left = seconds_left()
    with suppress(OSError, subprocess.TimeoutExpired, ValueError):
        trial = subprocess.run(
            [sys.executable, "-P", "-m", "pathfence", *_arguments(settings), "--json"],
            input=formula.to_dimacs().encode(),
            capture_output=True,
            timeout=_SECONDS if left is None else left,
            env=os.environ | {_IS_A_TRIAL: "1", "PYTHONPATH": os.pathsep.join(filter(None, import_path()))},
        )
        return bool(json.loads(trial.stdout)["verdict"] == "confirmed")
    return False


def state_remark(formula: Formula, settings: Settings) -> str:
    """Return what to add to a message about a failure on this formula: nothing, unless it passes in a new process."""
    return f". {KEEPS_STATE}" if passes_in_a_new_process(formula, settings) else ""


def error_on(formula: Formula, error: object, settings: Settings) -> InputError:
    """Return the error to raise where the gadget has given one on this formula. It names the formula."""
    shown = clauses_text(formula.clauses) or "the empty formula"
    return InputError(f"on {shown}: {error}{state_remark(formula, settings)}")


def _can_be_tried(settings: Settings) -> bool:
    """Say whether a new process can load a user's gadget, without running a whole script of theirs once more."""
    configured = settings.configured
    if is_built_in(configured.name) or not has_a_name(configured.name) or _IS_A_TRIAL in os.environ:
        return False
    if type(configured.origin).__module__ != "__main__":
        return True
    with suppress(OSError, TypeError):
        return "__main__" in inspect.getsource(sys.modules["__main__"])
    return False


def _arguments(settings: Settings) -> list[str]:
    """Return the arguments for `verify` on standard input, with these settings."""
    configured = settings.configured
    words = ["verify", "-", "--gadget", configured.name]
    words += ["--beta", fraction_text(configured.beta), "--epsilon", fraction_text(configured.epsilon)]
    if configured.forced:
        words.append("--force")
    if settings.ratio != configured.ratio:
        words += ["--ratio", fraction_text(settings.ratio)]
    if settings.method != "learn":
        words += ["--method", settings.method]
    return words
