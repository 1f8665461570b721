"""Graphs whose sets of vertices are Python's integers, with one bit for each vertex."""

import heapq
from collections.abc import Iterable, Iterator

import numpy as np

from solver.graph.instance import Graph
from solver.runtime.supervisor import Supervisor

Adjacency = dict[int, int]  # for each vertex, the set of its neighbours
# An elimination lists the vertices in the order in which they go, each with its neighbours then.
Elimination = dict[int, int]

_MANY_MEMBERS = 24  # above this, numpy lists a set's members more quickly than a loop does
_TAKEN = -(2**40)  # a count so low that its vertex is never chosen again


def adjacency_of(graph: Graph) -> Adjacency:
    """Return the graph without its loops and its weights."""
    adjacency = dict.fromkeys(range(graph.vertex_count), 0)
    for u, v in zip(*graph.ends.T.tolist(), strict=True):
        if u != v:
            adjacency[u] |= 1 << v
            adjacency[v] |= 1 << u
    return adjacency


def members(bits: int) -> list[int]:
    """List the vertices of a set, in no particular order."""
    if bits.bit_count() > _MANY_MEMBERS:
        data = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
        return np.flatnonzero(np.unpackbits(data, bitorder="little")).tolist()
    found = []
    while bits:
        highest = bits.bit_length() - 1
        found.append(highest)
        bits ^= 1 << highest
    return found


def around(graph: Adjacency, bits: int) -> int:
    """Return the set of all vertices that have a neighbour in a set."""
    reached = 0
    for v in members(bits):
        reached |= graph[v]
    return reached


def components(graph: Adjacency, within: int) -> Iterator[int]:
    """Yield the connected components of the subgraph on a set of vertices."""
    while within:
        component = 0
        front = within & -within  # the lowest vertex that is left
        while front:
            component |= front
            front = around(graph, front) & within & ~component
        within ^= component
        yield component


def fill(graph: Adjacency, clique: int) -> None:
    """Add every edge that a set of vertices lacks to be a clique."""
    for v in members(clique):
        graph[v] |= clique ^ (1 << v)


def eliminated(
    graph: Adjacency, order: Iterable[int] | None, supervisor: Supervisor
) -> Elimination:
    """Eliminate the vertices in this order. Without an order, go by least degree."""
    graph = dict(graph)
    elimination = Elimination()
    queue = sorted((neighbours.bit_count(), v) for v, neighbours in graph.items())

    def by_degree() -> Iterator[int]:
        while queue:
            degree, v = heapq.heappop(queue)
            if v in graph and graph[v].bit_count() == degree:  # otherwise the entry is outdated
                yield v

    for v in by_degree() if order is None else order:
        supervisor.check()
        clique = graph.pop(v)
        elimination[v] = clique
        for w in members(clique):
            old_degree = graph[w].bit_count()
            graph[w] = (graph[w] | clique) ^ (1 << v | 1 << w)
            if order is None and graph[w].bit_count() != old_degree:
                heapq.heappush(queue, (graph[w].bit_count(), w))
    return elimination


def width_of(elimination: Elimination) -> int:
    """Return the width of the tree decomposition that an elimination makes."""
    return max(map(int.bit_count, elimination.values()), default=-1)


def order_for(vertices: Iterable[int], bags: Iterable[int]) -> list[int]:
    """Return an order of elimination that is no wider than the bags of a decomposition.

    With every bag made a clique, the graph is chordal. Maximum cardinality search always takes the
    vertex with the most neighbours taken so far. On a chordal graph, its reverse needs no fill.
    """
    graph = dict.fromkeys(vertices, 0)
    for bag in bags:
        fill(graph, bag)
    taken_neighbours = np.full(max(graph, default=0) + 1, _TAKEN)
    taken_neighbours[list(graph)] = 0
    order = []
    for _ in graph:
        v = int(taken_neighbours.argmax())
        order.append(v)
        taken_neighbours[members(graph[v])] += 1
        taken_neighbours[v] = _TAKEN
    return order[::-1]


def contraction_bound(graph: Adjacency, supervisor: Supervisor) -> int:
    """Return a lower bound on the treewidth.

    A graph's least degree is at most its treewidth, and contracting an edge never raises the
    treewidth. So a vertex of least degree is contracted, again and again, and the greatest of those
    degrees is a bound. It goes into the neighbour that it has least in common with, since that
    keeps the most edges.
    """
    graph = dict(graph)
    bound = 0
    queue = sorted((neighbours.bit_count(), v) for v, neighbours in graph.items())
    while len(graph) > bound + 1:
        degree, v = heapq.heappop(queue)
        if v not in graph or graph[v].bit_count() != degree:
            continue  # the entry is outdated
        supervisor.check()
        bound = max(bound, degree)
        own = graph.pop(v)
        neighbours = members(own)
        host = min(neighbours, key=lambda w: (graph[w] & own).bit_count(), default=0)
        for w in neighbours:
            gained = own ^ (1 << host) if w == host else 1 << host
            graph[w] = (graph[w] ^ (1 << v)) | gained
            heapq.heappush(queue, (graph[w].bit_count(), w))
    return bound
