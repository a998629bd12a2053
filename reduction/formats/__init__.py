"""The files that Pathfence reads and writes."""
