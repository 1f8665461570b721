"""A weighted graph, and all else that its file says."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from solver.errors import InputError
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Number, Weights, as_weight, weights_from

if TYPE_CHECKING:
    import networkx as nx

Weight = str | Callable[[Any, Any, dict[str, Any]], Any] | None


def as_typed(name: object) -> str:
    """A vertex's name as text, in which the two ways to encode a letter like ö are the same."""
    return unicodedata.normalize("NFC", str(name))


def _index_of(names: Sequence[Hashable]) -> dict[Hashable, int]:
    return {name: vertex for vertex, name in enumerate(names)}


@dataclass(frozen=True, eq=False)
class Graph:
    """The form that every algorithm works on. Vertices and edges are numbered from 0.

    Loops and parallel edges are kept, so that the user sees the graph that they gave.
    """

    names: Sequence[Hashable]
    ends: NDArray[np.int32]  # (edges, 2)
    weights: Weights
    is_terminal: NDArray[np.bool_]
    keys: Sequence[Hashable] | None = None  # of the edges of a multigraph
    vertex_weights: Weights | None = None  # without them, every vertex weighs 1

    @property
    def vertex_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.ends)

    @property
    def terminals(self) -> list[int]:
        return np.flatnonzero(self.is_terminal).tolist()

    def weight_of_edge(self, edge: int) -> Number:
        return self.weights.number(self.weights.units[edge])

    def weight_of_vertex(self, vertex: int) -> Number:
        weights = self.vertex_weights
        return 1 if weights is None else weights.number(weights.units[vertex])

    def size(self) -> dict[str, int]:
        """Count the graph's parts, under the names that a solution's `remaining` gives them."""
        return {
            "vertices": self.vertex_count,
            "edges": self.edge_count,
            "terminals": len(self.terminals),
        }

    def as_networkx(self) -> nx.Graph:
        """Return the graph with a `weight` on every vertex and edge, for a problem's `value_of`.

        It is a multigraph only if it has parallel edges.
        """
        import networkx as nx

        ends = self.ends.tolist()
        has_parallel_edges = len(set(map(frozenset, ends))) < len(ends)
        result = nx.MultiGraph() if has_parallel_edges else nx.Graph()
        for vertex, name in enumerate(self.names):
            result.add_node(name, weight=self.weight_of_vertex(vertex))
        for edge, (u, v) in enumerate(ends):
            result.add_edge(self.names[u], self.names[v], weight=self.weight_of_edge(edge))
        return result

    def neighbours(self) -> list[set[int]]:
        """Fresh adjacency sets, without loops."""
        neighbours: list[set[int]] = [set() for _ in self.names]
        for u, v in zip(*self.ends.T.tolist(), strict=True):
            if u != v:
                neighbours[u].add(v)
                neighbours[v].add(u)
        return neighbours


@dataclass(frozen=True, eq=False, repr=False)
class InstanceData:
    """An instance as the solver and the window see it. It never changes.

    Users' programs get a `solver.Instance`, which hides this one, so that these fields are no
    part of the public API.
    """

    graph: Graph
    name: str = ""
    coordinates: NDArray[np.float64] | None = None  # (vertices, 2), y upwards
    decomposition: TreeDecomposition | None = None  # as the file gave it, not yet validated
    lacks_terminals: bool = False  # the file said nothing of them, which is not to list none
    # A file may give each vertex both an id and a name for people. One of the two spellings is in
    # `graph.names`, and the other is here. No spelling stands for two vertices.
    aliases: tuple[Hashable, ...] | None = None
    aliases_are_ids: bool = False

    @classmethod
    def from_networkx(
        cls,
        graph: nx.Graph,
        terminals: Iterable[Hashable] | None = None,
        weight: Weight = "weight",
        vertex_weight: str | None = None,
    ) -> InstanceData:
        """Take a networkx graph. `Instance.from_networkx` describes the arguments."""
        if not hasattr(graph, "is_directed"):
            raise InputError(f"expected a networkx graph, not a {type(graph).__name__}")
        if graph.is_directed():
            raise InputError("the graph is directed; Bagwise solves the undirected problem")
        names = tuple(graph)
        index = {name: vertex for vertex, name in enumerate(names)}
        ends, values = [], []
        for u, v, attributes in graph.edges(data=True):
            given = weight(u, v, attributes) if callable(weight) else attributes.get(weight, 1)
            try:
                values.append(as_weight(given))
            except ValueError as error:
                raise InputError(f"edge {u!r}-{v!r}: the weight {error}") from None
            ends.append((index[u], index[v]))
        bare = Graph(
            names,
            np.array(ends, dtype=np.int32).reshape(-1, 2),
            weights_from(values),
            np.zeros(len(names), dtype=np.bool_),
            tuple(key for *_, key in graph.edges(keys=True)) if graph.is_multigraph() else None,
            None if vertex_weight is None else _vertex_weights(graph, vertex_weight),
        )
        instance = cls(bare, str(graph.name), lacks_terminals=True)
        return instance if terminals is None else instance.with_terminals(terminals)

    def to_networkx(self) -> nx.MultiGraph:
        """The graph, with `weight` on its edges and `terminal` on its vertices."""
        import networkx as nx

        graph, names = self.graph, self.graph.names
        result = nx.MultiGraph(name=self.name)
        for name, terminal in zip(names, graph.is_terminal.tolist(), strict=True):
            result.add_node(name, terminal=terminal)
        if graph.vertex_weights is not None:
            for vertex, name in enumerate(names):
                result.nodes[name]["weight"] = graph.weight_of_vertex(vertex)
        for edge, (u, v) in enumerate(graph.ends.tolist()):
            key, units = graph.keys and graph.keys[edge], graph.weights.units[edge]
            result.add_edge(names[u], names[v], key, weight=graph.weights.number(units))
        return result

    @property
    def terminals(self) -> tuple[Any, ...]:
        """The terminals' names."""
        return tuple(self.graph.names[vertex] for vertex in self.graph.terminals)

    def with_terminals(self, terminals: Iterable[Hashable]) -> InstanceData:
        """The same graph with these terminals instead, each given by its id or by its name.

        If a terminal is given by its name, the result calls all vertices by their names.
        """
        index = _index_of(self.graph.names)
        alias_index = _index_of(self.aliases or ())
        is_terminal = np.zeros(len(index), dtype=np.bool_)
        has_used_alias = False
        if not isinstance(terminals, Iterable):
            raise InputError(f"the terminals must be a collection of vertices, not {terminals!r}")
        for name in terminals:
            if isinstance(name, Hashable) and name in index:
                is_terminal[index[name]] = True
            elif isinstance(name, Hashable) and name in alias_index:
                is_terminal[alias_index[name]] = True
                has_used_alias = True
            else:
                raise self._unknown_terminal(name)
        graph = replace(self.graph, is_terminal=is_terminal)
        instance = replace(self, graph=graph, lacks_terminals=False)
        return instance.with_readable_names() if has_used_alias else instance

    def with_typed_terminals(self, words: Iterable[str]) -> InstanceData:
        """The same graph with the terminals whose ids or names the user typed."""
        spellings = [*(self.aliases or ()), *self.graph.names]
        by_text = {as_typed(spelling): spelling for spelling in spellings}
        return self.with_terminals(by_text.get(as_typed(word), word) for word in words)

    def vertices_by_text(self) -> dict[str, int]:
        """The vertex that each id and each name stands for, spelled as `as_typed` spells it."""
        spellings = [*enumerate(self.aliases or ()), *enumerate(self.graph.names)]
        return {as_typed(spelling): vertex for vertex, spelling in spellings}

    def is_numbered(self) -> bool:
        """Whether the file numbers the vertices from 1, and gives them no names."""
        return self.graph.names == range(1, self.graph.vertex_count + 1) and not self.aliases

    def with_readable_names(self) -> InstanceData:
        """The same instance, with its vertices called by their names and not by their ids."""
        if self.aliases is None or self.aliases_are_ids:
            return self
        graph = replace(self.graph, names=self.aliases)
        return replace(self, graph=graph, aliases=tuple(self.graph.names), aliases_are_ids=True)

    def _unknown_terminal(self, name: object) -> InputError:
        """A name that several vertices share is followed by the id, as in `Springfield (7)`."""
        readable = self.with_readable_names().graph.names if self.aliases else ()
        namesakes = [repr(own) for own in readable if str(own).startswith(f"{name} (")]
        advice = f"; did you mean {' or '.join(namesakes[:5])}?" if namesakes else ""
        return InputError(f"the terminal {name!r} is not a vertex of the graph{advice}")

    def __repr__(self) -> str:
        graph = self.graph
        return (
            f"<Instance {self.name!r}: {graph.vertex_count} vertices, "
            f"{graph.edge_count} edges, {len(graph.terminals)} terminals>"
        )


def _vertex_weights(graph: nx.Graph, attribute: str) -> Weights:
    """Read an attribute of the vertices. One that no vertex has is surely misspelt."""
    if len(graph) > 0 and not any(attribute in own for _, own in graph.nodes(data=True)):
        raise InputError(f"no vertex has the attribute {attribute!r}")
    values = []
    for name, given in graph.nodes(data=attribute, default=1):
        try:
            values.append(as_weight(given))
        except ValueError as error:
            raise InputError(f"vertex {name!r}: the weight {error}") from None
    return weights_from(values)
