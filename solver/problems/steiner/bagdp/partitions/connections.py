"""Connection-based rows, which put off the choice of edges between the vertices of the bag.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.9. A row has paid only to
attach its forgotten vertices. In place of a partition it holds a minimum spanning forest of
*links* that it could still buy, each a single edge of the graph. One such row stands for an
ordinary row for each subset of its links. Its steps are in `connection_steps.py`.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions import Word
from solver.problems.steiner.bagdp.partitions.pool import (
    DRAFT,
    Pool,
    all_alone,
    intern_draft,
    words_of,
)
from solver.problems.steiner.bagdp.partitions.union_find import SINGLETONS, leader, unite
from solver.problems.steiner.bagdp.storage import Array
from solver.runtime.jit import helper, integer, subroutine

NO_LINK = np.uint64(2**63 - 1)  # sorts after every link


def all_alone_words(slots: int) -> Array:
    """Room for a spanning tree and a closing NO_LINK."""
    return np.full(max(slots, 2), NO_LINK)


class Connections(NamedTuple):
    """A link is one word: the rank of its edge by weight, and then the slots of its ends."""

    slots: int
    pool: Pool
    rank_of: Array  # by edge
    edge_of: Array  # by rank
    weight_of: Array  # by rank

    def singletons(self) -> Word:
        return all_alone(self.pool)

    def is_full(self) -> bool:
        return self.pool.state.is_full != 0

    def leaders(self, partition: Word) -> Word:
        return SINGLETONS  # until it buys a link

    def links(self, forest: int) -> tuple[tuple[int, int, int], ...]:
        """The slots of each link's ends, and its weight."""
        words = (word for word in words_of(self.pool, forest) if word != NO_LINK)
        return tuple((w >> 4 & 15, w & 15, int(self.weight_of[w >> 8])) for w in words)

    def encoding(self, forest: int) -> str:
        words = (word for word in words_of(self.pool, forest) if word != NO_LINK)
        return " ".join(f"{word >> 8}:{word & 255:02x}" for word in words)


@helper
def new_link(rank: int, a: int, b: int) -> Word:
    return np.uint64(rank << 8 | min(a, b) << 4 | max(a, b))


@helper
def ends_of(link: Word) -> tuple[int, int]:
    return integer(link) >> 4 & 15, integer(link) & 15


@helper
def rank_of(link: Word) -> int:
    return integer(link) >> 8


@helper
def with_link(partition: Word, link: Word) -> Word:
    a, b = ends_of(link)
    return unite(partition, leader(partition, a), leader(partition, b))


@subroutine
def spanning_forest(pool: Pool, left: int, right: int) -> Word:
    """Kruskal's algorithm on the links of two entries."""
    words, partition = pool.words, SINGLETONS
    i = j = count = 0
    while words[left, i] != NO_LINK or words[right, j] != NO_LINK:
        link = min(words[left, i], words[right, j])
        i, j = (i + 1, j) if link == words[left, i] else (i, j + 1)
        joined = with_link(partition, link)
        if joined != partition:
            words[DRAFT, count], partition = link, joined
            count += 1
    for word in range(count, words.shape[1]):
        words[DRAFT, word] = NO_LINK
    return intern_draft(pool)


@subroutine
def cheapest_link(pool: Pool, forest: int, slot: int) -> Word:
    for link in pool.words[forest]:
        a, b = ends_of(link)
        if link == NO_LINK or slot in (a, b):
            return link
    return NO_LINK


@subroutine
def contracted(pool: Pool, forest: int, bought: Word, slot: int) -> Word:
    """The forest after `slot` has bought this link, and passed its others to the far end."""
    a, b = ends_of(bought)
    heir, count = a + b - slot, 0
    for link in pool.words[forest]:
        a, b = ends_of(link)
        if link != bought:
            moved = new_link(rank_of(link), heir if a == slot else a, heir if b == slot else b)
            pool.words[DRAFT, count] = link if link == NO_LINK else moved
            count += 1
    pool.words[DRAFT, count] = NO_LINK
    return intern_draft(pool)


@subroutine
def undercuts(rows: Connections, forest: int, other: int) -> bool:
    """Whether `forest` can link whatever `other` can, by links that are no dearer."""
    words, partition, taken = rows.pool.words, SINGLETONS, 0
    for link in words[other]:
        if link == NO_LINK:
            break
        while words[forest, taken] != NO_LINK:
            own = words[forest, taken]
            if rows.weight_of[rank_of(own)] > rows.weight_of[rank_of(link)]:
                break
            partition, taken = with_link(partition, own), taken + 1
        if with_link(partition, link) != partition:
            return False
    return True
