"""The program that `child.py` starts. To start quickly, it imports nothing of Pathfence."""

import os
import pickle
import signal
import sys
from importlib.machinery import SourceFileLoader
from types import ModuleType

_PR_SET_PDEATHSIG = 1


def serve(parent: int) -> None:
    """Make an object as the first message says. Each later one names a method, and any result but None is sent back."""
    if sys.platform == "linux":  # end with the parent, even if that is killed in the middle of a long call
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            return
    if sys.platform != "win32":  # the parent decides what Ctrl-C means
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    replies = open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)  # whatever a library prints must not get among the replies
    folders, file, kind, settings = pickle.load(sys.stdin.buffer)
    sys.path += folders  # after the standard library, which old packages such as enum34 would hide
    SourceFileLoader(kind, file).exec_module(module := ModuleType(kind))
    served = None
    while True:
        method, arguments = pickle.load(sys.stdin.buffer)
        try:
            served = served or getattr(module, kind)(*settings)
            result = getattr(served, method)(*arguments)
        except (OSError, MemoryError) as error:
            result = error
        if result is not None:
            pickle.dump(result, replies)
            replies.flush()


if __name__ == "__main__":
    serve(int(sys.argv[1]))
