"""Errors, time limits, progress events, and local and Dask workers."""
