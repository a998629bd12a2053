"""MCC-OPT as a mixed-integer linear program (MILP), in free MPS or the LP format.

docs/reference/models.md gives the model.
Its numbers are floats, as every such solver's are. So nothing rests on its objective: `score` takes only the path.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from reduction.model.numbers import decimal_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.deadline import batches, interruptible
from reduction.runtime.errors import InputError, option
from reduction.solver.minmax import minmax_path

TOLERANCE = Fraction(1, 10**6)
"""By this share a solver's numbers may be off. The decision model's bound is loosened by as much."""
LEAST_RATIO = Fraction(1001, 1000)
"""Below this ratio, a solver in floats cannot be trusted to tell a gadget's two cases apart."""

# Solvers' tolerances are absolute, about 1e-7. They take an objective with a much smaller coefficient than this for 0.
_LEAST_COEFFICIENT = Fraction(1, 1000)
# By this share a bound is widened, which covers the rounding of floats. It must lie far from a solver's tolerances:
# with 1e-9, HiGHS's presolve cuts off solutions.
_OUTWARD = 0.001
_SPARE = 0.001  # is added to each big M, so that none is so small that a solver drops it
_MAX_EXPONENT = 15
# Readers limit the length of a line.
_COMMENT_WIDTH = 200
_TERMS_PER_LINE = 8


class _Row(NamedTuple):
    """The sum of each variable times its coefficient is at least `limit`, or with `is_equation`, equals it."""

    terms: dict[str, float]
    limit: float
    is_equation: bool = False


def objective_unit(graph: TaskGraph) -> Fraction:
    """Return the reward for which 1 in the objective of the graph's model stands. It is 1 unless the costs are tiny."""
    return _objective_unit(_cost_unit(graph, minmax_path(graph.dag).lower))


def check_gap_for_floats(ratio: Fraction) -> None:
    """Refuse a gadget's ratio that is so near to 1 that right solvers would give wrong answers on its models."""
    if ratio < LEAST_RATIO:
        raise InputError(
            f"the gadget's ratio is below {float(LEAST_RATIO)}, and that gap is too small for a model in floats; "
            "choose another beta or gadget, or the exact format smt2"
        )


def _objective_unit(cost_unit: Fraction) -> Fraction:
    return cost_unit if cost_unit < _LEAST_COEFFICIENT else Fraction(1)


def _cost_unit(graph: TaskGraph, least_reward: Fraction) -> Fraction:
    """Return a power of ten near ϱ, which is β times the `least_reward` that Algorithm 2 allows."""
    dag = graph.dag
    exponent = Decimal(
        decimal_text(3 * least_reward * dag.beta or Fraction(dag.max_edge_cost, dag.scale) or 1)
    ).adjusted()
    if abs(exponent) > _MAX_EXPONENT or dag.beta * 10**6 < 1:
        raise InputError("a model for floats needs beta from 1e-6, and a reward from 1e-15 to 1e15; scale the costs")
    return Fraction(10) ** exponent


class _Model:
    """Minimise `coefficient` times r. To `decide`, r may not pass the graph's reward.

    Costs and r count in `unit`, so that the numbers are near 1, which suits solvers' tolerances.
    """

    def __init__(self, graph: TaskGraph, decide: bool) -> None:
        dag = graph.dag
        least_reward = minmax_path(dag).lower
        rho = least_reward * dag.beta
        self.graph = graph
        self.decide = decide
        self.unit = _cost_unit(graph, least_reward)
        self.coefficient = float(self.unit / _objective_unit(self.unit))
        self.number = {node: at for at, node in enumerate(graph.listing)}
        self.beta = float(dag.beta)
        self.most_theta = float(2 * rho / self.unit) * (1 + _OUTWARD)
        # No plan dearer than 2ϱ/β ever matters. So a cost may be cut down to 3ϱ/β, which keeps the big Ms small.
        cap = 3 * least_reward or Fraction(dag.max_edge_cost, dag.scale)
        self.cost = {
            c: float(min(Fraction(c, dag.scale), cap) / self.unit) for c in interruptible(set(dag.edges.costs))
        }
        self.bounds = {"r": (float(least_reward / self.unit), self.most_theta / self.beta)}
        if decide:
            self._bound_the_reward()
        self.binaries: list[str] = []
        self.low, self.high = self._distance_bounds()
        self.rows = [row for node in interruptible(graph.listing) for row in self._rows_of(node)]
        self.rows += self._flow()

    def _bound_the_reward(self) -> None:
        """Keep r at or below the graph's reward. Its lower bound may not pass that, or some solvers refuse the file."""
        if self.graph.reward is None:
            raise InputError(f"a decision model is for one reward, and the graph has none; give {option('reward')}")
        low, high = self.bounds["r"]
        asked = float(min(self.graph.reward * (1 + TOLERANCE) / self.unit, Fraction(high)))
        self.bounds["r"] = min(low, asked), asked

    def _distance_bounds(self) -> tuple[list[float], list[float]]:
        """Return each node's distance without fences, and the most that fences against a step of 2ϱ can make it."""
        dag = self.graph.dag
        low = [0.0] * dag.count_nodes()
        high = [0.0] * dag.count_nodes()
        for v in dag.backward():
            edges = [(w, self.cost[c]) for w, c in dag.row(v)]
            low[v] = min(c + low[w] for w, c in edges)
            high[v] = min(max(c + high[w], self.most_theta + (1 - self.beta) * high[w]) for w, c in edges)
        return [d * (1 - _OUTWARD) for d in low], [d * (1 + _OUTWARD) for d in high]

    def _rows_of(self, node: int) -> Iterator[_Row]:
        """Declare the variables of the node and its edges, and yield their rows. An implication takes a big M."""
        v = self.number[node]
        a = 1 - self.beta
        distance = f"D{v}"
        theta = f"T{v}"
        plans = {}
        self.bounds[distance] = self.low[node], self.high[node]
        for head, scaled in self.graph.dag.row(node):
            w = self.number[head]
            cost = self.cost[scaled]
            most = self.high[head]
            x = f"x{v}_{w}"
            y = f"y{v}_{w}"
            rest = f"D{w}"
            self.binaries += x, y
            plans[y] = 1.0
            big = cost + self.beta * most + _SPARE
            yield _Row({theta: 1, rest: -self.beta, x: -big}, cost - big)
            big = max(0, cost + most - self.low[node]) + _SPARE
            yield _Row({distance: 1, rest: -1, y: -big}, cost - big)
            big = max(0, self.most_theta + a * most - self.low[node]) + _SPARE
            yield _Row({distance: 1, theta: -1, rest: -a, y: -big}, -big)
        if plans:
            self.bounds[theta] = 0, self.most_theta
            yield from (_Row(plans, 1, is_equation=True), _Row({"r": self.beta, theta: -1}, 0))

    def _flow(self) -> list[_Row]:
        """Say that one more of her edges leaves the source than enters it, and as many at each node but the target."""
        dag = self.graph.dag
        number = self.number
        balance: dict[int, dict[str, float]] = {node: {} for node in self.graph.listing}
        for node in interruptible(self.graph.listing):
            for head, _ in dag.row(node):
                x = f"x{number[node]}_{number[head]}"
                balance[node][x] = 1
                balance[head][x] = -1
        return [_Row(terms, int(node == 0), is_equation=True) for node, terms in balance.items() if node != dag.target]

    def comments(self, mark: str) -> Iterator[str]:
        """Yield the comments that begin the file."""
        is_rescaled = _objective_unit(self.unit) != 1
        if self.decide:
            yield f"{mark} pathfence-milp, version 2: it has a solution if penalties allow a reward within r's bound\n"
        else:
            yield f"{mark} pathfence-milp, version 2: the objective, in any unit below, is the least reward\n"
        if self.unit != 1:
            scaled = "the objective, r, D and T" if is_rescaled else "r, D and T"
            yield f"{mark} unit {float(self.unit)}: multiply {scaled} by this to get the graph's own numbers\n"
        yield f"{mark} xV_W: she takes this edge, yV_W: her plan from V does, DV: distance, TV: perceived cost\n"
        for node in interruptible(self.graph.listing):
            line = f"node {self.number[node]} is {str(self.graph.names[node])!a}"
            yield from (f"{mark} {line[at : at + _COMMENT_WIDTH]}\n" for at in range(0, len(line), _COMMENT_WIDTH))


def render_lp(graph: TaskGraph, decide: bool = False) -> Iterator[str]:
    model = _Model(graph, decide)
    yield from model.comments("\\")
    yield f"Minimize\n reward: {model.coefficient} r\nSubject To\n"
    for number, row in enumerate(interruptible(model.rows)):
        terms = (f"{coefficient:+} {name}" for name, coefficient in row.terms.items() if coefficient)
        left = "\n  ".join(map(" ".join, batches(terms, _TERMS_PER_LINE)))
        yield f" c{number}: {left} {'=' if row.is_equation else '>='} {row.limit}\n"
    yield "Bounds\n"
    yield from (f" {low} <= {name} <= {high}\n" for name, (low, high) in interruptible(model.bounds.items()))
    yield from ("Binaries\n", *(f" {name}\n" for name in model.binaries), "End\n")


def render_mps(graph: TaskGraph, decide: bool = False) -> Iterator[str]:
    model = _Model(graph, decide)
    columns: dict[str, list[str]] = defaultdict(list, r=[f" r reward {model.coefficient}\n"])
    yield from model.comments("*")
    yield "NAME pathfence\nROWS\n N reward\n"
    for number, row in enumerate(interruptible(model.rows)):
        yield f" {'E' if row.is_equation else 'G'} c{number}\n"
        for name, coefficient in row.terms.items():
            columns[name].append(f" {name} c{number} {coefficient}\n")
    yield "COLUMNS\n"
    yield from ("".join(columns[name]) for name in interruptible(model.bounds))
    yield " M1 'MARKER' 'INTORG'\n"
    yield from ("".join(columns[name]) for name in interruptible(model.binaries))
    yield " M2 'MARKER' 'INTEND'\nRHS\n"
    yield from (f" RHS c{number} {row.limit}\n" for number, row in enumerate(interruptible(model.rows)) if row.limit)
    yield "BOUNDS\n"
    for name, (low, high) in interruptible(model.bounds.items()):
        yield f" LO BND {name} {low}\n UP BND {name} {high}\n"
    yield from (f" UP BND {name} 1\n" for name in interruptible(model.binaries))
    yield "ENDATA\n"
