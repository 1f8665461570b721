"""A partition in one word: four bits for each slot, naming the lowest slot of its block.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.8. Paths are always
fully compressed, and a union rewrites all sixteen fields at once.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions import Word
from solver.runtime.jit import bit_count, integer, lowest_bit, portable

SINGLETONS = np.uint64(0xFEDCBA9876543210)
_ONES = np.uint64(0x1111111111111111)
_SEVENS = np.uint64(0x7777777777777777)
_FIELD = np.uint64(15)


@portable
def leader(partition: Word, slot: int) -> Word:
    return partition >> np.uint64(4 * slot) & _FIELD


@portable
def nonzero_fields(word: Word) -> Word:
    """A 1 in each field that is not zero."""
    return (((word & _SEVENS) + _SEVENS) | word) >> np.uint64(3) & _ONES


@portable
def members(partition: Word, led_by: Word) -> Word:
    """A 1 in the field of each slot of the block."""
    return nonzero_fields(partition ^ led_by * _ONES) ^ _ONES


@portable
def unite(partition: Word, a: Word, b: Word) -> Word:
    """Merge the blocks with the leaders `a` and `b`, which may be the same."""
    return partition ^ members(partition, max(a, b)) * (a ^ b)


@portable
def followers(partition: Word) -> Word:
    """A 1 in the field of each slot that is not the lowest of its block."""
    return nonzero_fields(partition ^ SINGLETONS)


@portable
def connections(partition: Word) -> int:
    return bit_count(followers(partition))


@portable
def merge(left: Word, right: Word) -> Word:
    rest = followers(right)
    while rest:
        slot = lowest_bit(rest) >> 2
        rest &= rest - np.uint64(1)
        left = unite(left, leader(left, slot), leader(left, integer(leader(right, slot))))
    return left


@portable
def with_block(partition: Word, block: int) -> Word:
    """Make one block of these slots, which were all alone."""
    first = np.uint64(lowest_bit(block))
    while block:
        slot = np.uint64(lowest_bit(block))
        partition ^= (slot ^ first) << np.uint64(4) * slot
        block &= block - 1
    return partition


class UnionFind(NamedTuple):
    slots: int

    def singletons(self) -> Word:
        return SINGLETONS

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        return leader(partition, a) == leader(partition, b)

    def is_alone(self, partition: Word, slot: int) -> bool:
        return members(partition, np.uint64(slot)) == np.uint64(1) << np.uint64(4 * slot)

    def connect(self, partition: Word, a: int, b: int) -> Word:
        return unite(partition, leader(partition, a), leader(partition, b))

    def isolate(self, partition: Word, slot: int) -> Word:
        own, shift = np.uint64(slot), np.uint64(4 * slot)
        others = members(partition, own) & ~(np.uint64(1) << shift)
        if others:
            return partition ^ others * (own ^ np.uint64(lowest_bit(others) >> 2))
        return partition & ~(_FIELD << shift) | own << shift

    def merge(self, left: Word, right: Word) -> Word:
        return merge(left, right)

    def refines(self, finer: Word, coarser: Word) -> bool:
        rest = followers(finer)
        if rest & ~followers(coarser):
            return False
        while rest:
            slot = lowest_bit(rest) >> 2
            if leader(coarser, slot) != leader(coarser, integer(leader(finer, slot))):
                return False
            rest &= rest - np.uint64(1)
        return True

    def connections(self, partition: Word) -> int:
        return connections(partition)

    def share_a_pair(self, left: Word, right: Word) -> bool:
        return followers(left) & ~nonzero_fields(left ^ right) != 0

    def is_full(self) -> bool:
        return False

    def leaders(self, partition: Word) -> Word:
        return partition

    def encoding(self, partition: int) -> str:
        return " ".join(f"{partition >> 4 * slot & 15:x}" for slot in range(self.slots))
