"""The representation `adjacency` has a bit for each pair of slots, set if they are in one block.

A *slot* is a vertex's number within a bag. The bits for the pairs of a slot with all lower slots
stand together, so the order is 1-0, 2-0, 2-1, 3-0, and so on. Up to eleven slots fit in one word,
and sixteen in two. The words lie in an *entry* of a pool (see `pool.py`), and `Partitions` says
what each method does.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 2.7.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions.pool import (
    DRAFT,
    LEFT,
    RIGHT,
    Pool,
    all_alone,
    bits_of,
    entry_of,
    intern_draft,
    start_draft,
)
from solver.problems.steiner.bagdp.storage import Array
from solver.problems.steiner.packed_partitions import FIELD_BITS, SINGLETONS, Word, connections
from solver.runtime.jit import helper, highest_bit, integer, lowest_bit, subroutine

_SLOTS_IN_ONE_WORD = 11

# Bit b of a partition is bit `b & 63` of word `b >> 6`.
_WORD_BITS = 64
_WORD_SHIFT = 6
_LAST_BIT = 63


def all_alone_words(slots: int) -> Array:
    """Return the words of the partition in which every slot is alone."""
    width = 1 if slots <= _SLOTS_IN_ONE_WORD else 2
    return np.zeros(width, dtype=np.uint64)


@helper
def _first_bit(slot: int) -> int:
    """Return where the bits for the pairs of this slot with the lower slots begin."""
    return slot * (slot - 1) // 2


@helper
def _lower_neighbours(words: Array, entry: int, slot: int) -> int:
    """Return the lower slots that are in this slot's block, as a bit mask."""
    start = _first_bit(slot)
    bits = words[entry, start >> _WORD_SHIFT] >> np.uint64(start & _LAST_BIT)
    if start < _WORD_BITS < start + slot:  # The bits run on into the second word.
        bits |= words[entry, 1] << np.uint64(_WORD_BITS - start)
    all_lower = (1 << slot) - 1
    return integer(bits) & all_lower


@helper
def _flip_pairs(words: Array, slot: int, lower_slots: int) -> None:
    """Flip, in the draft, the bit for the pair of `slot` with each of these lower slots."""
    start = _first_bit(slot)
    words[DRAFT, start >> _WORD_SHIFT] ^= np.uint64(lower_slots) << np.uint64(start & _LAST_BIT)
    if start < _WORD_BITS < start + slot:
        words[DRAFT, 1] ^= np.uint64(lower_slots) >> np.uint64(_WORD_BITS - start)


@subroutine
def _neighbourhood(words: Array, entry: int, slot: int, slots: int) -> int:
    """Return the slot and all the slots that it is paired with, as a bit mask."""
    around = _lower_neighbours(words, entry, slot) | (1 << slot)
    for higher in range(slot + 1, slots):
        is_paired = (_lower_neighbours(words, entry, higher) >> slot) & 1
        around |= is_paired << higher
    return around


@subroutine
def _make_clique(words: Array, block: int) -> None:
    """Set, in the draft, the bit for every pair of slots in the bit mask `block`."""
    while block:
        slot = highest_bit(block)
        block ^= 1 << slot
        missing = block & ~_lower_neighbours(words, integer(DRAFT), slot)
        _flip_pairs(words, slot, missing)


@subroutine
def _connected_slots(words: Array, entry: int, slots: int) -> int:
    """Return the slots that are not alone, as a bit mask."""
    connected = integer(0)
    for slot in range(1, slots):
        lower = _lower_neighbours(words, entry, slot)
        if lower:
            connected |= lower | (1 << slot)
    return connected


class Adjacency(NamedTuple):
    slots: int
    pool: Pool

    def singletons(self) -> Word:
        return all_alone(self.pool)

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        entry = entry_of(self.pool, partition, integer(LEFT))
        lower = _lower_neighbours(self.pool.words, entry, max(a, b))
        return ((lower >> min(a, b)) & 1) != 0

    def is_alone(self, partition: Word, slot: int) -> bool:
        entry = entry_of(self.pool, partition, integer(LEFT))
        return _neighbourhood(self.pool.words, entry, slot, self.slots) == (1 << slot)

    def connect(self, partition: Word, a: int, b: int) -> Word:
        start_draft(self.pool, partition)
        words = self.pool.words
        block_of_a = _neighbourhood(words, integer(DRAFT), a, self.slots)
        block_of_b = _neighbourhood(words, integer(DRAFT), b, self.slots)
        _make_clique(words, block_of_a | block_of_b)
        return intern_draft(self.pool)

    def isolate(self, partition: Word, slot: int) -> Word:
        start_draft(self.pool, partition)
        words = self.pool.words
        draft = integer(DRAFT)
        _flip_pairs(words, slot, _lower_neighbours(words, draft, slot))
        for higher in range(slot + 1, self.slots):
            slot_if_paired = _lower_neighbours(words, draft, higher) & (1 << slot)
            _flip_pairs(words, higher, slot_if_paired)
        return intern_draft(self.pool)

    def merge(self, left: Word, right: Word) -> Word:
        """Take the pairs of both sides, and add those implied through a slot that both connect."""
        words = self.pool.words
        left_entry = entry_of(self.pool, left, integer(LEFT))
        right_entry = entry_of(self.pool, right, integer(RIGHT))
        for word in range(words.shape[1]):
            words[DRAFT, word] = words[left_entry, word] | words[right_entry, word]
        connected_left = _connected_slots(words, left_entry, self.slots)
        connected_right = _connected_slots(words, right_entry, self.slots)
        remaining = connected_left & connected_right
        while remaining:
            block = _neighbourhood(words, integer(DRAFT), lowest_bit(remaining), self.slots)
            _make_clique(words, block)
            remaining &= remaining - 1  # This clears the lowest bit.
        return intern_draft(self.pool)

    def refines(self, finer: Word, coarser: Word) -> bool:
        words = self.pool.words
        fine = entry_of(self.pool, finer, integer(LEFT))
        coarse = entry_of(self.pool, coarser, integer(RIGHT))
        # There are at most two words, so the first and the last are all of them.
        lacking_in_first = words[fine, 0] & ~words[coarse, 0]
        lacking_in_last = words[fine, -1] & ~words[coarse, -1]
        return (lacking_in_first | lacking_in_last) == 0

    def connections(self, partition: Word) -> int:
        return connections(self.leaders(partition))

    def share_a_pair(self, left: Word, right: Word) -> bool:
        words = self.pool.words
        left_entry = entry_of(self.pool, left, integer(LEFT))
        right_entry = entry_of(self.pool, right, integer(RIGHT))
        shared_in_first = words[left_entry, 0] & words[right_entry, 0]
        shared_in_last = words[left_entry, -1] & words[right_entry, -1]
        return (shared_in_first | shared_in_last) != 0

    def is_full(self) -> bool:
        return self.pool.state.is_full != 0

    def leaders(self, partition: Word) -> Word:
        entry = entry_of(self.pool, partition, integer(LEFT))
        leaders = SINGLETONS
        for slot in range(1, self.slots):
            lower = _lower_neighbours(self.pool.words, entry, slot)
            if lower:
                # The slot's field names the slot itself so far, and this turns it into the leader.
                change = np.uint64(slot ^ lowest_bit(lower))
                leaders ^= change << np.uint64(FIELD_BITS * slot)
        return leaders

    def encoding(self, partition: int) -> str:
        """Write out the bit of each pair."""
        pair_count = self.slots * (self.slots - 1) // 2
        return bits_of(self.pool, partition, pair_count)
