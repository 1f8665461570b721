"""The candidate rows of one group at a leaf, edge or forget node.

`sets.py` has the same recurrences in plain Python. Here the children's rows come sorted by cost,
and the steps merge them so that their candidates are sorted too.
"""

from solver.problems.steiner.bagdp.bucket import ANY_COST, make_room, offer
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.journal import NO_ROW, drop, propose
from solver.problems.steiner.bagdp.partitions import Partitions, Word
from solver.problems.steiner.bagdp.storage import Array, Record, Scratch, Status
from solver.problems.steiner.bagdp.trail import NOTHING
from solver.runtime.jit import helper, integer, lowest_bit, subroutine


@helper
def exhausted_among(step: Record, used: int) -> int:
    """The used vertices that must not be alone. A single one may be the whole tree."""
    return step.exhausted & used if used & (used - 1) else 0


@helper
def alone_among(partitions: Partitions, partition: Word, slots: int) -> int:
    alone = 0
    while slots:
        if partitions.is_alone(partition, lowest_bit(slots)):
            alone |= slots & -slots
        slots &= slots - 1
    return alone


@helper
def leaf_rows(scratch: Scratch, singletons: Word) -> Status:
    make_room(scratch, integer(1))
    offer(scratch, singletons, integer(0), integer(NOTHING), integer(NOTHING))
    return Status.FINE


@subroutine
def edge_rows(
    scratch: Scratch, partitions: Partitions, rows: Array, step: Record, used: int
) -> Status:
    """Every row without the edge, and with it where it links two blocks of used vertices."""
    if not make_room(scratch, 2 * len(rows)):
        return Status.NEEDS_CANDIDATES
    a, b = integer(step.slot), integer(step.other)
    exhausted, without = exhausted_among(step, used), integer(0)
    for index in range(len(rows) if used >> a & used >> b & 1 else 0):
        row = rows[index]
        if not partitions.same_block(row.partition, a, b):
            cost = row.cost + step.weight
            without = _offer_up_to(scratch, partitions, rows, without, cost, exhausted)
            partition = partitions.connect(row.partition, a, b)
            propose(scratch, partition, cost, integer(row.trail), integer(~step.edge), index, index)
    _offer_up_to(scratch, partitions, rows, without, ANY_COST, exhausted)
    return Status.FINE


@subroutine
def forget_rows(
    scratch: Scratch, partitions: Partitions, unused: Array, rows: Array, step: Record, used: int
) -> Status:
    """The rows in which the vertex is `unused`, and those `rows` that do not strand it."""
    if not make_room(scratch, len(unused) + len(rows)):
        return Status.NEEDS_CANDIDATES
    slot, finishes_tree = integer(step.slot), step.closed and used == 0
    passed = nobody = integer(0)
    for index in range(len(rows)):
        row = rows[index]
        if partitions.is_alone(row.partition, slot) and not finishes_tree:
            drop(scratch, Figure.STRANDED, row.partition, row.cost, NO_ROW, index)
            continue
        passed = _offer_up_to(scratch, partitions, unused, passed, row.cost, nobody)
        partition = partitions.isolate(row.partition, slot)
        propose(scratch, partition, row.cost, integer(row.trail), integer(NOTHING), NO_ROW, index)
    _offer_up_to(scratch, partitions, unused, passed, ANY_COST, nobody)
    return Status.FINE


@helper
def _offer_up_to(
    scratch: Scratch, partitions: Partitions, rows: Array, index: int, cost: int, exhausted: int
) -> int:
    """Offer the rows from `index` on, unchanged, while they cost no more than `cost`."""
    while index < len(rows) and rows[index].cost <= cost:
        row = rows[index]
        if alone_among(partitions, row.partition, exhausted):
            drop(scratch, Figure.LAST_BAG, row.partition, row.cost, index, NO_ROW)
        else:
            propose(
                scratch,
                row.partition,
                row.cost,
                integer(row.trail),
                integer(NOTHING),
                index,
                NO_ROW,
            )
        index += 1
    return index
