"""A pool lets a partition of many words pass for one word, by storing it once and numbering it.

Each stored partition is an *entry* of the pool. An operation reads its operands where they lie,
and writes its result to the entry DRAFT. To *intern* the draft is to look it up, add it if it is
new, and return its number. A partition that fits in one word is its own number, and is not stored.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.storage import Array, Record, new_record
from solver.problems.steiner.packed_partitions import Word
from solver.runtime.jit import helper, integer, kernel, subroutine

# The first three entries are room to work in, for a result and for two operands.
DRAFT = 0
LEFT = 1
RIGHT = 2
ALL_ALONE = 3  # This first real entry is the partition with every slot in a block of its own.

_EMPTY = 0  # No cell holds the draft, so its number can mark an empty cell.
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)  # Multiplying by it mixes a word into its top bits.
_STATE = np.dtype([("count", np.int64), ("is_full", np.int64)])
_WORDS_SHOWN = 2


class Pool(NamedTuple):
    state: Record
    words: Array  # (entries, words in each)
    cells: Array  # a hash table, in which each cell is empty or holds the number of an entry


def new_pool(words: Array, kept: Array) -> Pool:
    """Make a pool in the array `words`. It holds the partitions `kept`, from entry ALL_ALONE on."""
    cell_count = 2 << len(words).bit_length()  # The hash table is never half full.
    pool = Pool(new_record(_STATE), words, np.zeros(cell_count, dtype=np.int32))
    pool.state.count = ALL_ALONE + len(kept)
    words[ALL_ALONE : pool.state.count] = kept
    _fill_hash_table(pool)
    return pool


@helper
def entry_of(pool: Pool, partition: Word, spare: int) -> int:
    """Return the entry with the partition's words. A single word is put in the `spare` entry."""
    if pool.words.shape[1] > 1:
        return integer(partition)
    pool.words[spare, 0] = partition
    return spare


@helper
def start_draft(pool: Pool, partition: Word) -> None:
    """Copy the partition to the draft."""
    entry = entry_of(pool, partition, integer(DRAFT))
    for word in range(pool.words.shape[1]):
        pool.words[DRAFT, word] = pool.words[entry, word]


@helper
def all_alone(pool: Pool) -> Word:
    """Return the partition that has every slot in a block of its own."""
    if pool.words.shape[1] > 1:
        return np.uint64(ALL_ALONE)
    return pool.words[ALL_ALONE, 0]


@helper
def _cell_of(pool: Pool, entry: int) -> int:
    """Find the cell of the entry that equals this one, or else the empty cell where it belongs."""
    words = pool.words
    width = words.shape[1]
    mixed = np.uint64(0)
    for word in range(width):
        folded = mixed ^ (mixed >> np.uint64(29))  # The high bits get a say in the low ones.
        mixed = (folded ^ words[entry, word]) * _GOLDEN_RATIO
    cell = integer(mixed >> np.uint64(32))  # The upper half is the better mixed.
    while True:
        cell = (cell + 1) & (len(pool.cells) - 1)
        other = pool.cells[cell]
        if other == _EMPTY:
            return cell
        equal_words = 0
        while equal_words < width and words[other, equal_words] == words[entry, equal_words]:
            equal_words += 1
        if equal_words == width:
            return cell


@subroutine
def intern_draft(pool: Pool) -> Word:
    """Return the number of the partition in the draft, and store it first if it is new.

    If there is no room for it, the pool is marked as full, and the result is not valid.
    """
    if pool.words.shape[1] == 1:
        return pool.words[DRAFT, 0]
    cell = _cell_of(pool, integer(DRAFT))
    new_entry = pool.state.count
    if pool.cells[cell] == _EMPTY:
        if new_entry == len(pool.words):
            pool.state.is_full = True
            return np.uint64(ALL_ALONE)
        for word in range(pool.words.shape[1]):
            pool.words[new_entry, word] = pool.words[DRAFT, word]
        pool.cells[cell] = new_entry
        pool.state.count += 1
    return np.uint64(pool.cells[cell])


@kernel
def _fill_hash_table(pool: Pool) -> None:
    for entry in range(ALL_ALONE, pool.state.count):
        pool.cells[_cell_of(pool, entry)] = entry


def words_of(pool: Pool, partition: int) -> list[int]:
    """Return the words that a partition consists of."""
    if pool.words.shape[1] > 1:
        return pool.words[partition].tolist()
    return [partition]


def bits_of(pool: Pool, partition: int, count: int) -> str:
    """Write out the partition's `count` bits in eights, lowest first. Long ones are cut short."""
    words = words_of(pool, partition)[:_WORDS_SHOWN]
    bits = "".join(f"{word:064b}"[::-1] for word in words)[:count]
    text = " ".join(bits[start : start + 8] for start in range(0, len(bits), 8))
    if count > len(bits):
        text += f" … ({count:,} bits)"
    return text
