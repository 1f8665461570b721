"""This module splits an instance at its cut vertices, into parts that can be solved one by one.

A *cut vertex* is one whose removal disconnects the graph. A *block* is a largest piece of the graph
that has no cut vertex of its own, and each edge lies in exactly one block. A path that leaves a
block can only come back through the vertex where it left. So what a tree does in one block has no
bearing on the others, and the optimum is the sum of the blocks' optima.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph


class Part(NamedTuple):
    """A part is a block that the tree must pass through, as a graph of its own."""

    graph: Graph
    vertices: NDArray[np.int64]  # for each of its vertices, the number in the whole graph
    edges: NDArray[np.int64]  # and the same for its edges


class _Block(NamedTuple):
    entrance: int  # its vertex that is nearest to the root of the search
    edges: NDArray[np.int64]


class _Visit(NamedTuple):
    """This is a vertex on the current path of the depth-first search."""

    vertex: int
    entering_edge: int
    earlier_edges: int  # how many edges were waiting for their block before that one
    untried: Iterator[tuple[int, int]]  # its neighbours, each with the edge to it


def parts_of(graph: Graph) -> list[Part]:
    """Return the blocks that a tree must pass through.

    A cut vertex is a terminal of a block if a terminal lies beyond it, since the tree can get
    there in no other way. A block with only one such vertex or terminal needs no edges.
    """
    if len(graph.terminals) < 2:
        return []
    is_needed = graph.is_terminal.copy()
    parts = []
    for block in _blocks(graph, root=graph.terminals[0]):
        vertices, ends = np.unique(graph.ends[block.edges], return_inverse=True)
        beyond_entrance = vertices[vertices != block.entrance]
        if not is_needed[beyond_entrance].any():
            continue
        is_needed[block.entrance] = True  # the way to the root, a terminal, leads through it
        own_graph = Graph(
            [graph.names[vertex] for vertex in vertices.tolist()],
            ends.reshape(-1, 2).astype(np.int32),
            graph.weights.of(block.edges),
            is_needed[vertices],
        )
        parts.append(Part(own_graph, vertices.astype(np.int64), block.edges))
    return parts


def _blocks(graph: Graph, root: int) -> Iterator[_Block]:
    """Yield the blocks that the root can reach, each after all those that lie beyond it.

    This is a depth-first search. A block ends where no edge from a subtree leads above the
    subtree's parent.
    """
    neighbours = _neighbours(graph)
    depth = {root: 0}
    least_depth = {root: 0}  # that an edge from each vertex's subtree leads to
    waiting_edges: list[int] = []  # those whose block is not complete yet
    path = [_Visit(root, -1, 0, iter(neighbours[root]))]
    while path:
        visit = path[-1]
        v = visit.vertex
        for w, edge in visit.untried:
            if w not in depth:
                depth[w] = len(path)
                least_depth[w] = len(path)
                path.append(_Visit(w, edge, len(waiting_edges), iter(neighbours[w])))
                waiting_edges.append(edge)
                break
            if depth[w] < depth[v] and edge != visit.entering_edge:
                least_depth[v] = min(least_depth[v], depth[w])
                waiting_edges.append(edge)
        else:  # Every neighbour has been tried, so the search goes back.
            path.pop()
            if not path:
                return
            parent = path[-1].vertex
            least_depth[parent] = min(least_depth[parent], least_depth[v])
            if least_depth[v] >= depth[parent]:
                yield _Block(parent, np.sort(waiting_edges[visit.earlier_edges :]))
                del waiting_edges[visit.earlier_edges :]


def _neighbours(graph: Graph) -> list[list[tuple[int, int]]]:
    """List each vertex's neighbours, each with the edge that leads to it. Loops are left out."""
    neighbours: list[list[tuple[int, int]]] = [[] for _ in graph.names]
    for edge, (u, v) in enumerate(graph.ends.tolist()):
        if u != v:
            neighbours[u].append((v, edge))
            neighbours[v].append((u, edge))
    return neighbours
