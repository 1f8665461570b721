"""The representation `cutrow` stores a partition as its row of the cut matrix.

A *slot* is a vertex's number within a bag, and a *cut* is a set of slots, written as a bit mask.
The row has a bit for each cut, which is set if the cut splits no block. Merging two partitions is
then a single AND. But n slots take 2^n bits, which fit in one word only up to six slots. The words
lie in an *entry* of a pool (see `pool.py`), and `Partitions` says what each method does.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 2.6, and Fafianie,
Bodlaender and Nederlof, "Speeding Up Dynamic Programming with Representative Sets", section 3.3.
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
from solver.problems.steiner.packed_partitions import SINGLETONS, Word, with_block
from solver.runtime.jit import bit_count, helper, integer, lowest_bit

# The lowest six slots of a cut pick its bit within a word, and its other slots pick the word.
_LOW_SLOTS = 6
_WORD_BITS = 64
_LAST_BIT = 63

# For each low slot, these are the bits of a word whose cuts hold that slot.
_CUTS_WITH_LOW_SLOT = np.array(
    [sum(1 << cut for cut in range(_WORD_BITS) if (cut >> slot) & 1) for slot in range(_LOW_SLOTS)],
    dtype=np.uint64,
)


def all_alone_words(slots: int) -> Array:
    """Return the words of the partition in which every slot is alone, which no cut splits."""
    cut_count = 2**slots
    width = max(1, cut_count // _WORD_BITS)
    all_ones = 2 ** min(cut_count, _WORD_BITS) - 1
    return np.full(width, all_ones, dtype=np.uint64)


@helper
def _cuts_holding(slot: int, word: int) -> Word:
    """Return the bits, in the word with this index, whose cuts hold the slot."""
    if slot < _LOW_SLOTS:
        return _CUTS_WITH_LOW_SLOT[slot]
    all_hold_it = (word >> (slot - _LOW_SLOTS)) & 1
    return ~np.uint64(0) if all_hold_it else np.uint64(0)


class CutRows(NamedTuple):
    slots: int
    pool: Pool

    def singletons(self) -> Word:
        return all_alone(self.pool)

    def same_block(self, partition: Word, a: int, b: int) -> bool:
        """Two slots are in one block if none of the row's cuts separates them."""
        words = self.pool.words
        entry = entry_of(self.pool, partition, integer(LEFT))
        found = np.uint64(0)
        for word in range(words.shape[1]):
            separating = _cuts_holding(a, word) ^ _cuts_holding(b, word)
            found |= words[entry, word] & separating
        return found == 0

    def is_alone(self, partition: Word, slot: int) -> bool:
        """A slot is alone if the row has the cut that holds just this slot."""
        entry = entry_of(self.pool, partition, integer(LEFT))
        cut = 1 << slot
        cuts = self.pool.words[entry, cut >> _LOW_SLOTS]
        return ((cuts >> np.uint64(cut & _LAST_BIT)) & np.uint64(1)) != 0

    def connect(self, partition: Word, a: int, b: int) -> Word:
        """Clear the cuts that separate the two slots."""
        start_draft(self.pool, partition)
        for word in range(self.pool.words.shape[1]):
            separating = _cuts_holding(a, word) ^ _cuts_holding(b, word)
            self.pool.words[DRAFT, word] &= ~separating
        return intern_draft(self.pool)

    def isolate(self, partition: Word, slot: int) -> Word:
        """Keep every cut, and add its twin that has the slot on the other side."""
        words = self.pool.words
        entry = entry_of(self.pool, partition, integer(LEFT))
        for word in range(words.shape[1]):
            cuts = words[entry, word]
            if slot < _LOW_SLOTS:
                distance = np.uint64(1 << slot)
                holding = _CUTS_WITH_LOW_SLOT[slot]
                slot_removed = (cuts & holding) >> distance
                slot_added = (cuts & ~holding) << distance
                words[DRAFT, word] = cuts | slot_removed | slot_added
            else:
                twin_word = word ^ (1 << (slot - _LOW_SLOTS))
                words[DRAFT, word] = cuts | words[entry, twin_word]
        return intern_draft(self.pool)

    def merge(self, left: Word, right: Word) -> Word:
        """Keep the cuts that both sides have."""
        start_draft(self.pool, left)
        words = self.pool.words
        entry = entry_of(self.pool, right, integer(RIGHT))
        for word in range(words.shape[1]):
            words[DRAFT, word] &= words[entry, word]
        return intern_draft(self.pool)

    def refines(self, finer: Word, coarser: Word) -> bool:
        """The finer partition has every cut that the coarser one has."""
        words = self.pool.words
        fine = entry_of(self.pool, finer, integer(LEFT))
        coarse = entry_of(self.pool, coarser, integer(RIGHT))
        lacking = np.uint64(0)
        for word in range(words.shape[1]):
            lacking |= words[coarse, word] & ~words[fine, word]
        return lacking == 0

    def connections(self, partition: Word) -> int:
        """A partition with b blocks has 2^b cuts, so counting the cuts tells the blocks."""
        words = self.pool.words
        entry = entry_of(self.pool, partition, integer(LEFT))
        cut_count = 0
        for word in range(words.shape[1]):
            cut_count += bit_count(words[entry, word])
        block_count = lowest_bit(cut_count)
        return self.slots - block_count

    def share_a_pair(self, left: Word, right: Word) -> bool:
        return False  # There is no quicker way to tell than merging.

    def is_full(self) -> bool:
        return self.pool.state.is_full != 0

    def leaders(self, partition: Word) -> Word:
        """Go through the cuts in ascending order. One that meets no block so far is a new block."""
        words = self.pool.words
        entry = entry_of(self.pool, partition, integer(LEFT))
        leaders = SINGLETONS
        found = 0  # the slots of the blocks so far
        for word in range(words.shape[1]):
            cuts = words[entry, word]
            high_slots = word << _LOW_SLOTS
            while cuts and not (high_slots & found):
                cut = high_slots | lowest_bit(cuts)
                cuts &= cuts - np.uint64(1)  # This clears the lowest bit.
                if cut and not (cut & found):
                    leaders = with_block(leaders, cut)
                    found |= cut
        return leaders

    def encoding(self, partition: int) -> str:
        """Write out the bit of each cut."""
        return bits_of(self.pool, partition, 2**self.slots)
