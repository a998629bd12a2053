"""Where each public name lives."""

from cnf.formula import Formula
from cnf.split import ThreeCnf
from reduction.checker.certificate_rules import CheckResult
from reduction.commands.campaign.command import assert_reduction, campaign
from reduction.commands.campaign.faults import FaultResult, hunt_faults
from reduction.commands.campaign.other_parameters import OtherPoint
from reduction.commands.campaign.summary import AddedFormula, Summary
from reduction.commands.check import CheckedFile, check, check_files
from reduction.commands.compare import Comparison, compare
from reduction.commands.compile import compile_passes
from reduction.commands.draw.command import draw, notebook_picture
from reduction.commands.gap.command import measure_gap
from reduction.commands.gap.result import FileRatio, GapPoint
from reduction.commands.generate.command import generate
from reduction.commands.generate.instance import Instance
from reduction.commands.paper import Claim, alice, figure1, figure2, figure3, paper_claims
from reduction.commands.prove.command import prove, prove_each
from reduction.commands.prove.one_point import Proof
from reduction.commands.reduce import reduce
from reduction.commands.score.command import score
from reduction.commands.score.marks import Score
from reduction.commands.solve.command import Solved, solve_files
from reduction.commands.solve.explain import Explanation
from reduction.commands.solve.methods import (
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
from reduction.commands.tune import Tuning, tune
from reduction.commands.verify.command import verify, verify_files
from reduction.commands.walk import Walk, walk
from reduction.formats.evidence_files import write_certificate
from reduction.formats.file_access import read_formula
from reduction.formats.graph_output import write_graph
from reduction.formats.graphs.reading import from_networkx, read_graph
from reduction.formats.graphs.writing import to_networkx
from reduction.gadgets.base import Gadget, RouteGadget
from reduction.gadgets.ladder import LadderGadget
from reduction.gadgets.paper import PaperGadget, Prices
from reduction.gadgets.tower import TowerGadget
from reduction.model.results import set_notebook_painter
from reduction.model.task_graph import TaskGraph
from reduction.routes.parts import Clauses, Shortcut, Stop, Variables
from reduction.runtime.errors import InputError, Undecided
from reduction.verification.result import Verification

set_notebook_painter(notebook_picture)

__all__ = [
    "AddedFormula",
    "Approximation",
    "CheckResult",
    "CheckedFile",
    "Claim",
    "Clauses",
    "Comparison",
    "Decision",
    "Explanation",
    "FaultResult",
    "FileRatio",
    "Formula",
    "Gadget",
    "GapPoint",
    "InputError",
    "Instance",
    "LadderGadget",
    "Optimum",
    "OtherPoint",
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
    "check_files",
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
    "verify_files",
    "walk",
    "write_certificate",
    "write_graph",
]
