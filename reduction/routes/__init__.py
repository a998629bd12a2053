"""Routes: a gadget's shape as data, its rules, and the graph that it gives for a formula."""
