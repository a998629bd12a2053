"""Errors, time limits, child processes, and the libraries that need care: numba, CaDiCaL and Dask."""
