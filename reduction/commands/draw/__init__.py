"""`draw`: pictures of graphs and routes. Start with `command.py`."""
