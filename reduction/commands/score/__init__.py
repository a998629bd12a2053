"""`score`: hold a solver's answers against the manifest. Start with `command.py`."""
