"""Just-in-time compilation of the loops over large graphs, by numba."""
