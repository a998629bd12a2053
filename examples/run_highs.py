"""Solve each model in one folder with HiGHS, and write its solution to another: run_highs.py MODELS SOLUTIONS.

It needs `pip install highspy`.
"""

import sys
from pathlib import Path

import highspy

if __name__ == "__main__":
    models, solutions = map(Path, sys.argv[1:])
    solutions.mkdir(exist_ok=True)
    for model in sorted([*models.glob("*.mps"), *models.glob("*.lp")]):
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("time_limit", 30)
        solver.readModel(str(model))
        solver.run()
        solver.writeSolution(str(solutions / f"{model.stem}.sol"), 0)
