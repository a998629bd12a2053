"""Where each public name lives."""

from cnf.formula import Formula
from cnf.split import ThreeCnf
from pathfence._notebook import show_pictures
from reduction.analysis.check_certificate import check
from reduction.analysis.compare import Comparison, compare
from reduction.analysis.draw import draw
from reduction.analysis.explain import Explanation
from reduction.analysis.solve import (
    Approximation,
    Decision,
    Optimum,
    Prohibition,
    approximate,
    guarantee,
    optimize,
    path_and_fence,
    prohibit,
    solve,
)
from reduction.analysis.walk import Walk, walk
from reduction.checker.certificate_rules import CheckResult
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import read_formula
from reduction.formats.graph_files import read_graph
from reduction.formats.graph_input import from_networkx
from reduction.formats.graph_output import to_networkx, write_graph
from reduction.gadgets.interface import Gadget
from reduction.gadgets.ladder_gadget import LadderGadget
from reduction.gadgets.paper_gadget import PaperGadget, Prices
from reduction.gadgets.route_gadget import RouteGadget
from reduction.gadgets.tower_gadget import TowerGadget
from reduction.model.task_graph import TaskGraph
from reduction.paper.claims import Claim, paper_claims
from reduction.paper.figures import alice, figure1, figure2, figure3
from reduction.routes.parts import Clauses, Shortcut, Stop, Variables
from reduction.runtime.errors import InputError, Undecided
from reduction.trials.campaign.fault_hunt import FaultResult, hunt_faults
from reduction.trials.campaign.run import assert_reduction, campaign
from reduction.trials.campaign.summary import Summary
from reduction.trials.challenge.generate import generate
from reduction.trials.challenge.manifest import Instance
from reduction.trials.challenge.score import Score, score
from reduction.trials.challenge.solve_files import Solved, solve_files
from reduction.trials.fill_cache import compile_passes
from reduction.trials.formula_to_graph import reduce
from reduction.trials.gap import GapPoint, measure_gap
from reduction.trials.prove.results import Proof
from reduction.trials.prove.run import prove, prove_each
from reduction.trials.prove.tune import Tuning, tune
from reduction.trials.verify.checks import verify
from reduction.trials.verify.results import Verification

show_pictures()

__all__ = [
    "Approximation",
    "CheckResult",
    "Claim",
    "Clauses",
    "Comparison",
    "Decision",
    "Explanation",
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
    "Proof",
    "RouteGadget",
    "Score",
    "Shortcut",
    "Solved",
    "Stop",
    "Summary",
    "TaskGraph",
    "ThreeCnf",
    "TowerGadget",
    "Tuning",
    "Undecided",
    "Variables",
    "Verification",
    "Walk",
    "alice",
    "approximate",
    "assert_reduction",
    "campaign",
    "check",
    "compare",
    "compile_passes",
    "draw",
    "figure1",
    "figure2",
    "figure3",
    "from_networkx",
    "generate",
    "guarantee",
    "hunt_faults",
    "measure_gap",
    "optimize",
    "paper_claims",
    "path_and_fence",
    "prohibit",
    "prove",
    "prove_each",
    "read_formula",
    "read_graph",
    "reduce",
    "score",
    "solve",
    "solve_files",
    "to_networkx",
    "tune",
    "verify",
    "walk",
    "write_certificate",
    "write_graph",
]
