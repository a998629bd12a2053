"""From a formula to a graph and back."""
