"""A Steiner tree instance: a weighted graph and its terminals."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError
from solver.weights import Weights, as_weight, weights_from

if TYPE_CHECKING:
    import networkx as nx

Weight = str | Callable[[Any, Any, dict[str, Any]], Any] | None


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

    @property
    def vertex_count(self) -> int:
        return len(self.names)

    @property
    def edge_count(self) -> int:
        return len(self.ends)

    @property
    def terminals(self) -> list[int]:
        return np.flatnonzero(self.is_terminal).tolist()

    def neighbours(self) -> list[set[int]]:
        """Fresh adjacency sets, without loops."""
        neighbours: list[set[int]] = [set() for _ in self.names]
        for u, v in zip(*self.ends.T.tolist(), strict=True):
            if u != v:
                neighbours[u].add(v)
                neighbours[v].add(u)
        return neighbours


@dataclass(frozen=True, eq=False, repr=False)
class Instance:
    """An immutable instance. Get one from `solver.read` or `Instance.from_networkx`."""

    _graph: Graph
    name: str = ""
    _coordinates: NDArray[np.float64] | None = None  # (vertices, 2), y upwards
    _decomposition: TreeDecomposition | None = None  # as the file gave it, not yet validated
    _lacks_terminals: bool = False  # the file said nothing of them, which is not to list none

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph, terminals: Iterable[Hashable], weight: Weight = "weight"
    ) -> Instance:
        """An instance on any hashable labels.

        `weight` names an attribute, without which an edge weighs 1, or is a function of an
        edge's ends and attributes.
        """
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
        )
        return cls(bare, str(graph.name)).with_terminals(terminals)

    def to_networkx(self) -> nx.MultiGraph:
        """The graph, with `weight` on its edges and `terminal` on its vertices."""
        import networkx as nx

        graph, names = self._graph, self._graph.names
        result = nx.MultiGraph(name=self.name)
        for name, terminal in zip(names, graph.is_terminal.tolist(), strict=True):
            result.add_node(name, terminal=terminal)
        for edge, (u, v) in enumerate(graph.ends.tolist()):
            key, units = graph.keys and graph.keys[edge], graph.weights.units[edge]
            result.add_edge(names[u], names[v], key, weight=graph.weights.number(units))
        return result

    @property
    def terminals(self) -> tuple[Any, ...]:
        """The terminals' names."""
        return tuple(self._graph.names[vertex] for vertex in self._graph.terminals)

    def with_terminals(self, terminals: Iterable[Hashable]) -> Instance:
        """The same graph with these terminals instead."""
        index = {name: vertex for vertex, name in enumerate(self._graph.names)}
        is_terminal = np.zeros(len(index), dtype=np.bool_)
        if not isinstance(terminals, Iterable):
            raise InputError(f"the terminals must be a collection of vertices, not {terminals!r}")
        for name in terminals:
            if not isinstance(name, Hashable) or name not in index:
                raise InputError(f"the terminal {name!r} is not a vertex of the graph")
            is_terminal[index[name]] = True
        return replace(
            self, _graph=replace(self._graph, is_terminal=is_terminal), _lacks_terminals=False
        )

    def _require_terminals(self) -> None:
        if self._lacks_terminals:
            raise InputError(
                "the file names no terminals; give them with --terminals a,b,c "
                "(in Python, with_terminals)"
            )

    def __repr__(self) -> str:
        graph = self._graph
        return (
            f"<Instance {self.name!r}: {graph.vertex_count} vertices, "
            f"{graph.edge_count} edges, {len(graph.terminals)} terminals>"
        )
