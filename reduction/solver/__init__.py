"""Searches and algorithms on a nameless graph. Nothing here sees a formula, a name or a gadget."""
