"""The yardstick: a Python process that only loads clauses, one to a line, and has CaDiCaL solve them."""

import sys

from pysat.solvers import Cadical195

if __name__ == "__main__":
    solver = Cadical195()
    solver.configure(dict.fromkeys(sys.argv[2:], 1))
    with open(sys.argv[1]) as lines:
        next(lines)
        for line in lines:
            solver.add_clause([int(word) for word in line.split()[:-1]])
    print("sat" if solver.solve() else "unsat")
