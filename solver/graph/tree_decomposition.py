"""A tree decomposition, and the same tree hung from a root."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

NO_PARENT = -1


class Rooted(NamedTuple):
    """`order` lists the bags that the root reaches, each before its children."""

    parent: list[int]
    order: list[int]


@dataclass(frozen=True)
class TreeDecomposition:
    """It has bags of sorted vertices, and the tree's links. A bag is known by its position."""

    bags: tuple[tuple[int, ...], ...]
    links: tuple[tuple[int, int], ...]
    # What restructuring did:
    added: range = range(0)
    moved: tuple[tuple[int, int], ...] = ()  # a bag that was moved, and its new neighbour

    @classmethod
    def of(
        cls, bags: Iterable[Iterable[int]], links: Iterable[Sequence[int]]
    ) -> "TreeDecomposition":
        """Make a decomposition. Without any bag it gets an empty one, so that there is a root."""
        sorted_bags = tuple(tuple(sorted(bag)) for bag in bags)
        return cls(sorted_bags or ((),), tuple((a, b) for a, b in links))

    @cached_property
    def largest_bag(self) -> int:
        return max(map(len, self.bags))

    @cached_property
    def members(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """These are two columns, with a row for each bag and each vertex in it."""
        bags = np.repeat(np.arange(len(self.bags)), list(map(len, self.bags)))
        return bags, np.fromiter(chain.from_iterable(self.bags), np.int64, len(bags))

    def neighbours(self) -> list[list[int]]:
        """List, for each bag, the bags that it is linked to."""
        neighbours: list[list[int]] = [[] for _ in self.bags]
        for a, b in self.links:
            neighbours[a].append(b)
            neighbours[b].append(a)
        return neighbours

    def rooted(self, root: int) -> Rooted:
        """Hang the tree from a bag, by breadth-first search."""
        neighbours = self.neighbours()
        parent = [NO_PARENT] * len(self.bags)
        order = [root]
        for bag in order:
            for child in neighbours[bag]:
                if parent[child] == NO_PARENT and child != root:
                    parent[child] = bag
                    order.append(child)
        return Rooted(parent, order)

    def on(self, vertices: Sequence[int]) -> "TreeDecomposition":
        """Return a decomposition of the subgraph on these vertices, which are numbered anew."""
        new = {vertex: number for number, vertex in enumerate(vertices)}
        return TreeDecomposition.of(
            ([new[v] for v in bag if v in new] for bag in self.bags), self.links
        )

    def closest_bag(self, vertices: Collection[int]) -> int:
        """Return the bag that holds most of `vertices`, and as little else as possible."""
        wanted = set(vertices)
        scores = [(len(wanted.intersection(bag)), -len(bag)) for bag in self.bags]
        return scores.index(max(scores))
