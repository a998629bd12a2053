"""The agent, against the definition on Fractions."""

from fractions import Fraction as F

import oracles
from support import lured_graph

import pathfence as pf

HAIR = F(1, 10**30)


def test_the_agent_matches_the_definition_on_every_tie():
    for seed in range(100):
        graph = lured_graph(seed, size=10)
        needed = oracles.needed_reward(graph)
        assert pf.walk(graph).needed_reward == needed
        assert pf.walk(graph, reward=needed).motivating
        assert pf.walk(graph, reward=needed - HAIR).abandons_at


def test_a_walk_stops_where_she_gives_up():
    story = pf.walk(pf.figure3(), reward=5)
    assert (story.motivating, story.abandons_at) == (False, ["w"])
    assert set(story.visited) == {"s", "v1", "v2", "v3", "v4", "w", "t"}
    assert pf.walk(pf.figure3(), reward=4).visited == ["s"]
    assert pf.walk(pf.figure3()).motivating is None
