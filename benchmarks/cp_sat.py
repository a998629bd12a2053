"""A competitor: CP-SAT on a graph file, with one thread. It prints whether some penalties motivate her for 1/β.

The model has the implications of the MILP model, on integers and without big Ms. Fences win by a margin of one unit.
"""

import sys

from ortools.sat.python import cp_model

from pathfence import read_graph
from reduction.model.agent import simulate
from reduction.model.dag import Configuration, Dag

_REFINEMENT = 1000


def is_motivating(dag: Dag) -> bool:
    p, q = dag.beta.as_integer_ratio()
    one = dag.scale * _REFINEMENT
    far = one * q // p + 1  # she steps onto no node at this distance or more, so all of those are alike
    plain = [min(d * _REFINEMENT, far) for d in simulate(dag, Configuration()).distance]
    model = cp_model.CpModel()
    distance = [model.new_int_var(d, far if v < dag.target else 0, "") for v, d in enumerate(plain)]
    arriving: list[list[object]] = [[] for _ in plain]
    for v, row in enumerate(dag.out[:-1]):
        q_theta = model.new_int_var(0, q * one, "")
        is_far = model.new_bool_var("")
        model.add(distance[v] == far).only_enforce_if(is_far)
        steps = []
        plans = [is_far]
        for w, scaled in row:
            cost = scaled * _REFINEMENT
            planned = model.new_bool_var("")
            fenced = []
            if q * cost + p * plain[w] <= q * one:  # else she never takes the edge
                steps.append(step := model.new_bool_var(""))
                arriving[w].append(step)
                fenced.append(~step)
                model.add(q_theta >= q * cost + p * distance[w]).only_enforce_if(step)
            plans.append(planned)
            model.add(distance[v] >= cost + distance[w]).only_enforce_if(planned)
            model.add(q * distance[v] >= q_theta + (q - p) * distance[w] + 1).only_enforce_if([planned, *fenced])
        model.add_bool_or(plans)
        model.add(cp_model.LinearExpr.sum(steps) == (cp_model.LinearExpr.sum(arriving[v]) if v else 1))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 0
    status = solver.solve(model)
    if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
        raise SystemExit(solver.status_name(status))
    return bool(status == cp_model.OPTIMAL)


if __name__ == "__main__":
    print("sat" if is_motivating(read_graph(sys.argv[1]).dag) else "unsat")
