"""The small weighted graphs on which a DP is checked. They are the same at every check."""

import itertools
import random
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.graph.instance import Graph
from solver.graph.weights import weights_from

Pairs = list[tuple[int, int]]

_WEIGHTS = (0, 1, 1, 2, 2, 3, 3, 4, 5, 7, 9, 20)
_WORDS = ("oak", "ash", "yew", "elm", "fir", "box", "pine", "lime")
_LARGEST_LISTED_IN_FULL = 4  # every graph of up to so many vertices is tried
# For each larger number of vertices, these are the numbers of edges of the random graphs.
_EDGE_COUNTS = {5: (2, 3, 4, 4, 5, 5, 6, 6, 7, 8), 6: (4, 5, 6, 7, 8, 9), 7: (6, 7, 9), 8: (7, 9)}


class Edge(NamedTuple):
    """The rule `edge` is given the ends in this order."""

    u: int
    v: int
    weight: int


@dataclass(frozen=True)
class SmallGraph:
    """A simple graph, whose vertices are numbered from 0 and have labels of their own."""

    labels: tuple[int | str, ...]
    vertex_weights: tuple[int, ...]
    edges: tuple[Edge, ...]

    def __len__(self) -> int:
        return len(self.labels)

    def as_graph(self) -> Graph:
        """Return the graph in the form that the solver takes."""
        ends = [(edge.u, edge.v) for edge in self.edges]
        return Graph(
            names=self.labels,
            ends=np.array(ends, dtype=np.int32).reshape(-1, 2),
            weights=weights_from([edge.weight for edge in self.edges]),
            is_terminal=np.zeros(len(self), dtype=np.bool_),
            vertex_weights=weights_from(self.vertex_weights),
        )

    def neighbours(self) -> list[set[int]]:
        """Return a fresh set of neighbours for each vertex."""
        return self.as_graph().neighbours()

    def turned(self) -> "SmallGraph":
        """Return the same graph with the two ends of every edge swapped."""
        return replace(self, edges=tuple(Edge(v, u, weight) for u, v, weight in self.edges))

    def numbered(self) -> "SmallGraph":
        """Return the same graph with the labels 1, 2, 3 and so on."""
        return replace(self, labels=tuple(range(1, len(self) + 1)))

    def with_words(self) -> "SmallGraph":
        """Return the same graph with words for labels."""
        return replace(self, labels=_WORDS[: len(self)])


def small_graphs(chance: random.Random) -> list[SmallGraph]:
    """List the graphs, those with the fewest vertices first. Many are disconnected."""
    graphs = []
    for size in range(1, _LARGEST_LISTED_IN_FULL + 1):
        for pairs in _all_graphs(size):
            graphs.append(_unweighted(size, pairs))
            graphs.append(_weighted(size, pairs, chance))
            graphs.append(_weighted(size, pairs, chance))
    for size, edge_counts in _EDGE_COUNTS.items():
        all_pairs = list(itertools.combinations(range(size), 2))
        for pairs in _well_known_graphs(size):
            graphs.append(_weighted(size, pairs, chance))
        for edge_count in edge_counts:
            graphs.append(_weighted(size, chance.sample(all_pairs, edge_count), chance))
    return graphs


def _all_graphs(size: int) -> Iterator[Pairs]:
    """Yield each graph of this size once. Up to four vertices, degrees tell graphs apart."""
    all_pairs = list(itertools.combinations(range(size), 2))
    seen = set()
    for edge_count in range(len(all_pairs) + 1):
        for pairs in itertools.combinations(all_pairs, edge_count):
            degrees = tuple(sorted(sum(v in pair for pair in pairs) for v in range(size)))
            if degrees not in seen:
                seen.add(degrees)
                yield list(pairs)


def _well_known_graphs(size: int) -> Iterator[Pairs]:
    """Yield shapes that chance seldom makes, and that give a join much to do."""
    path = [(vertex, vertex + 1) for vertex in range(size - 1)]
    yield path
    yield [*path, (size - 1, 0)]
    if size <= 6:
        yield [(0, leaf) for leaf in range(1, size)]
        yield [(hub, other) for hub in (0, 1) for other in range(2, size)]
    if size == 5:
        yield [*path, (0, 2), (2, 4)]  # two triangles that share a vertex
        yield list(itertools.combinations(range(size), 2))
    if size == 6:
        yield [(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3)]  # two triangles apart
        yield [*path, (5, 0), (0, 2), (3, 5)]  # the same, with two edges between them


def _unweighted(size: int, pairs: Pairs) -> SmallGraph:
    edges = tuple(Edge(u, v, 1) for u, v in pairs)
    return SmallGraph(tuple(range(1, size + 1)), (1,) * size, edges)


def _weighted(size: int, pairs: Pairs, chance: random.Random) -> SmallGraph:
    """Draw the weights and the edges' directions. The labels have gaps, no order, and often a 0."""
    edges = []
    for pair in pairs:
        u, v = chance.sample(pair, 2)
        edges.append(Edge(u, v, chance.choice(_WEIGHTS)))
    labels = chance.sample(range(size + 3), size)
    return SmallGraph(tuple(labels), tuple(chance.choices(_WEIGHTS, k=size)), tuple(edges))
