"""Graphs whose vertex sets are Python's integers, with a bit for each vertex."""

import heapq
from collections.abc import Iterable, Iterator

import numpy as np

from solver.graph.instance import Graph
from solver.runtime.supervisor import Supervisor

Adjacency = dict[int, int]


def adjacency_of(graph: Graph) -> Adjacency:
    adjacency = dict.fromkeys(range(graph.vertex_count), 0)
    for u, v in zip(*graph.ends[graph.ends[:, 0] != graph.ends[:, 1]].T.tolist(), strict=True):
        adjacency[u] |= 1 << v
        adjacency[v] |= 1 << u
    return adjacency


def members(bits: int) -> list[int]:
    if bits.bit_count() > 24:
        data = np.frombuffer(bits.to_bytes(bits.bit_length() // 8 + 1, "little"), np.uint8)
        return np.flatnonzero(np.unpackbits(data, bitorder="little")).tolist()
    found = []
    while bits:
        found.append(v := bits.bit_length() - 1)
        bits ^= 1 << v
    return found


def around(graph: Adjacency, bits: int) -> int:
    reached = 0
    for v in members(bits):
        reached |= graph[v]
    return reached


def components(graph: Adjacency, within: int) -> Iterator[int]:
    while within:
        part = front = within & -within
        while front := around(graph, front) & within & ~part:
            part |= front
        within ^= part
        yield part


def fill(graph: Adjacency, clique: int) -> None:
    for v in members(clique):
        graph[v] |= clique ^ 1 << v


def eliminated(graph: Adjacency, order: Iterable[int] | None, supervisor: Supervisor) -> Adjacency:
    """For each vertex, in order, its neighbours when it goes. Without an order, by least degree."""
    graph, later = dict(graph), Adjacency()
    queue = sorted((bits.bit_count(), v) for v, bits in graph.items())

    def by_degree() -> Iterator[int]:
        while queue:
            degree, v = heapq.heappop(queue)
            if v in graph and graph[v].bit_count() == degree:
                yield v

    for v in by_degree() if order is None else order:
        supervisor.check()
        later[v] = clique = graph.pop(v)
        for w in members(clique):
            before, graph[w] = graph[w], (graph[w] | clique) ^ (1 << v | 1 << w)
            if order is None and before.bit_count() != graph[w].bit_count():
                heapq.heappush(queue, (graph[w].bit_count(), w))
    return later


def width_of(later: Adjacency) -> int:
    return max(map(int.bit_count, later.values()), default=-1)


def order_for(vertices: Iterable[int], bags: Iterable[int]) -> list[int]:
    """An order that is no wider than the bags, by maximum cardinality search on their cliques."""
    graph = dict.fromkeys(vertices, 0)
    for bag in bags:
        fill(graph, bag)
    counts, order = np.full(max(graph, default=0) + 1, -(2**40)), []
    counts[list(graph)] = 0
    for _ in graph:
        order.append(v := int(counts.argmax()))
        counts[members(graph[v])] += 1
        counts[v] = -(2**40)
    return order[::-1]


def contraction_bound(graph: Adjacency, supervisor: Supervisor) -> int:
    """No minor's least degree exceeds the treewidth. Each time, a vertex of least degree is
    contracted into the neighbour that it has least in common with."""
    graph, bound = dict(graph), 0
    queue = sorted((bits.bit_count(), v) for v, bits in graph.items())
    while len(graph) > bound + 1:
        degree, v = heapq.heappop(queue)
        if v not in graph or graph[v].bit_count() != degree:
            continue
        supervisor.check()
        bound, own = max(bound, degree), graph.pop(v)
        others = members(own)
        host = min(others, key=lambda w: (graph[w] & own).bit_count(), default=0)
        for w in others:
            graph[w] = graph[w] ^ 1 << v | (own ^ 1 << w if w == host else 1 << host)
            heapq.heappush(queue, (graph[w].bit_count(), w))
    return bound
