"""Questions about a reduction, each a function from inputs to a result."""
