"""The representation `union-find` gives each slot four bits that name the lowest slot of its block.

That slot is the block's *leader*, and the others are its *followers*. `packed_partitions.py` has
the arithmetic, and `Partitions` says what each method does. See van der Graaff, "Dynamic
programming on Nice Tree Decompositions", section 2.8.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.packed_partitions import (
    BIT_TO_FIELD,
    FIELD_BITS,
    FIELD_MASK,
    SINGLETONS,
    Word,
    connections,
    followers,
    leader,
    members,
    merge,
    nonzero_fields,
    unite,
)
from solver.runtime.jit import integer, lowest_bit


class UnionFind(NamedTuple):
    slots: int

    def singletons(self) -> Word:
        return SINGLETONS

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        return leader(partition, a) == leader(partition, b)

    def is_alone(self, partition: Word, slot: int) -> bool:
        only_itself = np.uint64(1) << np.uint64(FIELD_BITS * slot)
        return members(partition, np.uint64(slot)) == only_itself

    def connect(self, partition: Word, a: int, b: int) -> Word:
        return unite(partition, leader(partition, a), leader(partition, b))

    def isolate(self, partition: Word, slot: int) -> Word:
        itself = np.uint64(slot)
        shift = np.uint64(FIELD_BITS * slot)
        its_followers = members(partition, itself) & ~(np.uint64(1) << shift)
        if its_followers:  # The slot led a block, and the lowest follower takes that over.
            new_leader = np.uint64(lowest_bit(its_followers) >> BIT_TO_FIELD)
            return partition ^ (its_followers * (itself ^ new_leader))
        other_fields = partition & ~(FIELD_MASK << shift)
        return other_fields | (itself << shift)

    def merge(self, left: Word, right: Word) -> Word:
        return merge(left, right)

    def refines(self, finer: Word, coarser: Word) -> bool:
        remaining = followers(finer)
        if remaining & ~followers(coarser):  # Merging blocks never turns a follower into a leader.
            return False
        while remaining:
            slot = lowest_bit(remaining) >> BIT_TO_FIELD
            partner = integer(leader(finer, slot))
            if leader(coarser, slot) != leader(coarser, partner):
                return False
            remaining &= remaining - np.uint64(1)  # This clears the lowest bit.
        return True

    def connections(self, partition: Word) -> int:
        return connections(partition)

    def share_a_pair(self, left: Word, right: Word) -> bool:
        """Look for a follower that has the same leader on both sides."""
        leaders_differ = nonzero_fields(left ^ right)
        return (followers(left) & ~leaders_differ) != 0

    def is_full(self) -> bool:
        return False

    def leaders(self, partition: Word) -> Word:
        return partition

    def encoding(self, partition: int) -> str:
        """Write each slot's leader as a hexadecimal digit, starting with slot 0."""
        fields = [partition >> (FIELD_BITS * slot) for slot in range(self.slots)]
        return " ".join(f"{field & int(FIELD_MASK):x}" for field in fields)
