from pathfence import Clauses, RouteGadget, Shortcut, Stop, Variables


class Mine(RouteGadget):
    def route(self, beta, epsilon):
        dead_end = 1 + beta * 0.8
        jump = 1 - beta * dead_end  # a step that looks like 1, if a dead end comes next
        step = 1 - beta * (jump + dead_end) - epsilon  # one that looks like 1 - epsilon, if a jump comes next
        return [
            Stop("s"),
            Clauses(Stop("literal", step, Shortcut("value", jump))),
            Stop("a", step),
            Stop("b", jump, Shortcut("t", dead_end)),
            Variables(Stop("value", step, Shortcut("t", 0, dead_end))),
            Stop("c", step),
            Stop("d", jump),
            Stop("e", dead_end - 1),
            Stop("t", 1),
        ]
