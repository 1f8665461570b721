"""Rank-based table reduction: keep the cheapest basis of a group's cut matrix.

See Fafianie, Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative
Sets", 3.2, and `sets.representative` for why this cannot lose the optimum.
"""

import numpy as np

from solver.bagdp.partitions import Partitions, Word
from solver.bagdp.partitions.union_find import leader
from solver.bagdp.storage import Array, Record, Reduction, Scratch, Status
from solver.jit import bit_count, helper, highest_bit, integer, is_raised, lowest_bit

_NO_PIVOT = -1
_ALWAYS_INDEPENDENT = 3  # a sum of two partitions' vectors lacks the trivial cut


@helper
def wants_reduction(rules: Record, count: int, used: int) -> bool:
    if rules.reduction == Reduction.NONE or count <= _ALWAYS_INDEPENDENT:
        return False
    return rules.reduction == Reduction.ALWAYS or count > 1 << (bit_count(used) - 1)


@helper
def reduce_bucket(scratch: Scratch, partitions: Partitions, used: int) -> Status:
    """Drop the dependent rows from the sorted bucket."""
    bucket, matrix, order = scratch.bucket, scratch.matrix, scratch.order
    columns = 1 << (bit_count(used) - 1)
    words = (columns + 63) >> 6
    bucket.wanted = min(bucket.count, columns) * words
    if bucket.wanted > len(matrix):
        return Status.NEEDS_MATRIX
    for column in range(columns):
        scratch.pivots[column] = _NO_PIVOT
    rank = 0
    for index in range(bucket.count):
        if is_raised(scratch.flag):
            return Status.STOPPED
        leaders = partitions.leaders(scratch.candidates[order[index]].partition)
        vector = matrix[rank * words : (rank + 1) * words]
        _write_cuts(vector, leaders, used, scratch.small)
        pivot = _eliminate(vector, matrix, scratch.pivots)
        if pivot != _NO_PIVOT:
            scratch.pivots[pivot] = rank
            order[rank] = order[index]
            rank += 1
            if rank == columns:
                break
    bucket.count = rank
    return Status.FINE


@helper
def _free_blocks(blocks: Array, leaders: Word, used: int) -> int:
    """Write the blocks without the lowest used colour to `blocks`, and return how many.

    Bit i of a block stands for the used colour after the i-th.
    """
    fixed = lowest_bit(used)
    rest, position, count = used & (used - 1), 0, 0
    while rest:
        colour = lowest_bit(rest)
        first = integer(leader(leaders, colour))
        if first == colour:
            blocks[16 + colour] = count
            blocks[count] = 0
            count += 1
        if first != fixed:
            blocks[blocks[16 + first]] |= 1 << position
        rest &= rest - 1
        position += 1
    return count


@helper
def _write_cuts(vector: Array, leaders: Word, used: int, blocks: Array) -> None:
    """A 1 for each union of free blocks. A Gray code visits them one block at a time."""
    for word in range(len(vector)):
        vector[word] = 0
    vector[0] = 1
    side = 0
    for code in range(1, 1 << _free_blocks(blocks, leaders, used)):
        side ^= blocks[lowest_bit(code)]
        vector[side >> 6] |= np.uint64(1) << np.uint64(side & 63)


@helper
def _eliminate(vector: Array, matrix: Array, pivots: Array) -> int:
    """Add basis rows until the vector's last 1 is in a new column, which is returned."""
    words = len(vector)
    for word in range(words - 1, -1, -1):
        while vector[word]:
            column = 64 * word + highest_bit(vector[word])
            if pivots[column] == _NO_PIVOT:
                return column
            start = np.uint64(pivots[column] * words)
            for other in range(np.uint64(word + 1)):
                vector[other] ^= matrix[start + other]
    return _NO_PIVOT
