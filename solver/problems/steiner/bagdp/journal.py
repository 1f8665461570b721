"""The journal records what happens to each candidate row of a group, so that it can be explained.

The steps make and drop their candidates through the functions here. During a solve the journal has
no room, and nothing is recorded. `left` and `right` are always a candidate's places in the groups
that it came from, as `Event` in `bagcommon/tables.py` describes.
"""

from solver.problems.steiner.bagdp.bucket import offer, tally_one
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.storage import Scratch
from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import helper, integer

NO_ROW = integer(-1)  # This is NO_PLACE, in the type that kernels want.
OFFERED = Figure.ROWS  # That figure is no reason to drop a row, so its number is free for this.


@helper
def record(
    scratch: Scratch, what: Figure, partition: Word, cost: int, left: int, right: int
) -> None:
    """Write down one event, if there is a journal and the event is of interest."""
    bucket = scratch.bucket
    if len(scratch.journal) == 0:
        return
    if bucket.is_seeking and partition != bucket.sought:
        return
    if bucket.recorded < len(scratch.journal):
        entry = scratch.journal[bucket.recorded]
        entry.what = what.value
        entry.partition = partition
        entry.cost = cost
        entry.left = right if bucket.is_swapped else left
        entry.right = left if bucket.is_swapped else right
    bucket.recorded += 1


@helper
def drop(scratch: Scratch, why: Figure, partition: Word, cost: int, left: int, right: int) -> None:
    """Count and record a candidate that is dropped before it reaches the bucket."""
    tally_one(scratch, why)
    record(scratch, why, partition, cost, left, right)


@helper
def drop_candidate(scratch: Scratch, why: Figure, index: int) -> None:
    """Count and record the dropping of a candidate that was the bucket's best for its partition."""
    row = scratch.candidates[index]
    drop(scratch, why, row.partition, row.cost, NO_ROW, NO_ROW)


@helper
def propose(
    scratch: Scratch, partition: Word, cost: int, forest: int, addition: int, left: int, right: int
) -> None:
    """Record a candidate, and offer it to the bucket."""
    record(scratch, OFFERED, partition, cost, left, right)
    offer(scratch, partition, cost, forest, addition)
