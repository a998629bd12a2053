"""The look-ahead's second part: try out each choice that is still open, and strike those that fail.

SAT solvers call this failed-literal probing, and scheduling calls it shaving. `propagation.py` explains the words.

    probe():
        for each open node x whose fences have a price, the latest first:
            force x, propagate, and undo both
            if that failed: strike x, and propagate

To leave out a probe is always sound. A round at every choice would take quadratic time on a long, easy formula, so
probing must earn its keep.

- It is off at first. It goes on whenever the search backtracks out of an ending that had passed. It goes off after a
  round that strikes nothing.
- A formula may backtrack often and still be easy. So there is also a budget: a quarter of all other work, and a bonus
  for each node that a probe has struck.
- A node that an earlier probe of the round has forced, without failing, would hardly fail itself. To pass over those
  saves a third of the time on the benchmark file ssa0432-003.
"""

from reduction.solver.propagation import Propagation, forced_nodes

_BONUS = 20_000  # edges to look at; on SATLIB's random formulas it takes some 10,000 to strike a node


class Probing:
    """Probes the nodes before an ending, while it `is_on`. It has `struck` that many, for that much `work`."""

    def __init__(self, look_ahead: Propagation) -> None:
        self.look_ahead = look_ahead
        self.is_on = False
        self.struck = 0
        self.work = 0

    def probe(self) -> bool:
        """Strike each open node that fails when it is forced, within the budget. Return False if the ending fails."""
        look_ahead = self.look_ahead
        self.is_on = False
        implied: set[int] = set()
        x = look_ahead.before[look_ahead.first]
        while x != 0 and self._has_budget():
            start = look_ahead.work
            look_ahead.work += 1
            passes = True
            if look_ahead.is_choice(x) and x not in implied:
                passes = self._probe_node(x, implied)
            self.work += look_ahead.work - start
            if not passes:
                return False
            x = look_ahead.before[x]  # a struck node still knows what was before it
        return True

    def _probe_node(self, x: int, implied: set[int]) -> bool:
        """Probe x, and add the nodes that it forces to `implied`. Return False if the ending fails."""
        look_ahead = self.look_ahead
        mark = look_ahead.mark()
        look_ahead.force(x)
        passes = look_ahead.propagate()
        forced = look_ahead.forced
        look_ahead.undo(mark)
        if passes:
            implied.update(forced_nodes(forced, since=mark.forced))
            return True
        self.struck += 1
        self.is_on = True
        return look_ahead.strike(x, under=forced) and look_ahead.propagate()

    def _has_budget(self) -> bool:
        """Say whether probing may go on."""
        other_work = self.look_ahead.work - self.work
        return self.work < other_work // 4 + _BONUS * self.struck
