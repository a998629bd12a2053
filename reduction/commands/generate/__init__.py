"""`generate`: `sources.py` gets the formulas, `command.py` writes their files, and `instance.py` describes each."""
