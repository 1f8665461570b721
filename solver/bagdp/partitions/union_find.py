"""A partition in one word: four bits for each colour, naming the lowest colour of its block.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.8. Paths are always
fully compressed, and a union rewrites all sixteen fields at once.
"""

from typing import NamedTuple

import numpy as np

from solver.bagdp.partitions import Word
from solver.jit import helper, integer, lowest_bit

SINGLETONS = np.uint64(0xFEDCBA9876543210)
_ONES = np.uint64(0x1111111111111111)
_SEVENS = np.uint64(0x7777777777777777)
_FIELD = np.uint64(15)


@helper
def leader(partition: Word, colour: int) -> Word:
    return partition >> np.uint64(4 * colour) & _FIELD


@helper
def nonzero_fields(word: Word) -> Word:
    """A 1 in each field that is not zero."""
    return (((word & _SEVENS) + _SEVENS) | word) >> np.uint64(3) & _ONES


@helper
def members(partition: Word, led_by: Word) -> Word:
    """A 1 in the field of each colour of the block."""
    return nonzero_fields(partition ^ led_by * _ONES) ^ _ONES


@helper
def unite(partition: Word, a: Word, b: Word) -> Word:
    """Merge the blocks with the leaders `a` and `b`, which may be the same."""
    return partition ^ members(partition, max(a, b)) * (a ^ b)


class UnionFind(NamedTuple):
    colours: int

    def singletons(self) -> Word:
        return SINGLETONS

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        return leader(partition, a) == leader(partition, b)

    def is_alone(self, partition: Word, colour: int) -> bool:
        return members(partition, np.uint64(colour)) == np.uint64(1) << np.uint64(4 * colour)

    def connect(self, partition: Word, a: int, b: int) -> Word:
        return unite(partition, leader(partition, a), leader(partition, b))

    def isolate(self, partition: Word, colour: int) -> Word:
        own, shift = np.uint64(colour), np.uint64(4 * colour)
        followers = members(partition, own) & ~(np.uint64(1) << shift)
        if followers:
            return partition ^ followers * (own ^ np.uint64(lowest_bit(followers) >> 2))
        return partition & ~(_FIELD << shift) | own << shift

    def merge(self, left: Word, right: Word) -> Word:
        followers = nonzero_fields(right ^ SINGLETONS)
        while followers:
            colour = lowest_bit(followers) >> 2
            followers &= followers - np.uint64(1)
            left = unite(left, leader(left, colour), leader(left, integer(leader(right, colour))))
        return left

    def leaders(self, partition: Word) -> Word:
        return partition
