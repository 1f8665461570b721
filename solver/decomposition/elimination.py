"""Finds tree decompositions by greedy elimination.

To eliminate a vertex is to link all its neighbours to each other, and then to remove it. The vertex
and those neighbours become one bag. The edges that this adds are called the fill. A rule says which
vertex goes next. Ties go to the lowest vertex, so the result is the same on every machine.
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
    """A rule holds the graph as it is now, and ranks the vertices that are left."""

    neighbours: Neighbours

    def score(self, vertex: int) -> int:
        """Return the vertex's score. The one with the least score goes next."""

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
    """Eliminate the vertices in a given order, in which each has its turn."""

    def __init__(self, graph: Graph, turns: list[int]) -> None:
        super().__init__(graph)
        self._turns = turns

    def score(self, vertex: int) -> int:
        return self._turns[vertex]


class MinFill:
    """Eliminate the vertex whose neighbours lack the fewest edges, and of those the least degree.

    Each edge between two of a vertex's neighbours makes a triangle with it. So the rule keeps count
    of each vertex's triangles, and never has to look for the missing edges.
    """

    def __init__(self, graph: Graph) -> None:
        self.neighbours = graph.neighbours()
        self._triangles = []
        for around in self.neighbours:
            corners = sum(len(around & self.neighbours[other]) for other in around)
            self._triangles.append(corners // 2)  # each triangle has two other corners

    def score(self, vertex: int) -> int:
        degree = len(self.neighbours[vertex])
        fill = degree * (degree - 1) // 2 - self._triangles[vertex]
        return fill * len(self.neighbours) + degree

    def eliminate(self, vertex: int) -> Iterable[int]:
        neighbours = self.neighbours
        triangles = self._triangles
        clique = neighbours[vertex]
        changed = set(clique)
        for u in clique:
            for v in clique - neighbours[u] - {u}:
                # The new edge from u to v makes a triangle with each common neighbour.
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
    """Make a bag for each eliminated vertex, until the rest is a clique. That becomes bag 1."""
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
            continue  # the vertex has gone, or has been queued again under another score
        supervisor.check()
        if give_up_above is not None and len(neighbours[vertex]) >= give_up_above:
            raise TooWide
        others_left = count - len(order) - 1
        if len(neighbours[vertex]) == others_left:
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
    """Return the decomposition of a whole order, given each vertex's neighbours as it went.

    The last few vertices of an order form a clique, and they share one bag.
    """
    clique_start = max(len(order) - 1, 0)
    while clique_start > 0:
        clique_size = len(order) - clique_start
        if len(neighbours[order[clique_start - 1]]) != clique_size:
            break
        clique_start -= 1
    return _tree_of(order[:clique_start], neighbours, set(order[clique_start:]))


def _tree_of(order: list[int], neighbours: Neighbours, rest: set[int]) -> TreeDecomposition:
    """Hang each vertex's bag below the bag of the first of its neighbours to go after it.

    The neighbours were a clique by then, so that bag holds them all.
    """
    bag_of = [0] * len(neighbours)
    bags = [rest]
    links = []
    for vertex in reversed(order):
        bag_of[vertex] = len(bags)
        parent = max((bag_of[other] for other in neighbours[vertex]), default=0)
        links.append((parent, bag_of[vertex]))
        bags.append({vertex, *neighbours[vertex]})
    return TreeDecomposition.of(bags, links)
