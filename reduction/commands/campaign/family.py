"""The formulas of a campaign: the standard ones, every small one, or random ones."""

from collections.abc import Sequence

from cnf.generators import Family, exhaustive_family, random_family
from cnf.standard import standard_formulas
from reduction.runtime.arguments import whole_number
from reduction.runtime.errors import InputError, option, quoted
from reduction.verification.result import Settings
from reduction.verification.standard import formulas_that_fit


def choose_family(
    settings: Sequence[Settings],
    exhaustive: tuple[int, int] | None,
    random: int | None,
    variables: int | None,
    clauses: int | None,
    seed: int | None,
) -> Family:
    """Describe the formulas that a campaign's options ask for. With none, they are the standard ones that fit."""
    if exhaustive is not None and random is not None:
        raise InputError(f"give {option('exhaustive')} or {option('random')}, not both")
    if random is not None:
        return random_family(whole_number(random, "random"), variables, clauses, seed)
    if (variables, clauses, seed) != (None, None, None):
        raise InputError(
            f"{option('variables')}, {option('clauses')} and {option('seed')} go only with {option('random')}"
        )
    if exhaustive is not None:
        try:
            most_variables, most_clauses = exhaustive
        except (TypeError, ValueError):
            raise InputError(
                f"{option('exhaustive')} must be a pair (variables, clauses), not {quoted(exhaustive)}"
            ) from None
        return exhaustive_family(most_variables, most_clauses)
    formulas = formulas_that_fit([one.configured for one in settings])
    return Family(
        kind="standard",
        variables=max(len(formula.occurring()) for formula in formulas),
        clauses=max(len(formula.clauses) for formula in formulas),
        count=len(formulas),
        left_out=len(standard_formulas()) - len(formulas),
        listed=formulas,
    )
