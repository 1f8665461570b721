"""A problem of your own. As it stands, this file finds the lightest vertex cover.

Change the rules below and save the file, and Bagwise solves again. Check my DP tests the rules on
many small graphs. The manual's page "A problem of your own" explains each method.

A row of a table gives a state to each vertex of the bag. A state is any hashable value, such as a
word. It must say all that the rest of the graph needs to know about the vertex.
"""

import solver


class MyProblem(solver.VertexProblem):
    """The lightest set of vertices that holds an end of every edge."""

    # The goal is "min", "max" or "count". Under "count", what the rules yield is multiplied and
    # not added, so a rule that changes nothing must yield 1 in place of 0.
    goal = "min"

    def introduce(self, vertex):
        """Return the states that a vertex can take as it enters the bag, with no edges yet."""
        return ["chosen", "out"]

    def edge(self, a, b, weight):
        """Yield the states of an edge's two ends afterwards, and what the edge adds to the value.

        Either end may come first, so treat `a` and `b` alike. Yield once for each choice that the
        edge allows. Yielding nothing drops the row.
        """
        if a == "chosen" or b == "chosen":
            yield a, b, 0

    def forget(self, state, weight):
        """Yield what a vertex adds to the value as it leaves the bag.

        Each vertex is forgotten exactly once, after all its edges, so its weight is charged here.
        Yield nothing for a state in which the vertex is unfinished, and the row is dropped.
        """
        if state == "chosen":
            yield weight
        else:
            yield 0

    def join(self, a, b):
        """Yield the state of a vertex that has the state `a` in one branch and `b` in the other.

        The two branches have seen different edges. Yielding nothing drops the pair of rows.
        """
        if a == b:
            yield a

    def value_of(self, graph, assignment):
        """Return a candidate's value by the definition of the problem, or None if it is invalid.

        This method is optional, but without it Check my DP cannot compare with brute force.
        `graph` is a networkx graph, and `assignment` maps each vertex to its last state.
        """
        chosen = {vertex for vertex in graph if assignment[vertex] == "chosen"}
        for u, v in graph.edges():
            if u not in chosen and v not in chosen:
                return None
        return sum(graph.nodes[vertex]["weight"] for vertex in chosen)
