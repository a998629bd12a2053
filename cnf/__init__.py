"""Formulas: DIMACS, splitting into 3-CNF, the PySAT cross-check, and families."""
