"""One module or package for each command, under its name: its function, its result and its text.

Each has a function `run`, which `cli.py` calls with the console and the options. It calls the public function, prints
the result, and sets the exit code. `batch.py` is no command: it runs the work of one for many inputs.
"""
