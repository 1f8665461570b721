"""Splits an instance at its cut vertices, into parts that can be solved one by one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph


class Part(NamedTuple):
    graph: Graph
    vertices: NDArray[np.int64]  # of the whole, for each of its own
    edges: NDArray[np.int64]


def parts_of(graph: Graph) -> list[Part]:
    """The blocks that a tree must pass through. A cut vertex is a terminal in a block if another
    terminal lies beyond it."""
    if len(graph.terminals) < 2:
        return []
    around: list[list[tuple[int, int]]] = [[] for _ in graph.names]
    for edge, (u, v) in enumerate(graph.ends.tolist()):
        if u != v:
            around[u].append((v, edge))
            around[v].append((u, edge))
    needed, root = graph.is_terminal.copy(), graph.terminals[0]
    depth, low, parts, edges = {root: 0}, {root: 0}, [], list[int]()
    path = [(root, -1, 0, iter(around[root]))]
    while path:
        v, entry, height, rest = path[-1]
        for w, edge in rest:
            if w not in depth:
                depth[w] = low[w] = len(path)
                path.append((w, edge, len(edges), iter(around[w])))
                edges.append(edge)
                break
            if depth[w] < depth[v] and edge != entry:
                low[v] = min(low[v], depth[w])
                edges.append(edge)
        else:
            path.pop()
            top = path[-1][0] if path else v
            low[top] = min(low[top], low[v])
            if path and low[v] >= depth[top]:
                block, edges[height:] = np.sort(edges[height:]), []
                vertices, ends = np.unique(graph.ends[block], return_inverse=True)
                if needed[vertices[vertices != top]].any():
                    needed[top] = True
                    names = [graph.names[vertex] for vertex in vertices.tolist()]
                    own = Graph(
                        names,
                        ends.reshape(-1, 2).astype(np.int32),
                        graph.weights.of(block),
                        needed[vertices],
                    )
                    parts.append(Part(own, vertices, block))
    return parts
