"""The kernels of algorithm PID-BT, on bit sets of any number of words.

Every set met is an entry of one hash table, from 1 on. `sets[entry]` has the set and a companion:
an O-block is its separator with its full component, and an I-block the other way round.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.decomposition.exact.sieve import store, supersets
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import bit_count, integer, is_raised, kernel, lowest_bit, routine

# A component's `witness` is the potential maximal clique that makes it feasible. Until then, `next`
# starts the list of cliques that wait for it.
ENTRY = np.dtype(
    [("next", np.int32), ("witness", np.int32), ("is_component", np.bool_)], align=True
)
TALLY = np.dtype(
    [
        (name, np.int64)
        for name in ("width", "entries", "nodes", "queued", "tasks", "current", "seeded", "root")
    ]
)
# Rows of `spare`.
_SET, _REST, _FRONT, _CRIB, _ALL = range(5)
SPARE_ROWS = 5


class Blocks(NamedTuple):
    tally: Any
    neighbours: Integers
    entries: Any
    sets: Integers
    slots: Any
    nodes: Any
    unions: Integers
    queue: Integers  # the I-blocks not yet combined, the largest first
    tasks: Integers  # O-blocks for the current I-block; negated, cliques to look at again
    spare: Integers
    parts: Integers  # the components that `_SET` leaves, each with its neighbourhood
    numbers: Integers  # for each of those, its least vertex; or any vertex's count


@routine
def _slot(b: Blocks, rows: Integers, row: int, is_component: bool) -> int:
    code = integer(is_component)
    for word in range(rows.shape[1]):
        code = (code ^ rows[row, word]) * 0x2545F4914F6CDD1D
        code ^= code >> 29 & 0x7FFFFFFFF
    slot = (code * 0x2545F4914F6CDD1D >> 24) & (len(b.slots) - 1)
    while b.slots[slot]:
        entry = b.slots[slot]
        differs = integer(b.entries[entry].is_component != is_component)
        for word in range(rows.shape[1]):
            differs |= b.sets[entry, 0, word] ^ rows[row, word]
        if not differs:
            break
        slot = (slot + 1) & (len(b.slots) - 1)
    return slot


@routine
def _entry(b: Blocks, rows: Integers, row: int, is_component: bool) -> int:
    """Found, or else added."""
    slot = _slot(b, rows, row, is_component)
    if not b.slots[slot]:
        b.slots[slot] = entry = b.tally[0].entries
        b.tally[0].entries += 1
        b.entries[entry].is_component = is_component
        for word in range(rows.shape[1]):
            b.sets[entry, 0, word] = rows[row, word]
    return b.slots[slot]


@kernel
def rehash(b: Blocks) -> None:
    for entry in range(1, b.tally[0].entries):
        b.slots[_slot(b, b.sets[entry], 0, b.entries[entry].is_component)] = entry


@kernel
def witness_of(b: Blocks, component: Integers) -> int:
    return b.entries[b.slots[_slot(b, component, 0, True)]].witness


@routine
def _size(rows: Integers, row: int) -> int:
    size = 0
    for word in range(rows.shape[1]):
        size += bit_count(rows[row, word])
    return size


@routine
def _is_within(rows: Integers, row: int, other: int) -> bool:
    beyond = 0
    for word in range(rows.shape[1]):
        beyond |= rows[row, word] & ~rows[other, word]
    return not beyond


@routine
def _split(neighbours: Integers, spare: Integers, parts: Integers, least: Integers) -> int:
    """How many components there are, in rows 2i and 2i + 1. It stops at the first full one, and
    returns the complement of its number."""
    words, count = neighbours.shape[1], 0
    for word in range(words):
        spare[_REST, word] = spare[_ALL, word] & ~spare[_SET, word]
    for start in range(words):
        while spare[_REST, start]:
            own, around, missing = 2 * count, 2 * count + 1, 0
            least[count] = 64 * start + lowest_bit(spare[_REST, start])
            for word in range(words):
                parts[own, word], parts[around, word] = spare[_REST, word], 0
            parts[around, start], is_growing = 1 << (least[count] & 63), True
            while is_growing:
                is_growing = False
                for word in range(start, words):
                    bits = parts[around, word] & spare[_REST, word]
                    spare[_REST, word] ^= bits
                    while bits:
                        v, is_growing = 64 * word + lowest_bit(bits), True
                        bits &= bits - 1
                        for other in range(words):
                            parts[around, other] |= neighbours[v, other]
            for word in range(words):
                parts[own, word] ^= spare[_REST, word]
                parts[around, word] &= spare[_SET, word]
                missing |= parts[around, word] ^ spare[_SET, word]
            if not missing:
                return ~count
            count += 1
    return count


@routine
def _is_cliquish(b: Blocks, count: int) -> bool:
    spare, parts, words = b.spare, b.parts, b.spare.shape[1]
    for home in range(words):
        bits = spare[_SET, home]
        while bits:
            v, bit = 64 * home + lowest_bit(bits), bits & -bits
            bits ^= bit
            for word in range(words):
                spare[_FRONT, word] = b.neighbours[v, word]
            spare[_FRONT, home] |= bit
            for part in range(count):
                for word in range(words if parts[2 * part + 1, home] & bit else 0):
                    spare[_FRONT, word] |= parts[2 * part + 1, word]
            if not _is_within(spare, _SET, _FRONT):
                return False
    return True


@routine
def _is_outbound(b: Blocks, part: int) -> bool:
    """Whether it precedes the other full components of its neighbourhood, the crib included."""
    own = 2 * part + 1
    for other in range(part):
        if _is_within(b.parts, own, 2 * other + 1) or not _is_within(b.parts, 2 * other + 1, own):
            return False
    for word in range(b.parts.shape[1]):
        bits = b.spare[_SET, word] & ~b.parts[own, word]
        if bits:
            return b.numbers[part] < 64 * word + lowest_bit(bits)
    return True


@routine
def _endorse(b: Blocks, clique: int, count: int) -> None:
    """If its support is feasible, so is the I-block behind its outlet. Otherwise it waits."""
    parts, spare, words, outlet = b.parts, b.spare, b.spare.shape[1], -1
    for part in range(count):
        if (outlet < 0 or _is_within(parts, outlet, 2 * part + 1)) and _is_outbound(b, part):
            outlet = 2 * part + 1
    for word in range(words):
        spare[_CRIB, word] = spare[_SET, word] & ~parts[max(outlet, 0), word]
    for part in range(count):
        if outlet < 0 or not _is_within(parts, 2 * part + 1, outlet):
            support = b.entries[_entry(b, parts, 2 * part, True)]
            if not support.witness:
                b.entries[clique].next, support.next = support.next, clique
                return
            for word in range(words):
                spare[_CRIB, word] |= parts[2 * part, word]
    if outlet < 0:
        b.tally[0].root = clique
        return
    block = _entry(b, spare, _CRIB, True)
    if not b.entries[block].witness:
        b.entries[block].witness = clique
        for word in range(words):
            b.sets[block, 1, word] = parts[outlet, word]
        b.tally[0].queued = push(b.queue, b.tally[0].queued, -_size(spare, _CRIB), block)


@routine
def _examine(b: Blocks, may_block: bool) -> int:
    """Take the set as a potential maximal clique, or as a new O-block, which is then returned."""
    tally, size = b.tally[0], _size(b.spare, _SET)
    if size > tally.width + 1 or b.slots[_slot(b, b.spare, _SET, False)]:
        return 0
    count = _split(b.neighbours, b.spare, b.parts, b.numbers)
    if count >= 0 and _is_cliquish(b, count):
        _endorse(b, _entry(b, b.spare, _SET, False), count)
    elif may_block:
        entry = _entry(b, b.spare, _SET, False)
        if count < 0 and size <= tally.width:
            for word in range(b.spare.shape[1]):
                b.sets[entry, 1, word] = b.parts[2 * ~count, word]
            tally.nodes = store(
                b.nodes,
                b.unions,
                b.entries,
                b.sets,
                tally.width + 1 - size,
                entry,
                tally.nodes,
                b.numbers,
            )
            return entry
    return 0


@kernel
def advance(b: Blocks, flag: Any, steps: int) -> bool:
    """Whether the answer is known. It returns early when the arrays need more room."""
    tally, spare, sets, words = b.tally[0], b.spare, b.sets, b.spare.shape[1]
    for _ in range(steps):
        is_full = tally.entries + 3 * tally.width + 9 > len(b.entries) or tally.nodes + 2 > len(
            b.nodes
        )
        if tally.root or is_full or is_raised(flag):
            break
        if tally.seeded < len(b.neighbours):
            for word in range(words):
                spare[_SET, word] = b.neighbours[tally.seeded, word]
            spare[_SET, tally.seeded >> 6] |= 1 << (tally.seeded & 63)
            tally.seeded += 1
            _examine(b, False)
            continue
        if not tally.tasks:
            if not tally.queued:
                return True
            _, tally.current, tally.queued = pop(b.queue, tally.queued)
            b.tasks[0] = 0  # with the empty entry, the I-block's own separator
            tally.tasks = supersets(
                b.nodes, b.unions, b.entries, sets, tally.width, tally.current, b.tasks, 1
            )
            clique = b.entries[tally.current].next
            while clique:
                b.tasks[tally.tasks], clique = -clique, b.entries[clique].next
                tally.tasks += 1
        tally.tasks -= 1
        task = b.tasks[tally.tasks]
        for word in range(words):
            spare[_SET, word] = sets[abs(task), 0, word] | (
                sets[tally.current, 1, word] if task >= 0 else 0
            )
        if task < 0:
            _endorse(b, -task, _split(b.neighbours, spare, b.parts, b.numbers))
            continue
        block = _examine(b, True)
        for home in range(words if block else 0):
            bits = sets[block, 0, home]
            while bits:
                v = 64 * home + lowest_bit(bits)
                bits &= bits - 1
                for word in range(words):
                    spare[_SET, word] = (
                        sets[block, 0, word] | b.neighbours[v, word] & sets[block, 1, word]
                    )
                _examine(b, False)
    return tally.root != 0
