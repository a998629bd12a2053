"""Task graphs, the reduction to them, and the experiments on it. The public API is `pathfence`."""
