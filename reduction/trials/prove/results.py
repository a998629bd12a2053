"""What `prove` finds."""

from dataclasses import field
from fractions import Fraction
from typing import Literal

from reduction.model.results import public_result
from reduction.prover.inequalities import Cheat


@public_result("verdict", lambda result: result.verdict == "proved", kw_only=True)
class Proof:
    """What `prove` found. `reason` says it in words, and `at_fault` names the step or the cheat that spoils it.

    No unsatisfiable formula's graph is motivating at a ratio below `bound`. In a satisfiable formula's, no step looks
    dearer than `dearest_step`, the step onto `dearest_stop`. For all parameters, the numbers are None, or those of a
    point where the claim fails.
    """

    verdict: Literal["proved", "refuted", "unproved"]
    gadget: str
    beta: Fraction | None = None
    epsilon: Fraction | None = None
    ratio: Fraction | None = None
    bound: Fraction | None = None
    dearest_step: Fraction | None = None
    dearest_stop: str | None = None
    cheats: list[Cheat] = field(default_factory=list)
    counterexample: list[list[int]] | None = None
    failed: list[str] = field(default_factory=list)
    replay: str | None = None
    why: str | None = None
    at_fault: str | None = None
    reason: str
    stops: int | None = None
    questions: int | None = None
    warnings: list[str] = field(default_factory=list)
