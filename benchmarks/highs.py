"""A competitor: HiGHS on a model file and a reward, with one thread. It prints whether the minimum is within that.

It need not find the minimum: the reward is an upper bound on r, and any solution ends the search.
"""

import sys

import highspy

if __name__ == "__main__":
    solver = highspy.Highs()
    for name, value in (("output_flag", False), ("threads", 1), ("mip_rel_gap", 1.0)):
        solver.setOptionValue(name, value)
    solver.readModel(sys.argv[1])
    r = solver.getColByName("r")[1]
    solver.changeColBounds(r, 0, float(sys.argv[2]) * 1.0001)
    solver.run()
    print({"Optimal": "sat", "Infeasible": "unsat"}[solver.modelStatusToString(solver.getModelStatus())])
