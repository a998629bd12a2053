"""Exact numbers, task graphs and the agent."""
