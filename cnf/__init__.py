"""Formulas: DIMACS, splitting into 3-CNF, the PySAT cross-check, families and shrinking."""
