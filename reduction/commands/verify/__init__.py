"""`verify`: test a gadget on formulas. Start with `command.py`."""
