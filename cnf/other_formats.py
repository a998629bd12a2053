"""Files of the DIMACS family that people take for a formula or a task graph, and that are neither."""

import re

PROOF = "this is a proof (DRAT or LRAT); give the formula that it refutes"
DELETION = re.compile(r"^(?:[0-9]+ +)?d(?: +-?[0-9]+)+ *$", re.MULTILINE)
"""The line by which a proof deletes clauses."""
BINARY_PROOF = re.compile(rb"(?:[ad][^\0]*+\0)++")

_LIST = "as a task graph, write one edge to a line under the header source,target,cost"
_KINDS = {
    r"(?:s )?(?:(?:un)?sat(?:isfiable)?|unknown|indet(?:erminate)?|optimum found)$": (
        "a SAT solver's answer; give the formula that it answers"
    ),
    r"p inccnf\b": "iCNF, an incremental formula with assumptions; only plain CNF is supported",
    r"p sp [0-9]+ [0-9]+": f"a DIMACS shortest-path file; to use it {_LIST}",
    r"p (?:edges?|col|max|min|asn) [0-9]+ [0-9]+": f"a graph in a DIMACS format; to use it {_LIST}",
}


def other_format(line: str) -> str | None:
    """Name the format and the cure, if the line shows that its file is one of these."""
    words = " ".join(line[:200].lower().split())
    return next((f"this is {kind}" for pattern, kind in _KINDS.items() if re.match(pattern, words)), None)
