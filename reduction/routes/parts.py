"""The parts of a route, as users write them. docs/guide/gadgets.md explains them with examples.

A *route* lists the *stops* that she is meant to pass, in order. `Clauses` and `Variables` are *loops*: they repeat
their *lane* of parts for each literal, or for each truth value. A *shortcut* is a way from a stop to a later one that
she is not meant to take. The nodes inside a shortcut are its *side nodes*.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from reduction.model.numbers import Number, brief, exact, is_rounded_float
from reduction.runtime.errors import InputError, quoted


class RoundedCost(Fraction):
    """A cost that was given as the outcome of arithmetic on floats. If the gadget fails, this may be why."""


def _cost(value: Number, what: str) -> Fraction:
    """Read a cost exactly. Mark one that came from arithmetic on floats, so that a failure can point to it."""
    return RoundedCost(exact(value, what)) if is_rounded_float(value) else exact(value, what)


@dataclass(frozen=True, init=False)
class Shortcut:
    """A path from its stop to the later stop `to`, with one edge for each cost. `via` names its side nodes.

    From a literal's lane to a stop in `Variables`, it leads to the value that makes this literal false.
    """

    to: str
    costs: tuple[Fraction, ...]
    via: str | None

    def __init__(self, to: str, *costs: Number, via: str | None = None) -> None:
        if type(to) is not str:
            raise InputError(f"a shortcut takes its stop's name first, as in Shortcut('t', 1), not {quoted(to)}")
        what = f"a cost of the shortcut to {quoted(to)}"
        if via is not None and (type(via) is not str or not via.isalpha()):
            raise InputError(f"the shortcut to {quoted(to)}: `via` must be a name of letters only")
        vars(self).update(to=to, costs=tuple(_cost(cost, what) for cost in costs), via=via)

    def __repr__(self) -> str:
        return f"Shortcut({', '.join([repr(self.to), *map(brief, self.costs)])})"


@dataclass(frozen=True, init=False)
class Stop:
    """A node. Every node just before it on the route has an edge to it at `cost`."""

    name: str
    cost: Fraction
    shortcuts: tuple[Shortcut, ...]

    def __init__(self, name: str, cost: Number = 0, *shortcuts: Shortcut) -> None:
        if type(name) is not str or not name:
            raise InputError(f"a stop's name must be text, not {quoted(name)}")
        for shortcut in shortcuts:
            if not isinstance(shortcut, Shortcut):
                raise InputError(f"stop {quoted(name)}: after its cost come only shortcuts, as Shortcut('t', 1)")
        if isinstance(cost, Shortcut):
            raise InputError(f"stop {quoted(name)}: its cost must come before its shortcuts")
        vars(self).update(name=name, cost=_cost(cost, f"the cost of stop {quoted(name)}"), shortcuts=shortcuts)

    def __repr__(self) -> str:
        return f"Stop({', '.join([repr(self.name), brief(self.cost), *map(repr, self.shortcuts)])})"


@dataclass(frozen=True, init=False)
class Clauses:
    """For each clause in turn, one copy of the lane for each literal, side by side.

    The stops `after_each` follow each clause once, and all its lanes lead into them.
    """

    lane: tuple["Part", ...]
    after_each: tuple[Stop, ...]

    def __init__(self, *lane: "Part", after_each: Iterable[Stop] = ()) -> None:
        vars(self).update(lane=checked_parts(lane), after_each=checked_parts(after_each))

    def __repr__(self) -> str:
        after_each = f", after_each=[{_first_few(self.after_each)}]" if self.after_each else ""
        return f"Clauses({_first_few(self.lane)}{after_each})"


@dataclass(frozen=True, init=False)
class Variables:
    """For each variable in turn, one copy of the lane for true and one for false, side by side."""

    lane: tuple["Part", ...]

    def __init__(self, *lane: "Part") -> None:
        vars(self).update(lane=checked_parts(lane))

    def __repr__(self) -> str:
        return f"Variables({_first_few(self.lane)})"


Part = Stop | Clauses | Variables


def checked_parts(parts: Iterable[Part]) -> tuple[Part, ...]:
    """Return the parts as a tuple. Raise InputError if one is not a Stop, Clauses or Variables."""
    if not isinstance(parts, Iterable):
        raise InputError(f"a route is a list of parts, not {quoted(parts)}")
    listed = tuple(parts)
    for part in listed:
        if not isinstance(part, Part):
            advice = "; put a * before a list of parts" if isinstance(part, list | tuple) else ""
            raise InputError(f"a route is made of Stop, Clauses and Variables, not {quoted(part)}{advice}")
    return listed


def _first_few(parts: tuple[Part, ...]) -> str:
    """Write the first two parts for a `repr`, and say how many more there are."""
    texts = [repr(part) if isinstance(part, Stop) else f"{type(part).__name__}(...)" for part in parts[:2]]
    return ", ".join(texts) + (f", ... {len(parts) - 2:,} more" if len(parts) > 2 else "")
