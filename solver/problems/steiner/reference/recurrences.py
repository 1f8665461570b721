"""These are the recurrences of the Steiner tree DP, on sets of sets.

Each node of a nice tree decomposition has a table. A row of it stands for a forest made of edges
below the node, which reaches every terminal seen so far. The forest *uses* some vertices of the
node's bag, and connects them into *blocks*. The blocks form the row's *partition*, and the table
keeps only the cheapest forest for each partition.

Each kind of node has a function here that makes its candidate rows, and `cheapest` turns those
into a table. A vertex appears as its slot, a number that no other vertex of its bag has.

See Fafianie, Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative
Sets", section 3.1. The optimisations are in `pruning.py` and `joins.py`.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

Block = frozenset[int]
Partition = frozenset[Block]


class Entry(NamedTuple):
    """An entry is a row of a table, together with the forest that it stands for.

    A forest is None if it is empty, the number of an edge, or a pair of smaller forests. That way
    rows share the parts that they have in common.
    """

    partition: Partition
    cost: int
    forest: Any


Table = list[Entry]
Tally = Counter[str]  # It counts what happened at a node, by the name of the figure.

NO_BLOCKS: Partition = frozenset()


def used(partition: Partition) -> Block:
    """Return the vertices of all the blocks."""
    return frozenset().union(*partition)


def glue(partition: Partition, block: Block) -> Partition:
    """Merge `block` and all the blocks that meet it into one."""
    touching = {other for other in partition if other & block}
    glued = block.union(*touching)
    return (partition - touching) | {glued}


def merge(left: Partition, right: Partition) -> Partition:
    """Return the partition that connects all that either side connects."""
    merged = left
    for block in right:
        merged = glue(merged, block)
    return merged


def refines(finer: Partition, coarser: Partition) -> bool:
    """Say whether each block of `finer` lies within a block of `coarser`."""
    return all(any(block <= other for other in coarser) for block in finer)


def connections(partition: Partition) -> int:
    """Return the number of vertices less the number of blocks."""
    return sum(len(block) - 1 for block in partition)


def without(partition: Partition, vertex: int) -> Partition:
    """Take the vertex out of the partition. If it was alone, its block goes too."""
    return frozenset(block - {vertex} for block in partition if block != {vertex})


def leaf() -> Iterator[Entry]:
    """A leaf has an empty bag, and its one row is the empty forest."""
    yield Entry(NO_BLOCKS, cost=0, forest=None)


def introduce(child: Table, vertex: int, terminal: bool, closed: bool) -> Iterator[Entry]:
    """Each row may leave the new vertex out, unless it is a terminal, or use it as a new block.

    The node is `closed` if every terminal has been forgotten. The row with no blocks is then a
    finished tree, and takes no more vertices.
    """
    alone = frozenset({vertex})
    for row in child:
        if not terminal:
            yield row
        is_finished = closed and row.partition == NO_BLOCKS
        if not is_finished:
            yield row._replace(partition=row.partition | {alone})


def introduce_edge(child: Table, u: int, v: int, weight: int, edge: int) -> Iterator[Entry]:
    """Each row may leave the edge out, or take it if it links two different blocks."""
    ends = frozenset({u, v})
    for row in child:
        yield row
        if ends <= used(row.partition):
            linked = glue(row.partition, ends)
            if linked != row.partition:
                yield Entry(linked, row.cost + weight, (row.forest, edge))


def forget(
    child: Table, vertex: int, closed: bool, on_stranded: Callable[[Entry], None]
) -> Iterator[Entry]:
    """Each row loses the vertex, unless that would strand a part of its forest.

    A block that loses its last vertex can never be connected to anything again, so it has to be
    the whole tree. It is, if it is the only block and the node is `closed`, which means that every
    terminal has been forgotten. `on_stranded` is told of each row that is dropped.
    """
    alone = frozenset({vertex})
    for row in child:
        is_whole_tree = closed and row.partition == {alone}
        if alone in row.partition and not is_whole_tree:
            on_stranded(row)
        else:
            yield row._replace(partition=without(row.partition, vertex))


def join(left: Entry, right: Entry) -> Entry:
    """Unite the forests of two rows, one from each child, that use the same vertices.

    Each edge is introduced only once, so the two forests share none and their costs add up.
    """
    partition = merge(left.partition, right.partition)
    return Entry(partition, left.cost + right.cost, (left.forest, right.forest))


def cheapest(candidates: Iterable[Entry], tally: Tally) -> Table:
    """Keep the cheapest candidate for each partition, and sort those by cost.

    The rest of the graph meets a forest only in the bag. So whatever completes one forest to a
    tree also completes a cheaper one with the same partition.
    """
    best: dict[Partition, Entry] = {}
    for row in candidates:
        rival = best.get(row.partition)
        if rival is not None:
            tally["duplicate"] += 1
        if rival is None or row.cost < rival.cost:
            best[row.partition] = row
    return sorted(best.values(), key=lambda row: row.cost)


def groups(table: Table) -> defaultdict[Block, Table]:
    """Split a table into groups, each of which has the rows that use the same vertices."""
    by_used = defaultdict(list)
    for row in table:
        by_used[used(row.partition)].append(row)
    return by_used
