"""`solve`: find penalties for any task graph. Start with `command.py`."""
