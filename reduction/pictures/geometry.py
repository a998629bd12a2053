"""Leads edges around nodes, and places labels. Lengths are in inches, and points are complex numbers."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import floor

_STEP = 0.07
_LONG = 7  # longer arcs are flattened, so that they do not dwarf the graph
_SIZES = (0.05, 0.1, 0.17, 0.26, 0.38)
# How far each of the two control points leaves the straight line, from the plainest curve to the oddest.
_BENDS = [(0.0, 0.0)] + [
    (sign * size * first, sign * size * second)
    for shapes in (((1, 1),), ((1.5, 0), (0, 1.5), (1, -1)))
    for size in _SIZES
    for first, second in shapes
    for sign in (1, -1)
]
_LABEL_SPOTS = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)


@dataclass(frozen=True)
class Box:
    centre: complex
    width: float
    height: float

    def holds(self, point: complex, margin: float) -> bool:
        offset = point - self.centre
        return abs(offset.real) < self.width / 2 + margin and abs(offset.imag) < self.height / 2 + margin

    def overlaps(self, other: "Box", margin: float) -> bool:
        return Box(self.centre, self.width + other.width, self.height + other.height).holds(other.centre, margin)

    def corners(self) -> tuple[complex, complex]:
        half = complex(self.width, self.height) / 2
        return self.centre - half, self.centre + half


@dataclass(frozen=True)
class Curve:
    """Cubic Bézier pieces: a start, and then two control points and an end for each piece."""

    controls: tuple[complex, ...]

    def at(self, share: float) -> complex:
        pieces = len(self.controls) // 3
        piece = min(int(share * pieces), pieces - 1)
        return _blossom(self.controls[3 * piece : 3 * piece + 4], *[share * pieces - piece] * 3)

    def heading(self, share: float) -> complex:
        direction = self.at(min(1, share + 0.01)) - self.at(max(0, share - 0.01))
        return direction / abs(direction) if direction else 1

    @cached_property
    def points(self) -> list[complex]:
        length = sum(abs(one - other) for one, other in zip(self.controls, self.controls[1:]))
        count = min(300, max(12, int(length / _STEP)))
        return [self.at(step / count) for step in range(count + 1)]


class Occupied:
    """Boxes, filed by the square inches that they touch."""

    def __init__(self, boxes: Iterable[Box] = ()) -> None:
        self._squares: dict[tuple[int, int], list[Box]] = defaultdict(list)
        for box in boxes:
            self.add(box)

    def add(self, box: Box) -> None:
        for square in _squares(box):
            self._squares[square].append(box)

    def under(self, point: complex, margin: float) -> Iterator[Box]:
        return (
            box for box in self._squares.get((floor(point.real), floor(point.imag)), ()) if box.holds(point, margin)
        )

    def count(self, box: Box) -> int:
        return len(
            {id(other) for square in _squares(box) for other in self._squares.get(square, ()) if box.overlaps(other, 0)}
        )

    def touches(self, box: Box, margin: float) -> bool:
        return any(box.overlaps(other, margin) for square in _squares(box) for other in self._squares.get(square, ()))


def connect(tail: Box, head: Box, obstacles: Occupied | None, usual_bend: float) -> Curve:
    """Return a curve between two boxes' borders: the first in `_BENDS` that touches the fewest obstacles."""
    best: tuple[int, Curve] | None = None
    for first, second in _BENDS:
        curve = _arc(tail.centre, head.centre, usual_bend + first, usual_bend + second)
        hit = {box for point in curve.points for box in obstacles.under(point, 0.06)} if obstacles else set()
        if best is None or len(hit - {tail, head}) < best[0]:
            best = len(hit - {tail, head}), curve
        if not best[0]:
            break
    assert best is not None
    start = _leaves(best[1], tail, 0, 0.0)
    end = _leaves(best[1], head, 1, 0.02)
    return Curve(tuple(_blossom(best[1].controls, *[start] * (3 - at), *[end] * at) for at in range(4)))


def place_label(curve: Curve, size: complex, taken: Sequence[Occupied], lines: Occupied | None) -> float | None:
    """Find how far along the curve a label overlaps nothing `taken`, and hides the least of the `lines`."""
    spots = {share: Box(curve.at(share), size.real, size.imag) for share in _LABEL_SPOTS}
    if abs(curve.controls[-1] - curve.controls[0]) > _LONG:  # near its start, where one looks for it
        spots = {share / 4: Box(curve.at(share / 4), size.real, size.imag) for share in _LABEL_SPOTS} | spots
    free = [share for share, spot in spots.items() if not any(boxes.touches(spot, 0.03) for boxes in taken)]
    return min(free, key=lambda share: lines.count(spots[share]) if lines else 0, default=None)


def bounding(points: Sequence[complex]) -> Box:
    xs = [point.real for point in points]
    ys = [point.imag for point in points]
    return Box(complex(min(xs) + max(xs), min(ys) + max(ys)) / 2, max(xs) - min(xs), max(ys) - min(ys))


def _squares(box: Box) -> Iterator[tuple[int, int]]:
    low, high = box.corners()
    for x in range(floor(low.real - 0.1), floor(high.real + 0.1) + 1):
        yield from ((x, y) for y in range(floor(low.imag - 0.1), floor(high.imag + 0.1) + 1))


def _blossom(controls: Sequence[complex], one: float, two: float, three: float) -> complex:
    """Run de Casteljau's steps. Equal shares give a point of the curve, and mixed ones a piece's control points."""
    a, b, c, d = controls
    a = a + one * (b - a)
    b = b + one * (c - b)
    c = c + one * (d - c)
    a = a + two * (b - a)
    b = b + two * (c - b)
    return a + three * (b - a)


def _leaves(curve: Curve, box: Box, inside: float, margin: float) -> float:
    outside = 0.5
    for _ in range(14):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if box.holds(curve.at(middle), margin) else (inside, middle)
    return outside


def _arc(start: complex, end: complex, first: float, second: float) -> Curve:
    line = end - start
    flatten = min(1, (_LONG / abs(line)) ** 0.6)
    return Curve(
        (start, start + line * (1 / 3 + 1j * first * flatten), start + line * (2 / 3 + 1j * second * flatten), end)
    )
