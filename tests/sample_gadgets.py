"""Gadgets as users write them, which several tests name as `sample_gadgets:NAME`."""

import sys

import pathfence as pf


class Boastful(pf.PaperGadget):
    def ratio(self, beta, epsilon):
        return 1 + beta * (1 - beta) ** 3 - (1 + beta) * epsilon


class Sloppy(pf.PaperGadget):
    def edges(self, formula, beta, epsilon):
        sys.stdout.write("debugging\n")
        return [*super().edges(formula, beta, epsilon), ("s", "U1", 1)]
