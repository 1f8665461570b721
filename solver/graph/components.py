"""The connected components of a growing set of edges."""

from collections.abc import Iterable, Sequence


class Components:
    """This is union-find. Each component is a tree of vertices, and its root stands for it."""

    def __init__(self, vertex_count: int, edges: Iterable[Sequence[int]] = ()) -> None:
        self._parent = list(range(vertex_count))
        for u, v in edges:
            self.connect(u, v)

    def find(self, vertex: int) -> int:
        """Return the vertex that stands for this one's component, and shorten the way to it."""
        parent = self._parent
        while parent[vertex] != vertex:
            parent[vertex] = parent[parent[vertex]]
            vertex = parent[vertex]
        return vertex

    def connect(self, u: int, v: int) -> bool:
        """Add an edge. Return False if it closes a cycle."""
        root_of_u = self.find(u)
        root_of_v = self.find(v)
        self._parent[root_of_u] = root_of_v
        return root_of_u != root_of_v
