from fractions import Fraction as F

import pathfence

TUNED = {"1/3": F(1, 5)}  # extra values of beta, with a (wrong) bound on epsilon


class Mine(pathfence.PaperGadget):
    def epsilon_bound(self, beta):
        if beta <= F(1, 4):
            return super().epsilon_bound(beta)
        key = str(beta)
        if key not in TUNED:
            raise pathfence.InputError(f"no claim at beta {key}")
        return TUNED[key]
