"""A route whose costs are plain numbers, as `tune` finds them: as a gadget, and as a file that defines that gadget."""

from collections.abc import Iterator
from fractions import Fraction

from reduction.gadgets.route_gadget import RouteGadget
from reduction.model.numbers import fraction_text
from reduction.routes.outline import Loop, Outline, Parts
from reduction.routes.parts import Clauses, Part, Shortcut, Stop, Variables


class FixedRoute(RouteGadget):
    """The outline's route, with the costs that the outline has now, whatever β is."""

    def __init__(self, outline: Outline, beta: Fraction) -> None:
        self.outline, self.default_beta = outline, beta

    def route(self, beta: Fraction, epsilon: Fraction) -> list[Part]:
        return self._parts(self.outline.parts)

    def _parts(self, parts: Parts) -> list[Part]:
        return [self._loop(part) if isinstance(part, Loop) else self._stop(part) for part in parts]

    def _loop(self, loop: Loop) -> Part:
        lane = self._parts(loop.lane)
        return Clauses(*lane, after_each=map(self._stop, loop.after_each)) if loop.over_clauses else Variables(*lane)

    def _stop(self, s: int) -> Stop:
        stop, stops = self.outline.stops[s], self.outline.stops
        return Stop(stop.name, stop.cost, *(Shortcut(stops[j.to].name, *j.costs, via=j.via) for j in stop.shortcuts))


def source_text(outline: Outline, beta: Fraction, remark: str) -> Iterator[str]:
    """Yield the lines of a file that holds the route as the class `Tuned`. The remark must be one printable line."""
    yield f"# {remark}\n"
    yield "from fractions import Fraction\n\n"
    yield "from pathfence import Clauses, RouteGadget, Shortcut, Stop, Variables\n\n\n"
    yield f"class Tuned(RouteGadget):\n    default_beta = Fraction({_number(beta)})\n\n"
    yield "    def route(self, beta, epsilon):\n        return [\n"
    yield from _lines(outline, outline.parts, " " * 12)
    yield "        ]\n"


def _lines(outline: Outline, parts: Parts, indent: str) -> Iterator[str]:
    for part in parts:
        if isinstance(part, Loop):
            yield f"{indent}{'Clauses' if part.over_clauses else 'Variables'}(\n"
            yield from _lines(outline, part.lane, indent + "    ")
            if part.after_each:
                yield f"{indent}    after_each=[\n"
                yield from _lines(outline, part.after_each, indent + "        ")
                yield f"{indent}    ],\n"
            yield f"{indent}),\n"
            continue
        stop = outline.stops[part]
        arguments = [_text(stop.name), _number(stop.cost)]
        for jump in stop.shortcuts:
            via = [f"via={_text(jump.via)}"] if jump.via else []
            given = _text(outline.stops[jump.to].name), *map(_number, jump.costs), *via
            arguments.append(f"Shortcut({', '.join(given)})")
        yield f"{indent}Stop({', '.join(arguments)}),\n"


def _text(name: str) -> str:
    return repr(name) if '"' in name or "'" in name else f'"{repr(name)[1:-1]}"'


def _number(value: Fraction) -> str:
    return fraction_text(value) if value.denominator == 1 else f'"{fraction_text(value)}"'
