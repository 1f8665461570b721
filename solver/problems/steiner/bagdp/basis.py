"""A growing basis over GF(2) of the vectors of partitions, for rank-based table reduction.

Every row of a group refines the group's `top`. Fix the lowest slot of each block of that, and
call the m other used slots *movable*. A block of a row is *free* if it has no fixed slot.

- The cut vector has a 1 for each union of free blocks, among 2^m columns.
- The level vector has a 1 for each way to pick one slot from every free block. Only rows with
  the same number c of connections are compared, among m-choose-c columns.

`sets_rules.representative` says why neither can lose the optimum.
"""

import math

import numpy as np

from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.partitions.union_find import followers, leader
from solver.problems.steiner.bagdp.storage import Array, Scratch
from solver.runtime.jit import bit_count, helper, highest_bit, integer, lowest_bit

_NO_PIVOT = -1
_MOST_MOVABLE = 15
# Parts of `Scratch.small`.
_BLOCK_OF, _LEVEL_RANKS, _TERMS = 16, 32, 512

_CHOOSE = np.array([[math.comb(m, c) for c in range(17)] for m in range(_MOST_MOVABLE + 1)])
_FIRST_COLUMN = np.cumsum(_CHOOSE, axis=1) - _CHOOSE


def _columns_within_level() -> Array:
    """For each subset, its place among the subsets of the same size."""
    sizes = np.bitwise_count(np.arange(2**_MOST_MOVABLE))
    places = np.empty(len(sizes), dtype=np.uint16)
    for size in range(_MOST_MOVABLE + 1):
        places[sizes == size] = np.arange(_CHOOSE[_MOST_MOVABLE, size])
    return places


_COLUMN = _columns_within_level()


@helper
def open_basis(scratch: Scratch, top: Word, by_level: bool, most_rows: int) -> bool:
    """`top` is in the form of `leaders`. False if the matrix is too small."""
    bucket = scratch.bucket
    bucket.movable, bucket.by_level = followers(top), by_level
    bucket.rank = bucket.matrix_used = 0
    m = bit_count(bucket.movable)
    widest = _CHOOSE[m, m // 2] if by_level else 1 << m
    bucket.wanted = (min(most_rows, 1 << m) + 1) * ((widest + 63) >> 6)
    for column in range(1 << m):
        scratch.pivots[column] = _NO_PIVOT
    for level in range(m + 1):
        scratch.small[_LEVEL_RANKS + level] = 0
    return bucket.wanted <= len(scratch.matrix)


@helper
def is_complete(scratch: Scratch) -> bool:
    return scratch.bucket.rank == 1 << bit_count(scratch.bucket.movable)


@helper
def is_level_complete(scratch: Scratch, connections: int) -> bool:
    """Whether a basis by level can take no more rows with this many connections."""
    m = bit_count(scratch.bucket.movable)
    return connections > m or scratch.small[_LEVEL_RANKS + connections] == _CHOOSE[m, connections]


@helper
def extend_basis(scratch: Scratch, leaders: Word) -> bool:
    """Add the partition's vector, unless it is a sum of earlier ones."""
    bucket, small, matrix = scratch.bucket, scratch.small, scratch.matrix
    m, level = bit_count(bucket.movable), bit_count(followers(leaders))
    if bucket.by_level and is_level_complete(scratch, level):
        return False
    columns = _CHOOSE[m, level] if bucket.by_level else 1 << m
    start, words = bucket.matrix_used, (columns + 63) >> 6
    vector = matrix[start : start + words]
    for word in range(words):
        vector[word] = 0
    _find_free_blocks(small, leaders, np.uint64(bucket.movable))
    if bucket.by_level:
        _write_picks(vector, small, m - level)
    else:
        _write_cuts(vector, small, m - level)
    pivots = scratch.pivots[_FIRST_COLUMN[m, level] if bucket.by_level else 0 :]
    pivot = _eliminate(vector, matrix, pivots)
    if pivot == _NO_PIVOT:
        return False
    pivots[pivot] = start
    bucket.matrix_used += (pivot >> 6) + 1
    bucket.rank += 1
    small[_LEVEL_RANKS + level] += 1
    return True


@helper
def _find_free_blocks(small: Array, leaders: Word, movable: Word) -> None:
    """Write them to the start of `small`. Bit i of a block is the i-th movable slot."""
    rest, bit, count = movable, 1, 0
    while rest:
        slot = lowest_bit(rest) >> 2
        first = integer(leader(leaders, slot))
        if first == slot:
            small[_BLOCK_OF + slot], small[count] = count, bit
            count += 1
        elif leader(movable, first):
            small[small[_BLOCK_OF + first]] |= bit
        rest &= rest - np.uint64(1)
        bit <<= 1


@helper
def _set_bit(vector: Array, column: int) -> None:
    vector[column >> 6] |= np.uint64(1) << np.uint64(column & 63)


@helper
def _write_cuts(vector: Array, blocks: Array, count: int) -> None:
    """A Gray code visits the unions one block at a time."""
    vector[0], side = 1, 0
    for code in range(1, 1 << count):
        side ^= blocks[lowest_bit(code)]
        _set_bit(vector, side)


@helper
def _write_picks(vector: Array, small: Array, count: int) -> None:
    firsts, terms = 0, 1
    for index in range(count):
        firsts |= small[index] & -small[index]
    small[_TERMS] = firsts
    _set_bit(vector, integer(_COLUMN[firsts]))
    for index in range(count):
        first, known = small[index] & -small[index], terms
        others = small[index] ^ first
        while others:
            swap = first | others & -others
            others &= others - 1
            for term in range(known):
                small[_TERMS + terms] = picks = small[_TERMS + term] ^ swap
                _set_bit(vector, integer(_COLUMN[picks]))
                terms += 1


@helper
def _eliminate(vector: Array, matrix: Array, pivots: Array) -> int:
    """Add basis rows until the vector's last 1 is in a new column, which is returned."""
    for word in range(len(vector) - 1, -1, -1):
        while vector[word]:
            column = 64 * word + highest_bit(vector[word])
            if pivots[column] == _NO_PIVOT:
                return column
            start = np.uint64(pivots[column])
            for other in range(np.uint64(word + 1)):
                vector[other] ^= matrix[start + other]
    return _NO_PIVOT
