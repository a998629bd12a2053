"""Curves that avoid nodes, and labels that avoid everything. Lengths are in inches, and points are complex."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

Curve = list[complex]

_STEP = 0.04
_LONG = 9  # longer arcs are flattened, so that they do not dwarf the graph
_BENDS = (0, *(sign * bend for bend in (0.06, 0.12, 0.2, 0.3, 0.42, 0.6) for sign in (1, -1)))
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


def route(tail: Box, head: Box, obstacles: Iterable[Box], usual_bend: float) -> Curve:
    """An arc from border to border that touches the fewest obstacles, and bends as nearly as usual as it can."""
    others = [box for box in obstacles if box not in (tail, head)]
    best: tuple[int, Curve] | None = None
    for bend in _BENDS:
        curve = [
            point
            for point in _arc(tail.centre, head.centre, usual_bend + bend)
            if not (tail.holds(point, 0) or head.holds(point, 0.02))
        ]
        extent = bounding(curve)
        near = [box for box in others if box.overlaps(extent, 0.1)]
        hits = sum(any(box.holds(point, 0.06) for point in curve[::2]) for box in near)
        if best is None or hits < best[0]:
            best = hits, curve
        if not hits:
            break
    assert best is not None
    return best[1]


def along(curve: Curve, share: float) -> tuple[complex, complex]:
    """The point that far along a curve, and the direction there."""
    at = min(int(share * (len(curve) - 1)), len(curve) - 2)
    direction = curve[at + 1] - curve[at]
    return curve[at], direction / abs(direction)


def place_label(curve: Curve, width: float, height: float, taken: Sequence[Box], curves: Sequence[Curve]) -> Box | None:
    """A place on the curve that overlaps nothing taken, and hides as few other curves as it can."""
    spots = [Box(along(curve, share)[0], width, height) for share in _LABEL_SPOTS]
    best: tuple[int, Box] | None = None
    for spot in spots:
        if not any(spot.overlaps(box, 0.04) for box in taken):
            hidden = sum(any(spot.holds(point, 0.02) for point in other[::3]) for other in curves if other is not curve)
            if not hidden:
                return spot
            if best is None or hidden < best[0]:
                best = hidden, spot
    return best and best[1]


def bounding(points: Sequence[complex]) -> Box:
    xs, ys = [point.real for point in points], [point.imag for point in points]
    return Box(complex(min(xs) + max(xs), min(ys) + max(ys)) / 2, max(xs) - min(xs), max(ys) - min(ys))


def _arc(start: complex, end: complex, bend: float) -> Curve:
    bend *= min(1, (_LONG / abs(end - start)) ** 0.6)
    control = (start + end) / 2 + 1j * bend * (end - start)
    count = min(1000, max(24, int(abs(end - start) / _STEP)))
    return [
        (1 - t) ** 2 * start + 2 * t * (1 - t) * control + t**2 * end for t in (i / count for i in range(count + 1))
    ]
