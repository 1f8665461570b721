"""One pair of rows at a join, and the rules that skip it: cycles, last bags and the last join.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.2, 4.4 and 4.5. Weights
are positive, so no row with a cycle is part of an optimum.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.bucket import tally_one
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.journal import drop, propose
from solver.problems.steiner.bagdp.partitions import Partitions, Word
from solver.problems.steiner.bagdp.steps import alone_among, exhausted_among
from solver.problems.steiner.bagdp.storage import Array, Record, Scratch
from solver.runtime.jit import bit_count, helper, integer, subroutine

_NO_LIMIT = 64
_UNMERGED = np.uint64(2**64 - 2)  # is no partition, in any representation


class Sides(NamedTuple):
    """The two groups of a join. In `Scratch.notes`, the right rows follow the left ones."""

    left: Array
    right: Array
    left_top: Word
    right_top: Word
    top: Word
    least: int  # connections that a pair needs, for the edges that are left to finish the tree
    most: int  # connections that a pair can have without a cycle
    detects_cycles: bool


@helper
def connection_limits(
    partitions: Partitions, rules: Record, step: Record, group: Record
) -> tuple[int, int]:
    most = partitions.connections(group.top) if rules.cycles else _NO_LIMIT
    return bit_count(group.used) - 1 - step.edges_left, most


@subroutine
def take_notes(notes: Array, partitions: Partitions, rows: Array, step: Record, used: int) -> None:
    exhausted = exhausted_among(step, used)
    for index in range(len(rows)):
        notes[index].connections = partitions.connections(rows[index].partition)
        notes[index].alone = alone_among(partitions, rows[index].partition, exhausted)


@helper
def is_skipped(scratch: Scratch, partitions: Partitions, sides: Sides, i: int, j: int) -> bool:
    a, b = scratch.notes[i], scratch.notes[len(sides.left) + j]
    if a.connections + b.connections > sides.most:
        why = Figure.SKIPPED_CYCLE
    elif a.connections + b.connections < sides.least:
        why = Figure.SKIPPED_LAST_JOIN
    elif a.alone & b.alone:
        why = Figure.SKIPPED_LAST_BAG
    elif sides.detects_cycles and partitions.share_a_pair(
        sides.left[i].partition, sides.right[j].partition
    ):
        why = Figure.SKIPPED_CYCLE
    else:
        return False
    drop(scratch, why, _UNMERGED, integer(0), i, j)
    return True


@helper
def merge_pair(scratch: Scratch, partitions: Partitions, sides: Sides, i: int, j: int) -> Word:
    """Offer the merged row, unless it has a cycle. Returns its partition either way."""
    a, b = sides.left[i], sides.right[j]
    partition = partitions.merge(b.partition, a.partition)
    tally_one(scratch, Figure.PAIRS)
    apart = scratch.notes[i].connections + scratch.notes[len(sides.left) + j].connections
    if sides.detects_cycles and partitions.connections(partition) < apart:
        drop(scratch, Figure.CYCLIC, partition, a.cost + b.cost, i, j)
    else:
        propose(scratch, partition, a.cost + b.cost, integer(a.trail), integer(b.trail), i, j)
    return partition
