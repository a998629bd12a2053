"""The command, for `python -m pathfence` and for the installed script."""

import atexit
import gc
import os

from pathfence._name_clashes import load

# Both are for large graphs, which load numba. It brings NumPy, whose threads for linear algebra would only spin, and
# so many objects that looking for cycles among them at exit takes a quarter of a second.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
atexit.register(gc.freeze)

main = load("cli").main

if __name__ == "__main__":
    main(prog_name="pathfence")
