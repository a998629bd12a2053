"""Gadgets as users write them, which several tests name as `sample_gadgets:NAME`."""

import sys
from fractions import Fraction as F

import pathfence as pf
from pathfence import Stop


class Boastful(pf.PaperGadget):
    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 3 - (1 + beta) * epsilon


class Sloppy(pf.PaperGadget):
    def edges(self, formula, beta, epsilon):
        sys.stdout.write("debugging\n")
        return [*super().edges(formula, beta, epsilon), ("s", "U1", 1)]


class DearerTail(pf.PaperGadget):
    def route(self, beta, epsilon):
        *parts, u5, t = super().route(beta, epsilon)
        return [*parts, Stop("u5", u5.cost + F(1, 10)), t]
