"""Sends a function to workers that cannot import the user's code: a notebook's, a script's, or a file's."""

import pickle
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from typing import Any

from reduction.runtime.errors import InputError

_CURE = "define the gadget in a file of its own and give it as file.py:NAME, or run it with one job"


def pack(work: Callable[[Any], Any], modules: tuple[str, ...]) -> bytes:
    """Pickle the function with the code of the user's `modules` inside, or if that fails, with only their names."""
    import cloudpickle

    with suppress(Exception), ExitStack() as registered:
        for name in modules:
            cloudpickle.register_pickle_by_value(sys.modules[name])
            registered.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        return bytes(cloudpickle.dumps(work))
    try:
        return bytes(cloudpickle.dumps(work))
    except Exception as error:
        raise InputError(f"the gadget cannot be sent to a worker ({error}); {_CURE}") from error


def unpack(work: bytes) -> Any:
    try:
        return pickle.loads(work)
    except Exception as error:
        raise InputError(f"a worker cannot load the gadget ({type(error).__name__}: {error}); {_CURE}") from error
