"""Proves a route right for every formula. It never imports the solver."""
