"""These steps make the candidate rows of one group at a leaf, an edge node or a forget node.

A *group* is the rows that use the same vertices, and `used` is the bit mask of their slots.
`reference/recurrences.py` has the same recurrences in plain Python. Here the child's rows come
sorted by cost, and each step interleaves two sorted streams, so its candidates are sorted too.
An introduce node makes no new rows, and is dealt with in `group_plan.py`.
"""

from solver.problems.steiner.bagdp.bucket import ANY_COST, make_room, offer
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.forests import NOTHING
from solver.problems.steiner.bagdp.journal import NO_ROW, drop, propose
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.storage import Array, Record, Scratch, Status
from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import helper, integer, lowest_bit, subroutine


@helper
def exhausted_among(step: Record, used: int) -> int:
    """Return the used vertices that must not be alone, because they have no edges to come.

    Nothing could connect such a vertex later, so no tree completes a row in which it is alone. The
    exception is a single used vertex, which may be the whole tree. See van der Graaff, "Dynamic
    programming on Nice Tree Decompositions", section 4.2.
    """
    uses_several = (used & (used - 1)) != 0
    return (step.exhausted & used) if uses_several else 0


@helper
def alone_among(partitions: Partitions, partition: Word, slots: int) -> int:
    """Return those of the slots that are alone in their blocks. Both sets are bit masks."""
    alone = 0
    while slots:
        if partitions.is_alone(partition, lowest_bit(slots)):
            alone |= slots & -slots  # This is the lowest bit.
        slots &= slots - 1  # This clears it.
    return alone


@helper
def leaf_rows(scratch: Scratch, singletons: Word) -> Status:
    """Offer the one row of a leaf, which is the empty forest."""
    make_room(scratch, integer(1))
    offer(scratch, singletons, integer(0), integer(NOTHING), integer(NOTHING))
    return Status.FINE


@subroutine
def edge_rows(
    scratch: Scratch, partitions: Partitions, rows: Array, step: Record, used: int
) -> Status:
    """Offer every row without the edge, and also with it if it links two different blocks."""
    if not make_room(scratch, 2 * len(rows)):
        return Status.NEEDS_CANDIDATES
    a = integer(step.slot)
    b = integer(step.other)
    exhausted = exhausted_among(step, used)
    uses_both_ends = (used >> a) & (used >> b) & 1
    rows_to_try = len(rows) if uses_both_ends else 0
    offered = integer(0)  # So many rows have been offered without the edge.
    for index in range(rows_to_try):
        row = rows[index]
        if not partitions.same_block(row.partition, a, b):
            cost = row.cost + step.weight
            offered = _offer_up_to(scratch, partitions, rows, offered, cost, exhausted)
            partition = partitions.connect(row.partition, a, b)
            addition = integer(~step.edge)
            propose(scratch, partition, cost, integer(row.forest), addition, index, index)
    _offer_up_to(scratch, partitions, rows, offered, ANY_COST, exhausted)
    return Status.FINE


@subroutine
def forget_rows(
    scratch: Scratch,
    partitions: Partitions,
    rows_without: Array,
    rows_with: Array,
    step: Record,
    used: int,
) -> Status:
    """Offer the rows without the forgotten vertex, and the rows with it that do not strand it.

    A vertex is *stranded* if it is forgotten while alone in its block. Nothing can connect to that
    block again, so no tree completes the row, unless the block is the finished tree. See Fafianie,
    Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative Sets",
    section 3.1.
    """
    if not make_room(scratch, len(rows_without) + len(rows_with)):
        return Status.NEEDS_CANDIDATES
    slot = integer(step.slot)
    finishes_tree = step.closed and used == 0
    none_exhausted = integer(0)
    offered = integer(0)  # So many of the rows without the vertex have been offered.
    for index in range(len(rows_with)):
        row = rows_with[index]
        if partitions.is_alone(row.partition, slot) and not finishes_tree:
            drop(scratch, Figure.STRANDED, row.partition, row.cost, NO_ROW, index)
            continue
        offered = _offer_up_to(scratch, partitions, rows_without, offered, row.cost, none_exhausted)
        partition = partitions.isolate(row.partition, slot)
        propose(scratch, partition, row.cost, integer(row.forest), integer(NOTHING), NO_ROW, index)
    _offer_up_to(scratch, partitions, rows_without, offered, ANY_COST, none_exhausted)
    return Status.FINE


@helper
def _offer_up_to(
    scratch: Scratch, partitions: Partitions, rows: Array, index: int, cost: int, exhausted: int
) -> int:
    """Offer the rows from `index` on, unchanged, for as long as they cost no more than `cost`.

    Rows in which an `exhausted` vertex is alone are dropped. Return the index of the next row.
    """
    while index < len(rows) and rows[index].cost <= cost:
        row = rows[index]
        if alone_among(partitions, row.partition, exhausted):
            drop(scratch, Figure.LAST_BAG, row.partition, row.cost, index, NO_ROW)
        else:
            forest = integer(row.forest)
            propose(scratch, row.partition, row.cost, forest, integer(NOTHING), index, NO_ROW)
        index += 1
    return index
