"""The representation `connections` puts off the choice of edges between the vertices of the bag.

A row has paid only to attach its forgotten vertices. In place of a partition it holds *links* that
it could still buy. A link joins two slots of the bag, and is a single edge of the graph. One such
row stands for an ordinary row for each subset of its links.

Only a minimum spanning forest of the links is kept. That is safe, because the dearest link of a
cycle is never needed: the rest of the cycle connects the same slots.

A row's links are an entry of a pool (see `pool.py`), cheapest first and closed by NO_LINK. The
DP's steps for these rows are in `connection_steps.py`. See van der Graaff, "Dynamic programming on
Nice Tree Decompositions", section 4.9.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bagdp.partitions.pool import (
    DRAFT,
    Pool,
    all_alone,
    intern_draft,
    words_of,
)
from solver.problems.steiner.bagdp.storage import Array
from solver.problems.steiner.packed_partitions import SINGLETONS, Word, leader, unite
from solver.runtime.jit import helper, integer, subroutine

# A link is one word. From the top down it has its edge's *rank*, which is that edge's place among
# all edges by weight, and then its two slots. So links compare as their weights do.
_SLOT_BITS = 4
_SLOT_MASK = 15
_RANK_SHIFT = 2 * _SLOT_BITS
_BOTH_SLOTS_MASK = 255
NO_LINK = np.uint64(2**63 - 1)  # This sorts after every link.


def all_alone_words(slots: int) -> Array:
    """Return an entry with no links, and with room for a spanning tree and a closing NO_LINK."""
    return np.full(max(slots, 2), NO_LINK)


class Connections(NamedTuple):
    """This has those methods of `Partitions` that the code outside its own steps calls."""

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
        return SINGLETONS  # A row connects nothing until it buys a link.

    def links(self, entry: int) -> tuple[tuple[int, int, int], ...]:
        """Return the two slots and the weight of each link."""
        described = []
        for link in _links_in(self.pool, entry):
            lower_slot = (link >> _SLOT_BITS) & _SLOT_MASK
            higher_slot = link & _SLOT_MASK
            weight = int(self.weight_of[link >> _RANK_SHIFT])
            described.append((lower_slot, higher_slot, weight))
        return tuple(described)

    def encoding(self, entry: int) -> str:
        """Write each link as its rank, a colon, and its two slots as hexadecimal digits."""
        links = _links_in(self.pool, entry)
        return " ".join(f"{link >> _RANK_SHIFT}:{link & _BOTH_SLOTS_MASK:02x}" for link in links)


def _links_in(pool: Pool, entry: int) -> list[int]:
    return [word for word in words_of(pool, entry) if word != NO_LINK]


@helper
def new_link(rank: int, a: int, b: int) -> Word:
    """Return the link between the slots `a` and `b` by the edge of this rank."""
    slots = (min(a, b) << _SLOT_BITS) | max(a, b)
    return np.uint64((rank << _RANK_SHIFT) | slots)


@helper
def ends_of(link: Word) -> tuple[int, int]:
    """Return the two slots of a link."""
    lower_slot = (integer(link) >> _SLOT_BITS) & _SLOT_MASK
    higher_slot = integer(link) & _SLOT_MASK
    return lower_slot, higher_slot


@helper
def rank_of(link: Word) -> int:
    """Return the rank of a link's edge."""
    return integer(link) >> _RANK_SHIFT


@helper
def with_link(partition: Word, link: Word) -> Word:
    """Merge the blocks of the link's two slots, in a partition of `packed_partitions.py`."""
    a, b = ends_of(link)
    return unite(partition, leader(partition, a), leader(partition, b))


@subroutine
def spanning_forest(pool: Pool, left: int, right: int) -> Word:
    """Return a minimum spanning forest of the links of two entries, by Kruskal's algorithm."""
    words = pool.words
    partition = SINGLETONS
    next_left = 0
    next_right = 0
    count = 0
    while words[left, next_left] != NO_LINK or words[right, next_right] != NO_LINK:
        link = min(words[left, next_left], words[right, next_right])
        if link == words[left, next_left]:
            next_left += 1
        else:
            next_right += 1
        linked = with_link(partition, link)
        if linked != partition:
            words[DRAFT, count] = link
            partition = linked
            count += 1
    for word in range(count, words.shape[1]):
        words[DRAFT, word] = NO_LINK
    return intern_draft(pool)


@subroutine
def cheapest_link(pool: Pool, entry: int, slot: int) -> Word:
    """Return the entry's cheapest link with an end at this slot, or NO_LINK if it has none."""
    for link in pool.words[entry]:
        a, b = ends_of(link)
        if link == NO_LINK or slot in (a, b):
            return link
    return NO_LINK


@subroutine
def contracted(pool: Pool, entry: int, bought: Word, slot: int) -> Word:
    """Return the links that are left once `slot` has bought this one.

    The slot is then connected to the link's far end, which takes over its other links.
    """
    a, b = ends_of(bought)
    far_end = a + b - slot
    count = 0
    for link in pool.words[entry]:
        a, b = ends_of(link)
        if link != bought:
            new_a = far_end if a == slot else a
            new_b = far_end if b == slot else b
            moved = new_link(rank_of(link), new_a, new_b)
            pool.words[DRAFT, count] = link if link == NO_LINK else moved
            count += 1
    pool.words[DRAFT, count] = NO_LINK
    return intern_draft(pool)


@subroutine
def undercuts(link_sets: Connections, entry: int, other: int) -> bool:
    """Say whether `entry` connects the ends of each link of `other`, by links no dearer than it."""
    words = link_sets.pool.words
    partition = SINGLETONS  # what the links that are taken from `entry` connect
    taken = 0
    for link in words[other]:
        if link == NO_LINK:
            break
        while words[entry, taken] != NO_LINK:
            own_link = words[entry, taken]
            if link_sets.weight_of[rank_of(own_link)] > link_sets.weight_of[rank_of(link)]:
                break
            partition = with_link(partition, own_link)
            taken += 1
        if with_link(partition, link) != partition:
            return False
    return True
