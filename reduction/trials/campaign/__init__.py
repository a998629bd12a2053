"""`campaign`: `verify` on many generated formulas."""
