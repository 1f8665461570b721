"""A record of what happens to each candidate of one group, to explain it. Off in a solve."""

from solver.problems.steiner.bagdp.bucket import offer, tally_one
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.storage import Scratch
from solver.runtime.jit import helper, integer

NO_ROW = integer(-1)
OFFERED = Figure.ROWS


@helper
def record(
    scratch: Scratch, what: Figure, partition: Word, cost: int, left: int, right: int
) -> None:
    """`left` and `right` are places in the groups that it came from; see `Event`."""
    bucket = scratch.bucket
    if len(scratch.journal) and (not bucket.is_seeking or partition == bucket.sought):
        if bucket.recorded < len(scratch.journal):
            entry = scratch.journal[bucket.recorded]
            entry.what, entry.partition, entry.cost = what.value, partition, cost
            entry.left, entry.right = (right, left) if bucket.is_swapped else (left, right)
        bucket.recorded += 1


@helper
def drop(scratch: Scratch, why: Figure, partition: Word, cost: int, left: int, right: int) -> None:
    tally_one(scratch, why)
    record(scratch, why, partition, cost, left, right)


@helper
def drop_candidate(scratch: Scratch, why: Figure, index: int) -> None:
    """One that was the best of its partition in the bucket."""
    row = scratch.candidates[index]
    drop(scratch, why, row.partition, row.cost, NO_ROW, NO_ROW)


@helper
def propose(
    scratch: Scratch, partition: Word, cost: int, trail: int, extra: int, left: int, right: int
) -> None:
    record(scratch, OFFERED, partition, cost, left, right)
    offer(scratch, partition, cost, trail, extra)
