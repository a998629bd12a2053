"""What a search did for one goal: its counts, and if asked for, a trace of its first events."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Literal

TRACE_LENGTH = 1000


@dataclass(frozen=True)
class Step:
    """An edge that is too dear for her. It `looks` at least that dear."""

    tail: int
    head: int
    looks: Fraction


@dataclass(frozen=True)
class Event:
    """An ending that failed and so rules out that many `paths`, a nogood, or a whole path that was fenced.

    `step` is None for a path that works, and where no single step is known to be at fault. An ending may make it too
    dear only with the fences of some `forced` nodes. A nogood may hold `edges`, whose ends are among its `nodes`.
    """

    kind: Literal["ending", "nogood", "path"]
    nodes: Sequence[int]
    step: Step | None = None
    paths: int | None = None
    forced: Sequence[int] = ()
    edges: Sequence[tuple[int, int]] = ()


@dataclass
class Tally:
    """The caller makes it and the search fills it in, so it is there even if time runs out.

    `paths` is the caller's count of all paths. `fenced` counts the runs of PathAndFence. `ruled_out` counts the paths
    with a failed ending, and `nogoods` those found; each stays None in a search that has no such thing. `trace` holds
    the first of all the `events`, if the tally `has_trace`.
    """

    has_trace: bool = False
    paths: int | None = None
    fenced: int = 0
    ruled_out: int | None = None
    nogoods: int | None = None
    events: int = 0
    trace: list[Event] = field(default_factory=list)

    def note(self, events: Iterable[Event], count: int = 1) -> None:
        """Count so many events. Only those that the trace has room for are read, so pass costly ones lazily."""
        self.events += count
        if self.has_trace:
            self.trace += islice(events, TRACE_LENGTH - len(self.trace))

    def note_nogoods(self, events: Iterable[Event], count: int) -> None:
        """Count so many nogoods, and note their events."""
        self.nogoods = (self.nogoods or 0) + count
        self.note(events, count)

    def note_ending(self, event: Iterable[Event], paths: int) -> None:
        """Count an ending that has failed, and so rules out that many paths."""
        self.ruled_out = (self.ruled_out or 0) + paths
        self.note(event)

    def begin_again(self) -> None:
        """Forget which paths were ruled out, since the search will go through them once more."""
        self.ruled_out = 0
        self.events = 0
        self.trace.clear()
