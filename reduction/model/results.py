"""What all results share."""

import warnings


def truth_value(result: object, positive: bool | None, field: str) -> bool:
    """A result used as a condition. That is always true, so one that is not `positive` warns of the mistake."""
    if not positive:
        warnings.warn(
            f"this {type(result).__name__} counts as true, as every result does, although its `{field}` is "
            f"{getattr(result, field)!r}; test `.{field}` instead",
            stacklevel=3,
        )
    return True
