"""What a proof for all parameters has shown, in a form that needs no z3."""

from reduction.model.results import public_result


@public_result()
class ProvedRange:
    """For every β and ε in the `range`, the gadget separates the two kinds of formula by the `ratio`."""

    title: str
    range: str
    ratio: str
