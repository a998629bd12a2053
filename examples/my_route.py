"""The paper's gadget with cheaper dead ends, written as a route.

Try it with `pathfence prove --gadget examples/my_route.py:Mine`.
"""

from fractions import Fraction

from pathfence import Clauses, InputError, RouteGadget, Shortcut, Stop, Variables


class Mine(RouteGadget):
    def epsilon_bound(self, beta: Fraction) -> Fraction:
        if beta > Fraction(1, 2):
            raise InputError("it makes no claim for beta above 1/2")
        return beta / 15

    def route(self, beta: Fraction, epsilon: Fraction) -> list[Stop | Clauses | Variables]:
        dead_end = 1 + beta
        shortcut = 1 - beta * dead_end
        forward = (1 - beta) * shortcut - epsilon
        return [
            Stop("s"),
            Clauses(Stop("v", forward, Shortcut("w", shortcut))),
            Stop("u1", forward),
            Stop("u2", shortcut, Shortcut("t", dead_end)),
            Variables(Stop("w", forward, Shortcut("t", 0, dead_end))),
            Stop("u3", forward),
            Stop("u4", shortcut),
            Stop("u5", dead_end - 1),
            Stop("t", 1),
        ]
