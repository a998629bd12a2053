"""`prove`: prove a route right for every formula. Start with `command.py`."""
