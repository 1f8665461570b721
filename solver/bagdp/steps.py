"""The candidate rows of one group at a leaf, edge, forget or join node.

`sets.py` has the same recurrences in plain Python. Here the children's rows come sorted by cost,
and the edge and forget steps merge them so that their candidates are sorted too.
"""

from solver.bagdp.bucket import make_room, offer
from solver.bagdp.partitions import Partitions
from solver.bagdp.storage import Array, Record, Scratch, Status
from solver.bagdp.trail import NOTHING
from solver.jit import helper, integer, is_raised

_ANY_COST = integer(2**63 - 1)


@helper
def leaf_rows(scratch: Scratch, partitions: Partitions) -> Status:
    make_room(scratch, integer(1))
    offer(scratch, partitions.singletons(), integer(0), integer(NOTHING), integer(NOTHING))
    return Status.FINE


@helper
def edge_rows(scratch: Scratch, partitions: Partitions, rows: Array, step: Record) -> Status:
    """Every row without the edge, and with it where it links two blocks."""
    if not make_room(scratch, 2 * len(rows)):
        return Status.NEEDS_CANDIDATES
    a, b = integer(step.colour), integer(step.other)
    without = integer(0)
    for index in range(len(rows)):
        row = rows[index]
        if partitions.same_block(row.partition, a, b):
            continue
        cost = row.cost + step.weight
        without = _offer_up_to(scratch, rows, without, cost)
        offer(
            scratch,
            partitions.connect(row.partition, a, b),
            cost,
            integer(row.trail),
            integer(~step.edge),
        )
    _offer_up_to(scratch, rows, without, _ANY_COST)
    return Status.FINE


@helper
def forget_rows(
    scratch: Scratch, partitions: Partitions, unused: Array, rows: Array, step: Record, used: int
) -> Status:
    """The rows in which the vertex is `unused`, and those `rows` that do not strand it."""
    if not make_room(scratch, len(unused) + len(rows)):
        return Status.NEEDS_CANDIDATES
    colour = integer(step.colour)
    finishes_tree = step.closed and used == 0
    passed = integer(0)
    for index in range(len(rows)):
        row = rows[index]
        if partitions.is_alone(row.partition, colour) and not finishes_tree:
            scratch.bucket.stranded += 1
            continue
        passed = _offer_up_to(scratch, unused, passed, row.cost)
        partition = partitions.isolate(row.partition, colour)
        offer(scratch, partition, row.cost, integer(row.trail), integer(NOTHING))
    _offer_up_to(scratch, unused, passed, _ANY_COST)
    return Status.FINE


@helper
def join_rows(scratch: Scratch, partitions: Partitions, left: Array, right: Array) -> Status:
    """Every left row with every right row."""
    for i in range(len(left)):
        if is_raised(scratch.flag):
            return Status.STOPPED
        if not make_room(scratch, len(right)):
            return Status.NEEDS_CANDIDATES
        a = left[i]
        for j in range(len(right)):
            b = right[j]
            partition = partitions.merge(b.partition, a.partition)
            offer(scratch, partition, a.cost + b.cost, integer(a.trail), integer(b.trail))
        scratch.bucket.pairs += len(right)
    return Status.FINE


@helper
def _offer_up_to(scratch: Scratch, rows: Array, index: int, cost: int) -> int:
    """Offer the rows from `index` on, unchanged, while they cost no more than `cost`."""
    while index < len(rows) and rows[index].cost <= cost:
        row = rows[index]
        offer(scratch, row.partition, row.cost, integer(row.trail), integer(NOTHING))
        index += 1
    return index
