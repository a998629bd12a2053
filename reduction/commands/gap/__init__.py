"""`gap`: the true ratio of a gadget, beside its claim. Start with `command.py`."""
