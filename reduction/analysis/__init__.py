"""Questions about one graph, each a function from inputs to a result."""
