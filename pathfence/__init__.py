"""Pathfence's public API. What is not named in `__all__` may change between releases.

>>> import pathfence
>>> pathfence.verify([[1], [-1]]).verdict
'confirmed'
"""

from cnf.formula import Formula
from cnf.split import ThreeCnf
from reduction.checker.check import CheckResult
from reduction.experiments.campaigns import Summary, campaign
from reduction.experiments.checking import check
from reduction.experiments.claims import Claim, paper_claims
from reduction.experiments.fault_hunt import FaultResult, hunt_faults
from reduction.experiments.figures import alice, figure1, figure2, figure3
from reduction.experiments.gap import GapPoint, measure_gap
from reduction.experiments.generating import Instance, generate
from reduction.experiments.reducing import reduce
from reduction.experiments.solving import (
    Approximation,
    Decision,
    Optimum,
    Prohibition,
    approximate,
    optimize,
    path_and_fence,
    prohibit,
    solve,
)
from reduction.experiments.verification import Verification
from reduction.experiments.verifying import verify
from reduction.experiments.walking import Walk, walk
from reduction.formats.digraph import from_networkx, to_networkx
from reduction.formats.evidence import write_certificate
from reduction.formats.files import read_formula
from reduction.formats.graphs import read_graph, write_graph
from reduction.gadgets.base import Gadget
from reduction.gadgets.ladder import LadderGadget
from reduction.gadgets.paper import PaperGadget, Prices
from reduction.model.errors import InputError, Undecided
from reduction.model.graph import TaskGraph
from reduction.report.assertion import assert_reduction
from reduction.report.drawing import draw

__all__ = [
    "Approximation",
    "CheckResult",
    "Claim",
    "Decision",
    "FaultResult",
    "Formula",
    "Gadget",
    "GapPoint",
    "InputError",
    "Instance",
    "LadderGadget",
    "Optimum",
    "PaperGadget",
    "Prices",
    "Prohibition",
    "Summary",
    "TaskGraph",
    "ThreeCnf",
    "Undecided",
    "Verification",
    "Walk",
    "alice",
    "approximate",
    "assert_reduction",
    "campaign",
    "check",
    "draw",
    "figure1",
    "figure2",
    "figure3",
    "from_networkx",
    "generate",
    "hunt_faults",
    "measure_gap",
    "optimize",
    "paper_claims",
    "path_and_fence",
    "prohibit",
    "read_formula",
    "read_graph",
    "reduce",
    "solve",
    "to_networkx",
    "verify",
    "walk",
    "write_certificate",
    "write_graph",
]
