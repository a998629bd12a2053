"""What marks a JSON or GraphML file as one that Pathfence wrote."""

from reduction.formats.graph_rows import Attributes, value_of
from reduction.formats.json_data import json_name
from reduction.model.numbers import exact, fraction_text
from reduction.model.task_graph import TaskGraph
from reduction.runtime.errors import InputError, quoted

FORMAT = "pathfence-graph"
VERSION = 1


def header(graph: TaskGraph) -> dict[str, str | int]:
    """Return the attributes that Pathfence writes for the graph as a whole."""
    attributes: dict[str, str | int] = {"format": FORMAT, "version": VERSION}
    attributes |= {"source": json_name(graph.source), "target": json_name(graph.target)}
    attributes["beta"] = fraction_text(graph.beta)
    if graph.reward is not None:
        attributes["reward"] = fraction_text(graph.reward)
    return attributes


def is_own_format(attributes: Attributes) -> bool:
    """Say whether Pathfence wrote these attributes. Raise InputError for a version that is not known."""
    if attributes.get("format") != FORMAT:
        return False
    version = value_of(attributes, "version")
    if version is not None and exact(version, "the version") != VERSION:
        raise InputError(
            f"graph format version {quoted(version)} is not known, only version {VERSION}; upgrade Pathfence"
        )
    return True
