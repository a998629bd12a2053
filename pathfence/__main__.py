"""The command, for `python -m pathfence` and for the installed script."""

import atexit
import gc
import os
from contextlib import suppress

from pathfence._name_clashes import load

# These are for large graphs, which load numba. It brings NumPy, whose threads for linear algebra would only spin, and
# so many objects that looking for cycles among them, often and at exit, adds a fifth to `verify` on bmc-ibm-1.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
atexit.register(gc.freeze)
gc.set_threshold(500_000)

try:
    main = load("cli").main
except ImportError as error:  # Python's own exit code would be 1, which says "refuted"
    with suppress(OSError):
        os.write(2, f"error: Pathfence cannot start: {error}\nInstall it again, with its dependencies.\n".encode())
    raise SystemExit(2) from None

if __name__ == "__main__":
    main(prog_name="pathfence")
