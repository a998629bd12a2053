"""Wide and deep graphs, on which a search that does too much for each ending takes quadratic time."""

from fractions import Fraction

from pathfence import TaskGraph

Edges = list[tuple[str, str, object]]


def fan(width: int) -> TaskGraph:
    """Return s → a → v → t for so many nodes v. Only the last v makes the step onto a cheap enough."""
    return TaskGraph.from_edges([("s", "a", "51/10"), *_spokes(width)], "1/2", reward=20)


def long_fan(width: int) -> TaskGraph:
    """Return the fan behind one more node, so that the step that fails lies further from the choice."""
    return TaskGraph.from_edges([("s", "b", "51/10"), ("b", "a", 0), *_spokes(width)], "1/2", reward=20)


def _spokes(width: int) -> Edges:
    """List the edges from a on. The dearer her step out of a looks, the higher the fence on the lure z must be."""
    edges: Edges = [("a", "z", 0), ("z", "t", 9)]
    for number in range(1, width):
        shift = Fraction(number, 10 * width)
        edges += [("a", f"v{number}", 6 - shift), (f"v{number}", "t", 5 + shift)]
    return [*edges, ("a", "last", 3), ("last", "t", 6)]


def diamonds(depth: int) -> TaskGraph:
    """Return a chain of so many choices between two nodes. Each has a lure, whose fence all earlier nodes feel."""
    edges: Edges = []
    for level in range(depth):
        here, there = f"m{level}", f"m{level + 1}"
        for side in (f"left{level}", f"right{level}"):
            edges += [(here, side, 1), (side, there, 5), (side, f"lure at {side}", 0), (f"lure at {side}", there, 4)]
    return TaskGraph.from_edges(edges, "1/2", reward=100 * depth)
