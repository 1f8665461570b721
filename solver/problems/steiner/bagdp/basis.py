"""This module builds the basis for table reduction, by Gaussian elimination over GF(2).

The rows of one group come cheapest first, and each gives a vector. A row whose vector is a sum of
earlier ones is dropped. That is safe because whatever completes it to a tree also completes one of
those earlier rows, which is no dearer. `Basis` in `reference/pruning.py` gives the argument. See
Fafianie, Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative Sets",
section 3.2.

The group's *top* is a partition that connects all that any of its rows does. The lowest slot of
each block of the top is *fixed*, and the m other used slots are *movable*. A block of a row is
*free* if it has no fixed slot. A column is a set of movable slots. Vectors are of two kinds:

- The cut vector has a 1 for each union of free blocks, among 2^m columns.
- The level vector has a 1 for each way to pick one slot from every free block. A row's *level* c
  is its number of slots less its number of blocks. Only rows of one level are compared, among
  m-choose-c columns.

Partitions come in the form of `packed_partitions.py`.
"""

import math

import numpy as np

from solver.problems.steiner.bagdp.storage import Array, Scratch
from solver.problems.steiner.packed_partitions import (
    BIT_TO_FIELD,
    MOST_SLOTS,
    Word,
    followers,
    leader,
)
from solver.runtime.jit import bit_count, helper, highest_bit, integer, lowest_bit

_NO_PIVOT = -1
_MOST_MOVABLE = MOST_SLOTS - 1

# A vector keeps 64 columns in a word. So column c is bit `c & 63` of word `c >> 6`.
_WORD_BITS = 64
_WORD_SHIFT = 6
_LAST_BIT = 63

# `Scratch.spare_words` starts with a row's free blocks. Three more lists start at these places.
_BLOCK_OF = 16  # for each leader of a free block, which free block that is
_LEVEL_RANKS = 32  # for each level, how many vectors the basis has of it
_PICKS = 512  # the picks that have been written so far

_CHOOSE = np.array(
    [[math.comb(m, c) for c in range(MOST_SLOTS + 1)] for m in range(_MOST_MOVABLE + 1)]
)
# The levels share `Scratch.pivots`, in which the columns of level c start at [m, c].
_FIRST_COLUMN = np.cumsum(_CHOOSE, axis=1) - _CHOOSE


def _columns_within_level() -> Array:
    """Return, for each set of movable slots, its place among the sets of the same size."""
    sizes = np.bitwise_count(np.arange(2**_MOST_MOVABLE))
    places = np.empty(len(sizes), dtype=np.uint16)
    for size in range(_MOST_MOVABLE + 1):
        places[sizes == size] = np.arange(_CHOOSE[_MOST_MOVABLE, size])
    return places


_COLUMN_OF_PICK = _columns_within_level()


@helper
def open_basis(scratch: Scratch, top: Word, by_level: bool, most_rows: int) -> bool:
    """Start an empty basis for a group with this top. Say whether the matrix has room for it."""
    bucket = scratch.bucket
    bucket.movable = followers(top)
    bucket.by_level = by_level
    bucket.rank = 0
    bucket.matrix_used = 0
    movable_count = bit_count(bucket.movable)
    all_columns = 1 << movable_count
    widest = _CHOOSE[movable_count, movable_count // 2] if by_level else all_columns
    words_per_vector = (widest + _LAST_BIT) >> _WORD_SHIFT
    most_vectors = min(most_rows, all_columns) + 1  # One more is being eliminated.
    bucket.wanted = most_vectors * words_per_vector
    for column in range(all_columns):
        scratch.pivots[column] = _NO_PIVOT
    for level in range(movable_count + 1):
        scratch.spare_words[_LEVEL_RANKS + level] = 0
    return bucket.wanted <= len(scratch.matrix)


@helper
def is_complete(scratch: Scratch) -> bool:
    """Say whether the basis has a vector for each column, so that any further row is dependent."""
    all_columns = 1 << bit_count(scratch.bucket.movable)
    return scratch.bucket.rank == all_columns


@helper
def is_level_complete(scratch: Scratch, level: int) -> bool:
    """Say whether a basis by level can take no more rows of this level."""
    movable_count = bit_count(scratch.bucket.movable)
    if level > movable_count:
        return True
    return scratch.spare_words[_LEVEL_RANKS + level] == _CHOOSE[movable_count, level]


@helper
def extend_basis(scratch: Scratch, leaders: Word) -> bool:
    """Add the partition's vector, unless it is a sum of earlier ones. Say whether it was added."""
    bucket = scratch.bucket
    spare_words = scratch.spare_words
    matrix = scratch.matrix
    movable_count = bit_count(bucket.movable)
    level = bit_count(followers(leaders))
    if bucket.by_level and is_level_complete(scratch, level):
        return False

    # The vector is written just behind the basis, where it can stay if it is independent.
    columns = _CHOOSE[movable_count, level] if bucket.by_level else 1 << movable_count
    start = bucket.matrix_used
    word_count = (columns + _LAST_BIT) >> _WORD_SHIFT
    vector = matrix[start : start + word_count]
    for word in range(word_count):
        vector[word] = 0
    _find_free_blocks(spare_words, leaders, np.uint64(bucket.movable))
    free_block_count = movable_count - level
    if bucket.by_level:
        _write_picks(vector, spare_words, free_block_count)
    else:
        _write_cuts(vector, spare_words, free_block_count)

    first_column = _FIRST_COLUMN[movable_count, level] if bucket.by_level else 0
    pivots = scratch.pivots[first_column:]
    pivot = _eliminate(vector, matrix, pivots)
    if pivot == _NO_PIVOT:
        return False
    pivots[pivot] = start
    bucket.matrix_used += (pivot >> _WORD_SHIFT) + 1  # The words beyond the pivot are all zero.
    bucket.rank += 1
    spare_words[_LEVEL_RANKS + level] += 1
    return True


@helper
def _find_free_blocks(spare_words: Array, leaders: Word, movable: Word) -> None:
    """Write the free blocks to the start of `spare_words`. Bit i is the i-th movable slot."""
    remaining = movable
    bit = 1
    count = 0
    while remaining:
        slot = lowest_bit(remaining) >> BIT_TO_FIELD
        its_leader = integer(leader(leaders, slot))
        if its_leader == slot:
            spare_words[_BLOCK_OF + slot] = count
            spare_words[count] = bit
            count += 1
        elif leader(movable, its_leader):  # That field is 1 if the leader is movable too.
            block = spare_words[_BLOCK_OF + its_leader]
            spare_words[block] |= bit
        remaining &= remaining - np.uint64(1)  # This clears the lowest bit.
        bit <<= 1


@helper
def _set_bit(vector: Array, column: int) -> None:
    vector[column >> _WORD_SHIFT] |= np.uint64(1) << np.uint64(column & _LAST_BIT)


@helper
def _write_cuts(vector: Array, blocks: Array, count: int) -> None:
    """Set the column of each union of the first `count` blocks.

    The unions come in the order of a Gray code, so each differs from the last by one block.
    """
    vector[0] = 1  # This is the union of no blocks.
    union = 0
    for code in range(1, 1 << count):
        union ^= blocks[lowest_bit(code)]
        _set_bit(vector, union)


@helper
def _write_picks(vector: Array, spare_words: Array, count: int) -> None:
    """Set the column of each way to pick one slot from each of the `count` free blocks.

    The first pick has the lowest slot of every block. Then, block by block, each pick so far is
    repeated with each other slot of the block in place of its lowest.
    """
    first_pick = 0
    for index in range(count):
        block = spare_words[index]
        first_pick |= block & -block  # This is the lowest bit of the block.
    spare_words[_PICKS] = first_pick
    pick_count = 1
    _set_bit(vector, integer(_COLUMN_OF_PICK[first_pick]))
    for index in range(count):
        block = spare_words[index]
        lowest = block & -block
        others = block ^ lowest
        earlier_picks = pick_count
        while others:
            exchange = lowest | (others & -others)
            others &= others - 1
            for earlier in range(earlier_picks):
                pick = spare_words[_PICKS + earlier] ^ exchange
                spare_words[_PICKS + pick_count] = pick
                _set_bit(vector, integer(_COLUMN_OF_PICK[pick]))
                pick_count += 1


@helper
def _eliminate(vector: Array, matrix: Array, pivots: Array) -> int:
    """Add vectors of the basis to this one until its last 1 is in a column where none ends.

    Return that column, which is the vector's *pivot*, or _NO_PIVOT if nothing is left of it.
    """
    for word in range(len(vector) - 1, -1, -1):
        while vector[word]:
            column = _WORD_BITS * word + highest_bit(vector[word])
            if pivots[column] == _NO_PIVOT:
                return column
            # Unsigned indices spare numba its test for negative ones.
            start = np.uint64(pivots[column])
            for offset in range(np.uint64(word + 1)):
                vector[offset] ^= matrix[start + offset]
    return _NO_PIVOT
