"""Proves a route right for every formula. It never imports the solver.

`inequalities.py` is what must be trusted. `fixpoint.py` and `z3/` find evidence for it, and `coq/` has the same
argument in Coq.
"""
