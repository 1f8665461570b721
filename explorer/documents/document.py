"""An open graph, with the positions at which it is drawn."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph, InstanceData


@dataclass(frozen=True, eq=False)
class Document:
    """A document never changes. An edit makes a new one, so that it can be undone."""

    source: str
    instance: InstanceData
    positions: NDArray[np.float64]

    @property
    def graph(self) -> Graph:
        return self.instance.graph

    def name_of(self, vertex: int) -> str:
        return str(self.graph.names[vertex])

    def has_edges_of(self, other: "Document") -> bool:
        """Tell whether the two have the same vertices and edges, whatever their data."""
        graph = other.graph
        return self.graph.ends is graph.ends and self.graph.vertex_count == graph.vertex_count

    def numbers_in(self, other: "Document") -> dict[int, int]:
        """Map each vertex to its number after an edit. Only deleting one renumbers the others."""
        if other.graph.vertex_count == self.graph.vertex_count:
            return {vertex: vertex for vertex in range(self.graph.vertex_count)}
        numbers = {name: vertex for vertex, name in enumerate(other.graph.names)}
        return {
            vertex: numbers[name] for vertex, name in enumerate(self.graph.names) if name in numbers
        }

    def vertices_in(self, other: "Document", vertices: Sequence[int]) -> tuple[int, ...]:
        """Return those of these vertices that are still there after an edit, by their numbers."""
        if other.graph.vertex_count == self.graph.vertex_count:
            return tuple(vertices)
        numbers = self.numbers_in(other)
        return tuple(sorted(numbers[vertex] for vertex in vertices if vertex in numbers))

    def vertex_named(self, name: str) -> int | None:
        """Find a vertex by the name on show, or else by the id that its file gives it."""
        for spellings in (self.graph.names, self.instance.aliases or ()):
            for vertex, spelling in enumerate(spellings):
                if str(spelling) == name:
                    return vertex
        return None
