"""The task graph as users know it: named nodes, exact costs, a present bias and perhaps a reward."""

from __future__ import annotations

from bisect import bisect
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cache, cached_property
from itertools import compress, count, pairwise

from reduction.model.dag import Configuration, Dag
from reduction.model.names import comparable, node_meant
from reduction.model.numbers import MAX_LENGTH, Number, brief, common_denominator, exact, non_negative
from reduction.model.results import as_svg, html_table
from reduction.model.topology import Topology, checked_order, edge_text, scale_costs
from reduction.runtime.deadline import batches, interruptible
from reduction.runtime.errors import InputError, printable, quoted, quoted_list
from reduction.runtime.jit.engine import engine_for

Node = Hashable
Edge = tuple[Node, Node]
Penalties = dict[Edge, Fraction]

MAX_BETA_DIGITS = 100
MAX_TABLE_DIGITS = 2_000_000_000
"""Digits in one number for each node, all together: about a gigabyte."""
NAMING_BATCH = 20_000
"""Nodes are listed as they turn up in batches of this many edges, tails first. Stored files and seeds depend on it."""
_TRIPLES = "each edge must be a triple (source, target, cost)"


@dataclass(frozen=True, eq=False, repr=False)
class TaskGraph:
    """An acyclic graph with a source, a target, exact costs, the present bias `beta` and an optional `reward`."""

    names: Sequence[Node] = field(repr=False)  # by position in `dag`
    listing: Sequence[int] = field(repr=False)  # positions in the order given, which is the order written
    dag: Dag
    reward: Fraction | None = None
    warnings: tuple[str, ...] = ()
    labels: Mapping[Node, str] = field(default_factory=dict, repr=False)

    @classmethod
    def from_edges(
        cls,
        edges: Iterable[tuple[Node, Node, object]],
        beta: Number,
        *,
        reward: Number | None = None,
        source: Node | None = None,
        target: Node | None = None,
        nodes: Iterable[Node] = (),
        labels: Mapping[Node, str] | None = None,
    ) -> TaskGraph:
        """Build a graph from (source, target, cost) triples. Nodes on no path between the ends are dropped.

        `labels` gives nodes a name for people to read. Everything else knows a node by its id.
        """
        bias = present_bias(beta)
        numbers: dict[Node, int] = defaultdict(count().__next__)
        for name in nodes:
            numbers[name]
        tails: list[int] = []
        heads: list[int] = []
        costs: list[object] = []
        if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
            raise InputError(_TRIPLES)
        for batch in batches(edges, NAMING_BATCH):
            if not {str, bytes, dict, set, frozenset}.isdisjoint(map(type, batch)):
                raise InputError(_TRIPLES)
            try:
                batch_tails, batch_heads, batch_costs = zip(*batch, strict=True)
            except (TypeError, ValueError):
                raise InputError(_TRIPLES) from None
            tails += map(numbers.__getitem__, batch_tails)
            heads += map(numbers.__getitem__, batch_heads)
            costs += batch_costs
        names = list(numbers)
        labels = labels or {}
        shown = [labels.get(name, name) for name in names] if labels else names
        scale, integers = scale_costs(costs, lambda edge: edge_text(shown[tails[edge]], shown[heads[edge]]))
        max_edge_cost = max(integers, default=0)
        engine = engine_for(len(integers), max_edge_cost)
        topology = Topology(engine, len(names), engine.indices_of(tails), engine.indices_of(heads))
        order = checked_order(topology, tails, names, shown, source, target)
        position, arranged = topology.renumbered(order, engine.numbers_of(integers))

        dropped = [name for name, place in zip(shown, position) if place < 0]
        warning = f"dropped {len(dropped)} node(s) on no path from source to target: {quoted_list(dropped)}"
        listing = [place for place in position if place >= 0]
        kept = {name: label for name, label in labels.items() if name in numbers and position[numbers[name]] >= 0}
        dag = Dag(arranged, scale, bias, max_edge_cost)
        graph = cls([names[node] for node in order], listing, dag, None, (warning,) if dropped else (), kept)
        return graph.with_values(reward=reward)

    def __repr__(self) -> str:
        return f"TaskGraph({self._summary()})"

    def _repr_svg_(self) -> str | None:
        return as_svg(self)

    def _repr_html_(self) -> str:
        rows = ((self.label(tail), self.label(head), cost) for tail, head, cost in self.edges())
        table = html_table(("from", "to", "cost"), rows, self.dag.count_edges(), self._summary())
        picture = as_svg(self)  # a notebook prefers HTML to SVG, so the picture goes here too
        return f'<div class="tex2jax_ignore mathjax_ignore">{picture}</div>{table}' if picture else table

    def _summary(self) -> str:
        ends = f"from {quoted(self.label(self.source))} to {quoted(self.label(self.target))}"
        reward = "" if self.reward is None else f", reward {brief(self.reward)}"
        return f"{len(self.names):,} nodes, {self.dag.count_edges():,} edges, {ends}, beta {brief(self.beta)}{reward}"

    def __eq__(self, other: object) -> bool:
        """Compare the edges, costs, ends, β and reward. Order, labels and warnings do not count."""
        if not isinstance(other, TaskGraph):
            return NotImplemented
        return self is other or (self._outline() == other._outline() and set(self.edges()) == set(other.edges()))

    def __hash__(self) -> int:
        return hash(self._outline())

    def _outline(self) -> tuple[object, ...]:
        return self.source, self.target, self.beta, self.reward, len(self.names)

    @property
    def beta(self) -> Fraction:
        return self.dag.beta

    @property
    def source(self) -> Node:
        return self.names[0]

    @property
    def target(self) -> Node:
        return self.names[-1]

    def label(self, node: Node) -> str:
        """Return the node's label, or else its id. A label that is not unique has the id beside it."""
        label = self.labels.get(node)
        if label is None:
            return str(node)
        return label if self._label_uses[label] == 1 else f"{label} ({node})"

    def path_text(self, nodes: Sequence[Node], most: int = 20) -> str:
        """Write the nodes as `a -> b -> c`, and leave out the middle if there are more than `most`."""
        if len(nodes) > most:
            start, end = (self.path_text(part) for part in (nodes[: most * 2 // 5 + 1], nodes[-most * 2 // 5 :]))
            return f"{start} -> ... -> {end} ({len(nodes):,} nodes)"
        return " -> ".join(printable(self.label(node)) for node in nodes)

    def cost(self, source: Node, target: Node) -> Fraction:
        return Fraction(dict(self.dag.row(self.position(source)))[self.position(target)], self.dag.scale)

    def nodes(self) -> list[Node]:
        """Return the nodes' ids."""
        return list(map(list(self.names).__getitem__, self.listing))

    def edges(self) -> Iterator[tuple[Node, Node, Fraction]]:
        """Yield every edge as (source, target, cost)."""
        fraction = cache(lambda cost: Fraction(cost, self.dag.scale))
        names = list(self.names)
        offsets, heads, costs = self.dag.edges
        for node in interruptible(self.listing):
            for edge in range(offsets[node], offsets[node + 1]):
                yield names[node], names[heads[edge]], fraction(costs[edge])

    def with_values(self, *, beta: Number | None = None, reward: Number | None = None) -> TaskGraph:
        """Return the same graph with another present bias or reward."""
        dag = self.dag if beta is None else replace(self.dag, beta=present_bias(beta))
        return replace(self, dag=dag, reward=self.reward if reward is None else non_negative(reward, "the reward"))

    def position(self, name: Node) -> int:
        """Return a node's number in `dag`. An id may be given as it prints, so "7" finds 7. Labels do not count."""
        place = self._positions.get(name)
        if place is None:
            place = self._printed_positions.get(str(name))
        if place is None:
            place = self._comparable_positions.get(comparable(str(name)))
        if place is None:
            raise InputError(f"the graph has no node {quoted(name)}")
        return place

    def find_path(self, names: Sequence[str]) -> list[Node]:
        """Return the nodes that a person means by these ids or labels."""
        labelled = defaultdict(list)
        for node, label in self.labels.items():
            labelled[label].append(node)

        def with_id(name: str) -> Node | None:
            place = self._printed_positions.get(name, self._comparable_positions.get(comparable(name)))
            return None if place is None else self.names[place]

        nodes = [node_meant(name, with_id, labelled.__getitem__) for name in interruptible(names)]
        if None in nodes:
            raise InputError(f"the graph has no node {quoted(names[nodes.index(None)])}")
        return nodes

    def path(self, names: Iterable[Node]) -> list[int]:
        """Return the nodes' numbers. Raise InputError unless they form a path from the source to the target."""
        nodes = [self.position(name) for name in interruptible(names)]
        if not nodes or (nodes[0], nodes[-1]) != (0, self.dag.target):
            raise InputError(f"the path must lead from {quoted(self.source)} to {quoted(self.target)}")
        for tail, head in pairwise(nodes):
            if head not in dict(self.dag.row(tail)):
                raise InputError(f"the graph has no {edge_text(self.names[tail], self.names[head])}")
        return nodes

    def configuration(self, penalties: Iterable[tuple[Node, Node, object]]) -> Configuration:
        """Check (source, target, extra) triples against the graph, and turn them into a `Configuration`."""
        extra: dict[int, dict[int, Fraction]] = {}
        for source, target, amount in interruptible(penalties):
            row = extra.setdefault(self.position(source), {})
            head = self.position(target)
            try:
                if head in row:
                    raise InputError("the penalty is given twice")
                row[head] = non_negative(amount, "the penalty")
            except InputError as error:
                raise InputError(f"{edge_text(source, target)}: {error}") from None
        offsets, heads, _ = self.dag.edges
        amounts: dict[int, Fraction] = {}
        for tail, row in interruptible(extra.items()):
            amounts |= {
                edge: row.pop(heads[edge]) for edge in range(offsets[tail], offsets[tail + 1]) if heads[edge] in row
            }
            for head in row:
                raise InputError(
                    f"a penalty is on no edge: there is no {edge_text(self.names[tail], self.names[head])}"
                )
        digits = min(MAX_LENGTH, MAX_TABLE_DIGITS // len(self.names))
        refinement = Fraction(self.dag.scale, common_denominator(amounts.values(), digits, "the penalties")).denominator
        unit = self.dag.scale * refinement
        scaled = {
            edge: amount.numerator * (unit // amount.denominator) for edge, amount in interruptible(amounts.items())
        }
        by_edge = self.dag.engine(max(scaled.values(), default=0)).numbers(self.dag.count_edges())
        for edge, penalty in interruptible(scaled.items()):
            by_edge[edge] = penalty
        return Configuration(by_edge, refinement)

    def penalties(self, configuration: Configuration) -> Penalties:
        """Return a configuration's penalties by the names of their edges' ends."""
        fraction = cache(lambda amount: Fraction(amount, self.dag.scale * configuration.refinement))
        names = list(self.names)
        extra = configuration.extra
        offsets, heads, _ = self.dag.edges
        return {
            (names[bisect(offsets, edge) - 1], names[heads[edge]]): fraction(extra[edge])
            for edge in compress(count(), extra)
        }

    @cached_property
    def _positions(self) -> Mapping[Node, int]:
        return dict(zip(self.names, count()))

    @cached_property
    def _printed_positions(self) -> Mapping[str, int]:
        return dict(zip(map(str, self.names), count()))

    @cached_property
    def _comparable_positions(self) -> Mapping[str, int]:
        return {comparable(name): place for name, place in self._printed_positions.items()}

    @cached_property
    def _label_uses(self) -> Counter[str]:
        return Counter(self.labels.get(name, str(name)) for name in self.names)


def present_bias(value: Number) -> Fraction:
    """Check a value for β."""
    beta = exact(value, "beta")
    if not 0 < beta <= 1:
        raise InputError(f"beta must be above 0 and at most 1, not {brief(beta)}")
    if beta.denominator > 10**MAX_BETA_DIGITS:
        raise InputError(f"beta is longer than the limit of {MAX_BETA_DIGITS} digits")
    return beta
