"""A competitor: HiGHS on a decision model, with one thread. It prints whether there is a solution."""

import sys

import highspy

if __name__ == "__main__":
    solver = highspy.Highs()
    for name, value in (("output_flag", False), ("threads", 1)):
        solver.setOptionValue(name, value)
    solver.readModel(sys.argv[1])
    solver.run()
    print({"Optimal": "sat", "Infeasible": "unsat"}[solver.modelStatusToString(solver.getModelStatus())])
