"""Reduce a failing formula to a minimal one."""

from collections.abc import Callable, Iterator

from cnf.formula import Clause, Formula


def shrink(formula: Formula, fails: Callable[[Formula], bool]) -> Formula:
    """Return a smaller formula that still fails, and no longer does if any one clause or literal is removed.

    The last clause and the last literal of a clause are kept, so that the result shows something.
    """
    while True:
        smaller = next(filter(fails, _smaller_formulas(formula)), None)
        if smaller is None:
            return formula
        formula = smaller


def _smaller_formulas(formula: Formula) -> Iterator[Formula]:
    for clauses in _removals(formula.clauses):
        yield Formula(clauses, formula.variables)
    compact = formula.compacted()
    if compact != formula:
        yield compact


def _removals(clauses: tuple[Clause, ...]) -> Iterator[tuple[Clause, ...]]:
    """Yield smaller lists of clauses: without a run of clauses, then with a variable set, then without a literal."""
    run = len(clauses) // 2
    while run:
        for start in range(0, len(clauses), run):
            yield clauses[:start] + clauses[start + run :]
        run //= 2
    for true in dict.fromkeys(literal for clause in clauses for literal in clause):
        rest = tuple(tuple(other for other in clause if other != -true) for clause in clauses if true not in clause)
        if rest and all(rest):
            yield rest
    for i, clause in enumerate(clauses):
        for j in range(len(clause) if len(clause) > 1 else 0):
            yield (*clauses[:i], clause[:j] + clause[j + 1 :], *clauses[i + 1 :])
