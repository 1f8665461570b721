"""These functions work on a partition of up to sixteen slots that is packed into one 64-bit word.

A *slot* is a vertex's number within a bag. Each slot has a *field* of four bits, and slot 0 has the
lowest. The field names the slot's *leader*, which is the lowest slot of its block. The other slots
of a block are *followers*. For example, {0, 2} {1} {3} ends in the hexadecimal digits 3010.

This is union-find with every path fully compressed, in which a union rewrites all sixteen fields
at once. See van der Graaff, "Dynamic programming on Nice Tree Decompositions", section 2.8.
"""

from typing import Any

import numpy as np

from solver.runtime.jit import bit_count, integer, lowest_bit, portable

Word = Any  # It is a numpy.uint64. Mixed with a signed integer, that would turn into a float.

MOST_SLOTS = 16
FIELD_BITS = 4
FIELD_MASK = np.uint64(15)
BIT_TO_FIELD = 2  # Shifting a bit's position right by this gives the slot whose field it is in.
SINGLETONS = np.uint64(0xFEDCBA9876543210)  # Every slot leads a block of its own.

_ONES = np.uint64(0x1111111111111111)
_SEVENS = np.uint64(0x7777777777777777)


@portable
def leader(partition: Word, slot: int) -> Word:
    """Return the slot's field, which names the lowest slot of its block."""
    return (partition >> np.uint64(FIELD_BITS * slot)) & FIELD_MASK


@portable
def nonzero_fields(word: Word) -> Word:
    """Return a word with a 1 in each field that is not zero in `word`."""
    # Adding 7 carries into a field's highest bit exactly if one of its other three bits is set.
    carried = (word & _SEVENS) + _SEVENS
    return ((carried | word) >> np.uint64(FIELD_BITS - 1)) & _ONES


@portable
def members(partition: Word, led_by: Word) -> Word:
    """Return a word with a 1 in the field of each slot that has this leader."""
    leader_in_every_field = led_by * _ONES
    outsiders = nonzero_fields(partition ^ leader_in_every_field)
    return outsiders ^ _ONES


@portable
def unite(partition: Word, a: Word, b: Word) -> Word:
    """Merge the blocks with the leaders `a` and `b`, which may be the same."""
    moving = members(partition, max(a, b))
    # An XOR with a ^ b turns the higher leader into the lower one.
    return partition ^ (moving * (a ^ b))


@portable
def followers(partition: Word) -> Word:
    """Return a word with a 1 in the field of each slot that is not the lowest of its block."""
    return nonzero_fields(partition ^ SINGLETONS)


@portable
def connections(partition: Word) -> int:
    """Return the number of slots less the number of blocks."""
    return bit_count(followers(partition))


@portable
def merge(left: Word, right: Word) -> Word:
    """Return the partition that connects all that either side connects."""
    merged = left
    remaining = followers(right)
    while remaining:
        slot = lowest_bit(remaining) >> BIT_TO_FIELD
        remaining &= remaining - np.uint64(1)  # This clears the lowest bit.
        partner = integer(leader(right, slot))
        merged = unite(merged, leader(merged, slot), leader(merged, partner))
    return merged


@portable
def with_block(partition: Word, block: int) -> Word:
    """Make one block of the slots in the bit mask `block`, which must all be alone so far."""
    new_leader = np.uint64(lowest_bit(block))
    while block:
        slot = np.uint64(lowest_bit(block))
        partition ^= (slot ^ new_leader) << (np.uint64(FIELD_BITS) * slot)
        block &= block - 1
    return partition
