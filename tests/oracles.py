"""Slow, plain answers from the definitions, on Fractions. Nothing here calls the solver or the model's agent."""

from fractions import Fraction as F
from functools import cache
from graphlib import TopologicalSorter
from itertools import combinations, pairwise, product

import z3


def successors(graph):
    out = {node: {} for node in graph.nodes()}
    for tail, head, cost in graph.edges():
        out[tail][head] = cost
    return out


def paths(out, node, target):
    if node == target:
        return [[node]]
    return [[node, *rest] for head in out[node] for rest in paths(out, head, target)]


def needed_reward(graph, penalties=None, without=()):
    """The least reward for which she arrives on every tie, or None if the target is cut off."""
    out = successors(graph)
    for (tail, head), extra in (penalties or {}).items():
        out[tail][head] += extra
    for tail, head in without:
        del out[tail][head]

    @cache
    def distance(node):
        totals = [cost + distance(head) for head, cost in out[node].items() if distance(head) is not None]
        return 0 if node == graph.target else min(totals, default=None)

    @cache
    def need(node):
        if node == graph.target:
            return F(0)
        looks = {h: cost + graph.beta * distance(h) for h, cost in out[node].items() if distance(h) is not None}
        lowest = min(looks.values())
        return max(lowest / graph.beta, *(need(head) for head in looks if looks[head] == lowest))

    return None if distance(graph.source) is None else need(graph.source)


def algorithm_1(graph, path, margin):
    """PathAndFence word for word. Returns the penalties and the reward that the path's own edges then need."""
    out, extra = successors(graph), {}

    def distance(node):
        return min((cost + extra.get((node, h), 0) + distance(h) for h, cost in out[node].items()), default=0)

    def looks(tail, head):
        return out[tail][head] + extra.get((tail, head), 0) + graph.beta * distance(head)

    for tail, stay in reversed(list(pairwise(path))):
        for head in out[tail].keys() - {stay}:
            extra[tail, head] = max(0, looks(tail, stay) - looks(tail, head) + margin)
    return {edge: x for edge, x in extra.items() if x}, max(looks(*edge) for edge in pairwise(path)) / graph.beta


def algorithm_2(graph, path, sigma):
    """MinMaxPathApprox word for word. The paper leaves ties open, so the path P and the successors ς are given."""
    out, extra, on_path = successors(graph), {}, set(pairwise(path))

    def distance(node):
        return min((cost + distance(head) for head, cost in out[node].items()), default=0)

    def highest_eta(nodes):
        return max(out[v][w] + graph.beta * distance(w) for v, w in pairwise(nodes))

    rho = highest_eta(path)
    assert rho == min(map(highest_eta, paths(out, graph.source, graph.target)))
    assert all(out[v][w] + distance(w) == distance(v) for v, w in sigma.items())
    for v, w, _ in graph.edges():
        if (v, w) in on_path or (sigma[v] == w and v not in path):
            extra[v, w] = 0
        elif (v, w) not in on_path and sigma[v] != w:
            extra[v, w] = 3 * rho / graph.beta
        else:
            sigma_path = [v]
            while sigma_path[-1] != graph.target:
                sigma_path.append(sigma[sigma_path[-1]])
            u = next(node for node in sigma_path[1:] if node in path)
            extra[v, w] = max(out[a][b] for a, b in pairwise(sigma_path[: sigma_path.index(u) + 1]))
    return {edge: x for edge, x in extra.items() if x}, rho / graph.beta


def infimum(graph):
    return min(algorithm_1(graph, path, 0)[1] for path in paths(successors(graph), graph.source, graph.target))


def best_prohibition(graph):
    edges = [edge[:2] for edge in graph.edges()]
    subsets = (subset for size in range(len(edges)) for subset in combinations(edges, size))
    return min(need for subset in subsets if (need := needed_reward(graph, without=subset)) is not None)


def z3_motivating(graph, reward):
    """MCC on the bare definition."""
    out, solver, beta = successors(graph), z3.SolverFor("QF_LRA"), z3.RealVal(graph.beta)
    distance = {node: z3.FreshReal() for node in out}
    visits = {node: z3.FreshBool() for node in out}
    solver.add(visits[graph.source], distance[graph.target] == 0)
    for node, row in out.items():
        prices = {head: z3.FreshReal() for head in row}
        looks = {head: prices[head] + beta * distance[head] for head in row}
        for head, cost in row.items():
            solver.add(prices[head] >= z3.RealVal(cost), distance[node] <= prices[head] + distance[head])
            chosen = z3.And(visits[node], *(looks[head] <= other for other in looks.values()))
            solver.add(z3.Implies(chosen, z3.And(visits[head], looks[head] <= beta * z3.RealVal(reward))))
        if row:
            solver.add(z3.Or(*(distance[node] == prices[head] + distance[head] for head in row)))
    verdict = solver.check()
    assert verdict != z3.unknown
    return verdict == z3.sat


def satisfiable(clauses):
    variables = sorted({abs(literal) for clause in clauses for literal in clause})
    choices = product(*((variable, -variable) for variable in variables))
    return any(all(set(clause) & set(choice) for clause in clauses) for choice in choices)


def endings(graph, reward):
    """Yield each ending in which she bears every step but perhaps the first, what that looks like, and the distances.

    This is PathAndFence with a tiny margin. A whole path whose first step she bears too is motivating.
    """
    out, margin = successors(graph), F(1, 10**60)
    backward = list(TopologicalSorter(out).static_order())

    def extend(ending, done, distance):
        for at in range(done, len(backward)):
            node = backward[at]
            if ending[0] in out[node]:
                looks = {head: cost + graph.beta * distance[head] for head, cost in out[node].items()}
                step = looks.pop(ending[0])
                extra = {head: max(0, step - look + margin) for head, look in looks.items()}
                fenced = min(cost + extra.get(head, 0) + distance[head] for head, cost in out[node].items())
                yield [node, *ending], step, distance | {node: fenced}
                if step <= graph.beta * reward:
                    yield from extend([node, *ending], at + 1, distance | {node: fenced})
            distance = distance | {node: min(cost + distance[head] for head, cost in out[node].items())}

    return extend([graph.target], 1, {graph.target: F(0)})


def motivating_paths(graph, reward):
    """Each path on which she can be kept for the reward, with the distances under its fences."""
    whole = ((path, step, distance) for path, step, distance in endings(graph, reward) if path[0] == graph.source)
    return [(path, distance) for path, step, distance in whole if step <= graph.beta * reward]
