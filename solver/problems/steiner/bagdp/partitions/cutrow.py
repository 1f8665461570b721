"""A partition as its row of the cut matrix: a bit for each set of slots that splits no block.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.6, and Fafianie et al.,
3.3. Merging is a single AND, but n slots take 2^n bits, which is one word up to six.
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
from solver.problems.steiner.bagdp.partitions.union_find import SINGLETONS, with_block
from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import bit_count, helper, integer, lowest_bit

_IN_WORD = 6  # the slots that pick a bit within a word; the others pick the word
_MASKS = np.array(
    [sum(1 << cut for cut in range(64) if cut >> slot & 1) for slot in range(_IN_WORD)],
    dtype=np.uint64,
)


def all_alone_words(slots: int) -> Array:
    return np.full(max(1, 2**slots // 64), 2 ** min(2**slots, 64) - 1, dtype=np.uint64)


@helper
def _holding(slot: int, word: int) -> Word:
    """The cuts of this word that have the slot on their side."""
    if slot < _IN_WORD:
        return _MASKS[slot]
    return ~np.uint64(0) if word >> (slot - _IN_WORD) & 1 else np.uint64(0)


class CutRows(NamedTuple):
    slots: int
    pool: Pool

    def singletons(self) -> Word:
        return all_alone(self.pool)

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        words, entry = self.pool.words, entry_of(self.pool, partition, integer(LEFT))
        parting = np.uint64(0)
        for word in range(words.shape[1]):
            parting |= words[entry, word] & (_holding(a, word) ^ _holding(b, word))
        return parting == 0

    def is_alone(self, partition: Word, slot: int) -> bool:
        entry, cut = entry_of(self.pool, partition, integer(LEFT)), 1 << slot
        return self.pool.words[entry, cut >> 6] >> np.uint64(cut & 63) & np.uint64(1) != 0

    def connect(self, partition: Word, a: int, b: int) -> Word:
        start_draft(self.pool, partition)
        for word in range(self.pool.words.shape[1]):
            self.pool.words[DRAFT, word] &= ~(_holding(a, word) ^ _holding(b, word))
        return intern_draft(self.pool)

    def isolate(self, partition: Word, slot: int) -> Word:
        """Every cut stays one with the slot on either side."""
        words, entry = self.pool.words, entry_of(self.pool, partition, integer(LEFT))
        for word in range(words.shape[1]):
            cuts = words[entry, word]
            if slot < _IN_WORD:
                step, mask = np.uint64(1 << slot), _MASKS[slot]
                words[DRAFT, word] = cuts | (cuts & mask) >> step | (cuts & ~mask) << step
            else:
                words[DRAFT, word] = cuts | words[entry, word ^ 1 << (slot - _IN_WORD)]
        return intern_draft(self.pool)

    def merge(self, left: Word, right: Word) -> Word:
        start_draft(self.pool, left)
        words, entry = self.pool.words, entry_of(self.pool, right, integer(RIGHT))
        for word in range(words.shape[1]):
            words[DRAFT, word] &= words[entry, word]
        return intern_draft(self.pool)

    def refines(self, finer: Word, coarser: Word) -> bool:
        words, fine = self.pool.words, entry_of(self.pool, finer, integer(LEFT))
        coarse, lacking = entry_of(self.pool, coarser, integer(RIGHT)), np.uint64(0)
        for word in range(words.shape[1]):
            lacking |= words[coarse, word] & ~words[fine, word]
        return lacking == 0

    def connections(self, partition: Word) -> int:
        """There are 2^blocks cuts."""
        words, entry = self.pool.words, entry_of(self.pool, partition, integer(LEFT))
        cuts = 0
        for word in range(words.shape[1]):
            cuts += bit_count(words[entry, word])
        return self.slots - lowest_bit(cuts)

    def share_a_pair(self, left: Word, right: Word) -> bool:
        return False  # there is no quicker way than merging

    def is_full(self) -> bool:
        return self.pool.state.is_full != 0

    def leaders(self, partition: Word) -> Word:
        """In ascending order, a cut that meets no block found so far is the next block."""
        words, entry = self.pool.words, entry_of(self.pool, partition, integer(LEFT))
        leaders, found = SINGLETONS, 0
        for word in range(words.shape[1]):
            cuts = words[entry, word]
            while cuts and not word << 6 & found:
                side = word << 6 | lowest_bit(cuts)
                cuts &= cuts - np.uint64(1)
                if side and not side & found:
                    leaders, found = with_block(leaders, side), found | side
        return leaders

    def encoding(self, partition: int) -> str:
        return bits_of(self.pool, partition, 2**self.slots)
