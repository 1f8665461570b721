"""An example that counts: how many matchings does a graph have?

A matching is a set of edges of which no two share a vertex. The empty set is one, too.

A row says which vertices of the bag are matched by the edges seen so far. Its value is the number
of matchings among those edges that agree with it. For the count to be right, the rules must build
each matching in exactly one way.
"""

import itertools

import solver


class CountMatchings(solver.VertexProblem):
    """The number of sets of edges in which no two edges share a vertex."""

    goal = "count"  # so values are multiplied, and a rule that changes nothing yields 1

    def introduce(self, vertex):
        """A new vertex has no edges yet, so it cannot be matched."""
        return ["free"]

    def edge(self, a, b, weight):
        """The edge can always be left out. It can be taken if both its ends are free."""
        yield a, b, 1
        if a == "free" and b == "free":
            yield "matched", "matched", 1

    def forget(self, state, weight):
        """A vertex may stay free. To count perfect matchings, yield only for a matched one."""
        yield 1

    def join(self, a, b):
        """The two branches have seen different edges, so at most one may match the vertex."""
        if a == "free":
            yield b
        elif b == "free":
            yield a

    def candidates(self, graph):
        """Yield every set of edges for brute force, since states do not tell matchings apart."""
        edges = list(graph.edges())
        for size in range(len(edges) + 1):
            yield from itertools.combinations(edges, size)

    def value_of(self, graph, edges):
        """A set of edges counts once if no vertex occurs twice in it."""
        ends = [vertex for edge in edges for vertex in set(edge)]  # a loop has one end
        if len(set(ends)) < len(ends):
            return None
        return 1
