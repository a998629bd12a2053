"""Checks certificates. It does no search and shares no code with the solver."""
