"""Lets a partition of many words pass for one: each distinct one is stored once, and numbered.

An operation reads its operands where they lie, writes its result to a draft, and interns that.
A partition of a single word is its own number, and is never stored.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.storage import Array, Record, new_record
from solver.runtime.jit import helper, integer, kernel, subroutine

# The first entries are working room, and then comes the partition with every slot alone.
DRAFT, LEFT, RIGHT, ALL_ALONE = 0, 1, 2, 3
_EMPTY = 0
_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)
_STATE = np.dtype([("count", np.int64), ("is_full", np.int64)])


class Pool(NamedTuple):
    state: Record
    words: Array  # (entries, width)
    cells: Array  # a hash table of entries


def new_pool(words: Array, kept: Array) -> Pool:
    """A pool in `words` that holds `kept`, from the entry ALL_ALONE on."""
    pool = Pool(new_record(_STATE), words, np.zeros(2 << len(words).bit_length(), dtype=np.int32))
    pool.state.count = ALL_ALONE + len(kept)
    words[ALL_ALONE : pool.state.count] = kept
    _index_all(pool)
    return pool


@helper
def entry_of(pool: Pool, partition: Word, spare: int) -> int:
    """Where the partition's words are. One of a single word is put in the `spare` entry."""
    if pool.words.shape[1] > 1:
        return integer(partition)
    pool.words[spare, 0] = partition
    return spare


@helper
def start_draft(pool: Pool, partition: Word) -> None:
    entry = entry_of(pool, partition, integer(DRAFT))
    for word in range(pool.words.shape[1]):
        pool.words[DRAFT, word] = pool.words[entry, word]


@helper
def all_alone(pool: Pool) -> Word:
    return np.uint64(ALL_ALONE) if pool.words.shape[1] > 1 else pool.words[ALL_ALONE, 0]


@helper
def _cell_of(pool: Pool, entry: int) -> int:
    words, mixed = pool.words, np.uint64(0)
    for word in range(words.shape[1]):
        mixed = (mixed ^ mixed >> np.uint64(29) ^ words[entry, word]) * _GOLDEN_RATIO
    cell = integer(mixed >> np.uint64(32))
    while True:
        cell = (cell + 1) & (len(pool.cells) - 1)
        other, word = pool.cells[cell], 0
        if other == _EMPTY:
            return cell
        while word < words.shape[1] and words[other, word] == words[entry, word]:
            word += 1
        if word == words.shape[1]:
            return cell


@subroutine
def intern_draft(pool: Pool) -> Word:
    if pool.words.shape[1] == 1:
        return pool.words[DRAFT, 0]
    cell, entry = _cell_of(pool, integer(DRAFT)), pool.state.count
    if pool.cells[cell] == _EMPTY:
        if entry == len(pool.words):
            pool.state.is_full = True
            return np.uint64(ALL_ALONE)
        for word in range(pool.words.shape[1]):
            pool.words[entry, word] = pool.words[DRAFT, word]
        pool.cells[cell] = entry
        pool.state.count += 1
    return np.uint64(pool.cells[cell])


@kernel
def _index_all(pool: Pool) -> None:
    for entry in range(ALL_ALONE, pool.state.count):
        pool.cells[_cell_of(pool, entry)] = entry


def words_of(pool: Pool, partition: int) -> list[int]:
    return pool.words[partition].tolist() if pool.words.shape[1] > 1 else [partition]


def bits_of(pool: Pool, partition: int, count: int) -> str:
    """The lowest bit first."""
    bits = "".join(f"{word:064b}"[::-1] for word in words_of(pool, partition)[:2])[:count]
    groups = [bits[start : start + 8] for start in range(0, len(bits), 8)]
    return " ".join(groups) + (f" … ({count:,} bits)" if count > len(bits) else "")
