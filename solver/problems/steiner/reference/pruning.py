"""The rules that drop rows from a group, in plain Python. A group is sorted by cost."""

from collections import defaultdict
from itertools import combinations, product

from solver.problems.steiner.reference.recurrences import (
    Block,
    Entry,
    Partition,
    Table,
    refines,
    used,
)

Vector = set[Block]


def cuts(partition: Partition) -> Vector:
    """The cuts that split no block, each named by its side without the lowest vertex."""
    free = sorted(partition, key=min)[1:]
    sides = (side for size in range(len(free) + 1) for side in combinations(free, size))
    return {frozenset().union(*side) for side in sides}


def picks(partition: Partition) -> Vector:
    """The ways to pick one vertex from every block but the lowest vertex's."""
    return set(map(frozenset, product(*sorted(partition, key=min)[1:])))


class Basis:
    """Gaussian elimination over GF(2), for rows that come cheapest first.

    Two partitions merge into one block exactly if they share an odd number of cuts. So whatever
    completes a sum of cheaper rows also completes one of those rows. The same holds for picks and
    completions to a tree, which is enough as weights are positive.
    """

    def __init__(self, by_level: bool) -> None:
        self._vector_of = picks if by_level else cuts
        self._levels: defaultdict[int, list[tuple[Block, Vector]]] = defaultdict(list)
        self._by_level = by_level

    def extend(self, row: Entry) -> bool:
        """Add the row, unless it is a sum of earlier ones."""
        vector = self._vector_of(row.partition)
        basis = self._levels[len(row.partition) if self._by_level else 0]
        for pivot, other in basis:
            if pivot in vector:
                vector ^= other
        if vector:
            basis.append((next(iter(vector)), vector))
        return bool(vector)


def basis_for(when: str, rows: int, vertices: Block) -> Basis | None:
    """The basis that a group of so many rows is to be reduced with, if any."""
    if when == "none" or (when == "large" and rows <= 2 ** max(len(vertices) - 1, 0)):
        return None
    return Basis(by_level=when == "by-level")


def is_refined(row: Entry, group: Table) -> bool:
    """Whether another row that is no dearer connects all that this one does."""
    return any(
        other is not row and other.cost <= row.cost and refines(row.partition, other.partition)
        for other in group
    )


def lone(row: Entry, exhausted: Block) -> Block:
    """The vertices with no edges left that are alone, unless such a one is all that is used."""
    alone = frozenset(vertex for vertex in exhausted if frozenset({vertex}) in row.partition)
    return alone if len(used(row.partition)) > 1 else frozenset()
