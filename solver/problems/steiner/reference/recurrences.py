"""The reference: the recurrences on sets of sets, in plain Python.

See Fafianie, Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative
Sets", section 3. Vertices appear as their slots. Each step yields candidate rows, and
`cheapest` keeps the best one for each partition. `sets_rules` and `sets_joins` have the
optimisations.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

Block = frozenset[int]
Partition = frozenset[Block]


class Entry(NamedTuple):
    """`forest` is None, an edge, or a pair of forests; so rows share what they have in common."""

    partition: Partition
    cost: int
    forest: Any


Table = list[Entry]
Tally = Counter[str]

NOTHING: Partition = frozenset()


def used(partition: Partition) -> Block:
    return frozenset().union(*partition)


def glue(partition: Partition, block: Block) -> Partition:
    """Merge all blocks that meet `block`."""
    touching = {other for other in partition if other & block}
    return partition - touching | {block.union(*touching)}


def merge(left: Partition, right: Partition) -> Partition:
    """The finest partition that both refine."""
    for block in right:
        left = glue(left, block)
    return left


def refines(finer: Partition, coarser: Partition) -> bool:
    return all(any(block <= other for other in coarser) for block in finer)


def connections(partition: Partition) -> int:
    return sum(len(block) - 1 for block in partition)


def without(partition: Partition, vertex: int) -> Partition:
    return frozenset(block - {vertex} for block in partition if block != {vertex})


def leaf() -> Iterator[Entry]:
    yield Entry(NOTHING, 0, None)


def introduce(child: Table, vertex: int, terminal: bool, closed: bool) -> Iterator[Entry]:
    """A terminal must be used. Once `closed`, the empty partition is a finished tree."""
    for row in child:
        if not terminal:
            yield row
        if row.partition or not closed:
            yield row._replace(partition=row.partition | {frozenset({vertex})})


def introduce_edge(child: Table, u: int, v: int, weight: int, edge: int) -> Iterator[Entry]:
    for row in child:
        yield row
        if {u, v} <= used(row.partition):
            joined = glue(row.partition, frozenset({u, v}))
            if joined != row.partition:
                yield Entry(joined, row.cost + weight, (row.forest, edge))


def forget(
    child: Table, vertex: int, closed: bool, strand: Callable[[Entry], None]
) -> Iterator[Entry]:
    """A block that loses its last vertex can never grow again, so it must be the whole tree."""
    alone = frozenset({vertex})
    for row in child:
        if alone not in row.partition or (closed and row.partition == {alone}):
            yield row._replace(partition=without(row.partition, vertex))
        else:
            strand(row)


def join(a: Entry, b: Entry) -> Entry:
    """For every two rows, one from each child, that use the same vertices."""
    return Entry(merge(a.partition, b.partition), a.cost + b.cost, (a.forest, b.forest))


def cheapest(candidates: Iterable[Entry], tally: Tally) -> Table:
    best: dict[Partition, Entry] = {}
    for row in candidates:
        tally["duplicate"] += row.partition in best
        if row.partition not in best or row.cost < best[row.partition].cost:
            best[row.partition] = row
    return sorted(best.values(), key=lambda row: row.cost)


def groups(table: Table) -> defaultdict[Block, Table]:
    by_used = defaultdict(list)
    for row in table:
        by_used[used(row.partition)].append(row)
    return by_used
