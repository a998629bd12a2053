"""Solve each model in one folder with HiGHS, and write its solution to another.

Usage: run_highs.py MODELS SOLUTIONS [SECONDS]. The time limit for each model is 30 s by default. It needs
`pip install highspy`.
"""

import argparse
from pathlib import Path

import highspy

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path)
    parser.add_argument("solutions", type=Path)
    parser.add_argument("seconds", type=float, nargs="?", default=30)
    arguments = parser.parse_args()
    arguments.solutions.mkdir(exist_ok=True)
    models = {model.stem: model for ending in ("lp", "mps") for model in arguments.models.glob(f"*.{ending}")}
    for name, model in sorted(models.items()):
        solver = highspy.Highs()
        solver.setOptionValue("output_flag", False)
        solver.setOptionValue("time_limit", arguments.seconds)
        solver.readModel(str(model))
        solver.run()
        solution = arguments.solutions / f"{name}.sol"
        solver.writeSolution(str(solution), 0)
        solution.write_text(f"seconds: {solver.getRunTime():.3f}\n{solution.read_text()}")
