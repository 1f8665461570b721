"""These rules drop rows from a group without losing the optimum.

A *group* is the rows of a table that use the same vertices, sorted by cost. A *completion* of a
row is a set of edges, from the rest of the graph, that turns its forest into a Steiner tree.
"""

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

# A vector over GF(2) is the set of columns in which it has a 1, so `^` adds two vectors.
# Each column is named by a set of vertices.
Vector = set[Block]


def _free_blocks(partition: Partition) -> list[Block]:
    """List all the blocks but the one that holds the lowest vertex."""
    return sorted(partition, key=min)[1:]


def cuts(partition: Partition) -> Vector:
    """Return the ways to cut the used vertices in two without splitting a block.

    A cut is named by its side without the lowest vertex, which is a union of free blocks.
    """
    free = _free_blocks(partition)
    vector: Vector = set()
    for size in range(len(free) + 1):
        for blocks in combinations(free, size):
            vector.add(frozenset().union(*blocks))
    return vector


def picks(partition: Partition) -> Vector:
    """Return the ways to pick one vertex from every block but that of the lowest vertex."""
    return {frozenset(picked) for picked in product(*_free_blocks(partition))}


class Basis:
    """A basis does table reduction: Gaussian elimination over GF(2) on rows, cheapest first.

    Two partitions merge into one block exactly if they share an odd number of cuts. So if a row's
    cuts are the sum of those of earlier rows, each completion of it shares an odd number with one
    of those rows too. That row is no dearer, so the later one can go. See Fafianie, Bodlaender and
    Nederlof, "Speeding Up Dynamic Programming with Representative Sets", section 3.2.

    A basis `by_level` uses picks in place of cuts, and compares only rows on one *level*, which
    means with equally many blocks. The same argument then holds for completions that close no
    cycle. That is enough, since weights are positive and so an optimum has no cycle. This replaces
    the rule in van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 4.8,
    which can lose the optimum.
    """

    def __init__(self, by_level: bool) -> None:
        self._by_level = by_level
        # Each vector is kept with its pivot, a column in which all later ones have a 0.
        self._levels: defaultdict[int, list[tuple[Block, Vector]]] = defaultdict(list)

    def extend(self, row: Entry) -> bool:
        """Add the row, unless it is a sum of earlier ones. Say whether it was added."""
        if self._by_level:
            vector = picks(row.partition)
            basis = self._levels[len(row.partition)]
        else:
            vector = cuts(row.partition)
            basis = self._levels[0]
        for pivot, earlier in basis:
            if pivot in vector:
                vector ^= earlier
        if not vector:
            return False
        new_pivot = next(iter(vector))
        basis.append((new_pivot, vector))
        return True


def basis_for(table_reduction: str, rows: int, vertices: Block) -> Basis | None:
    """Return an empty basis if this value of the option reduces a group of so many rows."""
    if table_reduction == "none":
        return None
    full_basis = 2 ** max(len(vertices) - 1, 0)
    if table_reduction == "large" and rows <= full_basis:
        return None
    return Basis(by_level=table_reduction == "by-level")


def is_refined(row: Entry, group: Table) -> bool:
    """Say whether another row that is no dearer connects all that this one does.

    Whatever completes this row then connects the other one too, at no more cost, so this one can
    go. See van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 1.6.2.
    """
    return any(
        other is not row and other.cost <= row.cost and refines(row.partition, other.partition)
        for other in group
    )


def alone_among(row: Entry, exhausted: Block) -> Block:
    """Return those of the `exhausted` vertices, which have no edges to come, that are alone.

    Nothing can connect such a vertex any more, so the row has no completion. The exception is a
    row that uses just one vertex, which may be the whole tree. See van der Graaff, "Dynamic
    programming on Nice Tree Decompositions", section 4.2.
    """
    if len(used(row.partition)) <= 1:
        return frozenset()
    return frozenset(vertex for vertex in exhausted if frozenset({vertex}) in row.partition)
