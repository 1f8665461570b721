"""An example with a state for the whole bag: the heaviest set of vertices that holds no cycle.

The vertices that it leaves out are a lightest feedback vertex set.

To see whether an edge closes a cycle, a row must know which of the bag's kept vertices are already
connected. No state of a single vertex can say that. So a state is a frozenset of blocks, and a
block is a frozenset of kept vertices that lie in one tree. A vertex that is in no block is removed.
"""

import networkx as nx

import solver


def kept_vertices(blocks):
    """Return the vertices that are in any of the blocks."""
    return frozenset(vertex for block in blocks for vertex in block)


def connected(blocks, vertices):
    """Merge the blocks of these vertices. Return None if two of them share a block already."""
    touched = {block for block in blocks if block & vertices}
    if len(touched) < len(vertices):
        return None
    return (blocks - touched) | {kept_vertices(touched)}


class InducedForest(solver.Problem):
    """The heaviest set of vertices whose edges among each other form no cycle."""

    goal = "max"

    def leaf(self):
        """An empty bag has no blocks."""
        yield frozenset(), 0

    def introduce(self, state, vertex):
        """A new vertex is removed, or it is kept as a tree of its own."""
        yield state, 0
        yield state | {frozenset([vertex])}, 0

    def edge(self, state, u, v, weight):
        """An edge between kept vertices connects their trees, and must not close a cycle."""
        kept = kept_vertices(state)
        if u not in kept or v not in kept:
            yield state, 0
        elif u != v:  # a loop is a cycle by itself
            merged = connected(state, {u, v})
            if merged is not None:
                yield merged, 0

    def forget(self, state, vertex, weight):
        """A kept vertex adds its weight and leaves its block. An empty block disappears."""
        if vertex in kept_vertices(state):
            blocks = [block - {vertex} for block in state]
            yield frozenset(block for block in blocks if block), weight
        else:
            yield state, 0

    def join_key(self, state):
        """Two rows are joined only if they keep the same vertices."""
        return kept_vertices(state)

    def join(self, left, right):
        """Each tree on the right connects trees on the left, and must not close a cycle."""
        merged = left
        for block in right:
            merged = connected(merged, block)
            if merged is None:
                return
        yield merged, 0

    def describe(self, state):
        """The window shows one chip for each tree."""
        return sorted(" ".join(sorted(map(str, block))) for block in state)

    def state_of(self, state, vertex):
        """The solution's assignment says of each vertex whether it is kept."""
        return "kept" if vertex in kept_vertices(state) else "removed"

    def value_of(self, graph, assignment):
        """Return the weight of the kept vertices, or None if they hold a cycle."""
        kept = [vertex for vertex in graph if assignment[vertex] == "kept"]
        if kept and not nx.is_forest(graph.subgraph(kept)):
            return None
        return sum(graph.nodes[vertex]["weight"] for vertex in kept)
