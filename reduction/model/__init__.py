"""Exact numbers, the task graph, the agent, and time limits."""
