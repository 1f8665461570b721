"""Tree decompositions by greedy elimination.

Eliminating a vertex makes its neighbours a clique, and a bag of it and them. Ties go to the lowest
vertex, so the result is the same on every machine.
"""

import heapq
from collections.abc import Iterable
from typing import Protocol

from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.runtime.supervisor import Supervisor

Neighbours = list[set[int]]


class TooWide(Exception):
    """Elimination gave up, because a bag grew past the size that the caller could use."""


class Rule(Protocol):
    neighbours: Neighbours

    def score(self, vertex: int) -> int:
        """The vertex with the least score goes next."""

    def eliminate(self, vertex: int) -> Iterable[int]:
        """Remove the vertex, and return those whose score may have changed."""


class MinDegree:
    """Eliminate the vertex with the fewest neighbours."""

    def __init__(self, graph: Graph) -> None:
        self.neighbours = graph.neighbours()

    def score(self, vertex: int) -> int:
        return len(self.neighbours[vertex])

    def eliminate(self, vertex: int) -> Iterable[int]:
        clique = self.neighbours[vertex]
        for other in clique:
            around = self.neighbours[other]
            around |= clique
            around.discard(other)
            around.discard(vertex)
        return clique


class InOrder(MinDegree):
    """Eliminate by given turns."""

    def __init__(self, graph: Graph, turns: list[int]) -> None:
        super().__init__(graph)
        self._turns = turns

    def score(self, vertex: int) -> int:
        return self._turns[vertex]


class MinFill:
    """Eliminate the vertex whose neighbours lack the fewest edges, then the lowest degree."""

    def __init__(self, graph: Graph) -> None:
        self.neighbours = neighbours = graph.neighbours()
        self._triangles = [
            sum(len(around & neighbours[other]) for other in around) // 2 for around in neighbours
        ]

    def score(self, vertex: int) -> int:
        degree = len(self.neighbours[vertex])
        fill = degree * (degree - 1) // 2 - self._triangles[vertex]
        return fill * len(self.neighbours) + degree

    def eliminate(self, vertex: int) -> Iterable[int]:
        neighbours, triangles = self.neighbours, self._triangles
        clique = neighbours[vertex]
        changed = set(clique)
        for u in clique:
            for v in clique - neighbours[u] - {u}:
                common = neighbours[u] & neighbours[v]
                for corner in common:
                    triangles[corner] += 1
                triangles[u] += len(common)
                triangles[v] += len(common)
                neighbours[u].add(v)
                neighbours[v].add(u)
                changed |= common
        for u in clique:
            neighbours[u].remove(vertex)
            triangles[u] -= len(clique) - 1
        return changed - {vertex}


def eliminate(
    rule: Rule, supervisor: Supervisor, give_up_above: int | None = None
) -> TreeDecomposition:
    """One bag for each eliminated vertex, until the rest is a clique, which becomes bag 1."""
    neighbours = rule.neighbours
    count = len(neighbours)
    # A key is score * count + vertex, since integers compare faster than tuples.
    keys = [rule.score(vertex) * count + vertex for vertex in range(count)]
    queue = sorted(keys)
    order: list[int] = []
    while queue:
        key = heapq.heappop(queue)
        vertex = key % count
        if keys[vertex] != key:
            continue
        supervisor.check()
        if give_up_above is not None and len(neighbours[vertex]) >= give_up_above:
            raise TooWide
        if len(neighbours[vertex]) == count - len(order) - 1:
            return _tree_of(order, neighbours, {vertex, *neighbours[vertex]})
        order.append(vertex)
        keys[vertex] = -1
        for other in rule.eliminate(vertex):
            key = rule.score(other) * count + other
            if key != keys[other]:
                keys[other] = key
                heapq.heappush(queue, key)
    return TreeDecomposition.of([], [])


def tree_from_order(order: list[int], neighbours: Neighbours) -> TreeDecomposition:
    """For a whole order, with each vertex's neighbours at the time that it went."""
    last = len(order) - 1
    while last > 0 and len(neighbours[order[last - 1]]) == len(order) - last:
        last -= 1
    return _tree_of(order[: max(last, 0)], neighbours, set(order[max(last, 0) :]))


def _tree_of(order: list[int], neighbours: Neighbours, rest: set[int]) -> TreeDecomposition:
    """Hang each bag below that of its neighbour that was eliminated next."""
    bag_of = [0] * len(neighbours)
    bags, links = [rest], []
    for vertex in reversed(order):
        bag_of[vertex] = len(bags)
        links.append((max((bag_of[other] for other in neighbours[vertex]), default=0), len(bags)))
        bags.append({vertex, *neighbours[vertex]})
    return TreeDecomposition.of(bags, links)
