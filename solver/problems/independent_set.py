"""Maximum weight independent set: the heaviest set of vertices with no edge between any two.

A row says which vertices of the bag are in the set. Its value is the greatest weight that the
forgotten vertices can add to that choice. A bag of k vertices has at most 2^k rows, and a join
pairs each row with just the one that makes the same choice. So the DP takes O(2^k) steps a node.
"""

from collections.abc import Iterable, Mapping
from typing import Any

from solver.dp.problem import Value, VertexProblem

IN, OUT = "in", "out"


class IndependentSet(VertexProblem):
    """The heaviest set of vertices in which no two are neighbours."""

    goal = "max"

    def introduce(self, vertex: Any) -> Iterable[str]:
        """A new vertex has no edges yet, so it may be left out of the set or put into it."""
        return [OUT, IN]

    def edge(self, a: str, b: str, weight: Value) -> Iterable[tuple[str, str, Value]]:
        """A row is dropped if it has both ends of the edge in the set."""
        if not (a == IN and b == IN):
            yield a, b, 0

    def forget(self, state: str, weight: Value) -> Iterable[Value]:
        """A vertex that is in the set adds its weight now, so that no join counts it twice."""
        yield weight if state == IN else 0

    def join(self, a: str, b: str) -> Iterable[str]:
        """Both sides must have made the same choice for every vertex of the bag."""
        if a == b:
            yield a

    def value_of(self, graph: Any, assignment: Mapping[Any, str]) -> Value | None:
        """Return the weight of the set, or None if an edge has both ends in it."""
        if any(assignment[u] == IN and assignment[v] == IN for u, v in graph.edges()):
            return None
        return sum(graph.nodes[v]["weight"] for v in graph if assignment[v] == IN)
