"""`campaign`: `verify` on many generated formulas. Start with `command.py`."""
