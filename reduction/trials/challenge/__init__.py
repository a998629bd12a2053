"""A challenge from end to end: generate instances, solve many graphs, and score the answers."""
