"""A partition as a bit for each pair of slots, set if they are in one block.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.7. The pairs of a slot
with all lower ones stand together. Up to eleven slots fit in one word, and sixteen in two.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions import Word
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
from solver.problems.steiner.bagdp.partitions.union_find import SINGLETONS, connections
from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import helper, highest_bit, integer, lowest_bit, subroutine

_IN_FIRST_WORD = 11


def all_alone_words(slots: int) -> Array:
    return np.zeros(1 if slots <= _IN_FIRST_WORD else 2, dtype=np.uint64)


@helper
def _first_bit(slot: int) -> int:
    return slot * (slot - 1) // 2


@helper
def _lower(words: Array, entry: int, slot: int) -> int:
    """The lower slots in this one's block."""
    start = _first_bit(slot)
    bits = words[entry, start >> 6] >> np.uint64(start & 63)
    if start < 64 < start + slot:
        bits |= words[entry, 1] << np.uint64(64 - start)
    return integer(bits) & (1 << slot) - 1


@helper
def _flip_lower(words: Array, slot: int, others: int) -> None:
    start = _first_bit(slot)
    words[DRAFT, start >> 6] ^= np.uint64(others) << np.uint64(start & 63)
    if start < 64 < start + slot:
        words[DRAFT, 1] ^= np.uint64(others) >> np.uint64(64 - start)


@subroutine
def _neighbourhood(words: Array, entry: int, slot: int, slots: int) -> int:
    """The slot, and all that it is adjacent to."""
    around = _lower(words, entry, slot) | 1 << slot
    for higher in range(slot + 1, slots):
        around |= (_lower(words, entry, higher) >> slot & 1) << higher
    return around


@subroutine
def _make_clique(words: Array, block: int) -> None:
    while block:
        slot = highest_bit(block)
        block ^= 1 << slot
        _flip_lower(words, slot, block & ~_lower(words, integer(DRAFT), slot))


@subroutine
def _connected(words: Array, entry: int, slots: int) -> int:
    """The slots that are not alone."""
    connected = integer(0)
    for slot in range(1, slots):
        lower = _lower(words, entry, slot)
        if lower:
            connected |= lower | 1 << slot
    return connected


class Adjacency(NamedTuple):
    slots: int
    pool: Pool

    def singletons(self) -> Word:
        return all_alone(self.pool)

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        entry = entry_of(self.pool, partition, integer(LEFT))
        return _lower(self.pool.words, entry, max(a, b)) >> min(a, b) & 1 != 0

    def is_alone(self, partition: Word, slot: int) -> bool:
        entry = entry_of(self.pool, partition, integer(LEFT))
        return _neighbourhood(self.pool.words, entry, slot, self.slots) == 1 << slot

    def connect(self, partition: Word, a: int, b: int) -> Word:
        start_draft(self.pool, partition)
        words, draft = self.pool.words, integer(DRAFT)
        block = _neighbourhood(words, draft, a, self.slots)
        _make_clique(words, block | _neighbourhood(words, draft, b, self.slots))
        return intern_draft(self.pool)

    def isolate(self, partition: Word, slot: int) -> Word:
        start_draft(self.pool, partition)
        words, draft = self.pool.words, integer(DRAFT)
        _flip_lower(words, slot, _lower(words, draft, slot))
        for higher in range(slot + 1, self.slots):
            _flip_lower(words, higher, _lower(words, draft, higher) & 1 << slot)
        return intern_draft(self.pool)

    def merge(self, left: Word, right: Word) -> Word:
        """An OR, and then the pairs implied through each slot that both sides connect."""
        words, a = self.pool.words, entry_of(self.pool, left, integer(LEFT))
        b = entry_of(self.pool, right, integer(RIGHT))
        for word in range(words.shape[1]):
            words[DRAFT, word] = words[a, word] | words[b, word]
        hinges = _connected(words, a, self.slots) & _connected(words, b, self.slots)
        while hinges:
            block = _neighbourhood(words, integer(DRAFT), lowest_bit(hinges), self.slots)
            _make_clique(words, block)
            hinges &= hinges - 1
        return intern_draft(self.pool)

    def refines(self, finer: Word, coarser: Word) -> bool:
        words, a = self.pool.words, entry_of(self.pool, finer, integer(LEFT))
        b = entry_of(self.pool, coarser, integer(RIGHT))
        return words[a, 0] & ~words[b, 0] | words[a, -1] & ~words[b, -1] == 0

    def connections(self, partition: Word) -> int:
        return connections(self.leaders(partition))

    def share_a_pair(self, left: Word, right: Word) -> bool:
        words, a = self.pool.words, entry_of(self.pool, left, integer(LEFT))
        b = entry_of(self.pool, right, integer(RIGHT))
        return words[a, 0] & words[b, 0] | words[a, -1] & words[b, -1] != 0

    def is_full(self) -> bool:
        return self.pool.state.is_full != 0

    def leaders(self, partition: Word) -> Word:
        entry, leaders = entry_of(self.pool, partition, integer(LEFT)), SINGLETONS
        for slot in range(1, self.slots):
            lower = _lower(self.pool.words, entry, slot)
            if lower:
                leaders ^= np.uint64(slot ^ lowest_bit(lower)) << np.uint64(4 * slot)
        return leaders

    def encoding(self, partition: int) -> str:
        return bits_of(self.pool, partition, self.slots * (self.slots - 1) // 2)
