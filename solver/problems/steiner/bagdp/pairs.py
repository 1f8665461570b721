"""This module merges one pair of rows at a join, unless a rule shows that no optimum has the pair.

A row's *connections* are its number of vertices less its number of blocks, so a tree on k vertices
has k - 1. A group's *top* is a partition that connects all that any of its rows does. Throughout,
`i` is the place of a row in the left group, and `j` that of a row in the right group.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.bucket import tally_one
from solver.problems.steiner.bagdp.figures import Figure
from solver.problems.steiner.bagdp.journal import drop, propose
from solver.problems.steiner.bagdp.partitions import Partitions
from solver.problems.steiner.bagdp.steps import alone_among, exhausted_among
from solver.problems.steiner.bagdp.storage import Array, Record, Scratch
from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import bit_count, helper, integer, subroutine

_NO_LIMIT = 64  # No two rows have this many connections.
_UNMERGED = np.uint64(2**64 - 2)  # This word is not a partition in any representation.


class Sides(NamedTuple):
    """These are the two groups of a join. In `Scratch.notes`, the right rows follow the left."""

    left: Array
    right: Array
    left_top: Word
    right_top: Word
    top: Word  # the two tops merged
    least_connections: int  # With fewer, the edges that are left cannot finish the tree.
    most_connections: int  # With more, a pair has a cycle.
    detects_cycles: bool


@helper
def connection_limits(
    partitions: Partitions, rules: Record, step: Record, group: Record
) -> tuple[int, int]:
    """Return the least and the most connections that the rows of a pair may have between them."""
    connections_of_tree = bit_count(group.used) - 1
    least = connections_of_tree - step.edges_left
    most = partitions.connections(group.top) if rules.detects_cycles else _NO_LIMIT
    return least, most


@subroutine
def take_notes(notes: Array, partitions: Partitions, rows: Array, step: Record, used: int) -> None:
    """Work out once, for each row, what `is_skipped` asks about it for every pair."""
    exhausted = exhausted_among(step, used)
    for index in range(len(rows)):
        notes[index].connections = partitions.connections(rows[index].partition)
        notes[index].alone = alone_among(partitions, rows[index].partition, exhausted)


@helper
def is_skipped(scratch: Scratch, partitions: Partitions, sides: Sides, i: int, j: int) -> bool:
    """Say whether one of three rules skips the pair without merging it, and count it if so.

    - Cycles: the rows have more connections than their merge can have, or both connect the same
      two vertices. Weights are positive, so leaving out an edge of the cycle would be cheaper.
    - The last join: each edge above it adds at most one connection, and that leaves too few for
      one tree.
    - Last bags: a vertex that has no edges to come is alone in both rows, so it stays alone.

    See van der Graaff, "Dynamic programming on Nice Tree Decompositions", sections 4.4, 4.5
    and 4.2.
    """
    left_note = scratch.notes[i]
    right_note = scratch.notes[len(sides.left) + j]
    connections_apart = left_note.connections + right_note.connections
    if connections_apart > sides.most_connections:
        why = Figure.SKIPPED_CYCLE
    elif connections_apart < sides.least_connections:
        why = Figure.SKIPPED_LAST_JOIN
    elif left_note.alone & right_note.alone:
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
    """Offer the merged row, unless it has a cycle. Return its partition either way.

    A connection that is lost in the merge was made twice. That is a cycle, which no optimum has.
    """
    left = sides.left[i]
    right = sides.right[j]
    partition = partitions.merge(right.partition, left.partition)
    tally_one(scratch, Figure.PAIRS)
    left_note = scratch.notes[i]
    right_note = scratch.notes[len(sides.left) + j]
    connections_apart = left_note.connections + right_note.connections
    cost = left.cost + right.cost
    if sides.detects_cycles and partitions.connections(partition) < connections_apart:
        drop(scratch, Figure.CYCLIC, partition, cost, i, j)
    else:
        propose(scratch, partition, cost, integer(left.forest), integer(right.forest), i, j)
    return partition
