"""Graph files. Each format has a reader that makes `rows`, and `rules` makes a graph of those."""
