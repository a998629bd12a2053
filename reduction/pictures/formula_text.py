"""A formula in words for the page: the user's own clauses, and what each node stands for in them."""

from collections.abc import Sequence
from typing import Any

from cnf.formula import Formula, clause_text, literal_text
from cnf.split import ThreeCnf, count_pieces
from reduction.pictures.layout import Lane


class ShownFormula:
    """The user's `formula`, and the `pieces` of at most three literals that the gadget got."""

    def __init__(self, formula: Formula, pieces: ThreeCnf) -> None:
        """Also work out, for each piece, from which of the user's clauses it comes, and which part of that it is."""
        self.formula = formula
        self.pieces = pieces
        self._origins = [
            (number, part) for number, clause in enumerate(formula.clauses) for part in range(count_pieces(clause))
        ]

    def clauses(self) -> list[str]:
        return list(map(clause_text, self.formula.clauses))

    def clause_name(self, piece: int) -> str:
        """Name the piece with this number, from 0, by the user's clause: "clause 2", or "part 1 of clause 2"."""
        number, part = self._origins[piece]
        is_split = count_pieces(self.formula.clauses[number]) > 1
        return f"part {part + 1} of clause {number + 1}" if is_split else f"clause {number + 1}"

    def meaning(self, lanes: Sequence[Lane]) -> dict[str, Any]:
        """Say what a node in these lanes stands for, and list the user's clauses among them."""
        clauses = [self._origins[lane.clause][0] for lane in reversed(lanes) if lane.clause is not None]
        return {"text": ", within ".join(map(self._lane_text, reversed(lanes))), "clauses": clauses}

    def split_note(self) -> str:
        """Say how the gadget's clauses differ from the user's, if they do."""
        if len(self.pieces.clauses) == len(self.formula.clauses):
            return ""
        number = next(number for number, part in self._origins if part)
        parts = (clause for clause, origin in zip(self.pieces.clauses, self._origins) if origin[0] == number)
        return (
            f"The gadget takes clauses of one to three literals. So in the graph any other is split into parts, with "
            f"helper variables from x{self.formula.variables + 1} on. "
            f"Clause {number + 1} becomes {''.join(map(clause_text, parts))}."
        )

    def _lane_text(self, lane: Lane) -> str:
        helper = "helper " if abs(lane.literal) > self.formula.variables else ""
        if lane.clause is None:
            return f"the {helper}value x{abs(lane.literal)} = {'true' if lane.literal > 0 else 'false'}"
        return f"the {helper}literal {literal_text(lane.literal)} of {self.clause_name(lane.clause)}"
