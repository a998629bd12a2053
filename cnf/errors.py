"""The one error that bad input raises in this package."""


class ReadError(ValueError):
    """The input cannot be used. The message gives the place, the cause and what to do."""
