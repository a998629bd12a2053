"""Tests a gadget on one formula.

`verify`, `campaign`, `prove`, `gap` and `generate` build on it. Start with `checks.py`.
"""
