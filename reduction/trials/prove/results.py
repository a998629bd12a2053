"""What `prove` finds."""

from dataclasses import field
from fractions import Fraction
from typing import Literal

from reduction.formats.json_data import AS_IT_IS
from reduction.model.results import public_result
from reduction.prover.claims import ProvedRange
from reduction.prover.inequalities import Cheat
from reduction.version import VERSION


@public_result("verdict", lambda result: result.verdict == "proved", kw_only=True)
class Proof:
    """What `prove` found. `reason` says it in words, and `at_fault` names the step or the cheat that spoils it.

    No unsatisfiable formula's graph is motivating at a ratio below `bound`. In a satisfiable formula's, no step looks
    dearer than `dearest_step`, the step onto `dearest_stop`. For all parameters, the numbers are None, or those of a
    point where the claim fails, and `claims` says what was proved. No gadget's ratio can pass the `guarantee`
    at this β, unless P = NP.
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
    claims: list[ProvedRange] = field(default_factory=list)
    guarantee: Fraction | None = None
    versions: dict[str, str] = field(default_factory=lambda: {"pathfence": VERSION}, metadata=AS_IT_IS)
