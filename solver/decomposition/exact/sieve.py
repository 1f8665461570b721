"""Block sieves: the O-blocks that hold an I-block, and whose separators leave room for its own.

There is one trie for each margin, split on single vertices. A node knows the union of its blocks
and the union of their separators, and either can rule out all of them.
"""

from typing import Any

import numpy as np

from solver.runtime.heap import Integers
from solver.runtime.jit import bit_count, lowest_bit, routine

# A leaf has no `child`, and lists `count` entries from `first`. The roots are numbered by margin.
NODE = np.dtype([(name, np.int32) for name in ("child", "vertex", "first", "count")])
_LEAF = 6


@routine
def _enter(
    nodes: Any, unions: Integers, entries: Any, sets: Integers, node: int, entry: int
) -> None:
    for word in range(sets.shape[2]):
        unions[node, 0, word] |= sets[entry, 0, word]
        unions[node, 1, word] |= sets[entry, 1, word]
    if not nodes[node].child:
        entries[entry].next, nodes[node].first = nodes[node].first, entry
        nodes[node].count += 1


@routine
def store(
    nodes: Any,
    unions: Integers,
    entries: Any,
    sets: Integers,
    margin: int,
    entry: int,
    total: int,
    counts: Integers,
) -> int:
    """`sets[entry]` is a separator and its block. Returns the new number of nodes."""
    node = margin
    _enter(nodes, unions, entries, sets, node, entry)
    while nodes[node].child:
        v = nodes[node].vertex
        node = nodes[node].child + (sets[entry, 1, v >> 6] >> (v & 63) & 1)
        _enter(nodes, unions, entries, sets, node, entry)
    if nodes[node].count <= _LEAF:
        return total
    for v in range(len(counts)):
        counts[v] = nodes[node].count
    entry, best = nodes[node].first, 0
    while entry:
        for word in range(sets.shape[2]):
            bits = unions[node, 1, word] & ~sets[entry, 1, word]
            while bits:
                counts[64 * word + lowest_bit(bits)] -= 2
                bits &= bits - 1
        entry = entries[entry].next
    for v in range(len(counts)):
        best = v if abs(counts[v]) < abs(counts[best]) else best
    nodes[node].child, nodes[node].vertex, entry = total, best, nodes[node].first
    while entry:
        following = entries[entry].next
        _enter(
            nodes,
            unions,
            entries,
            sets,
            total + (sets[entry, 1, best >> 6] >> (best & 63) & 1),
            entry,
        )
        entry = following
    return total + 2


@routine
def _may_fit(rows: Integers, row: int, sets: Integers, query: int, margin: int) -> bool:
    for word in range(sets.shape[2]):
        margin -= bit_count(sets[query, 1, word] & ~rows[row, 0, word])
        if margin < 0 or sets[query, 0, word] & ~rows[row, 1, word]:
            return False
    return True


@routine
def supersets(
    nodes: Any,
    unions: Integers,
    entries: Any,
    sets: Integers,
    width: int,
    query: int,
    found: Integers,
    count: int,
) -> int:
    """`sets[query]` is a component and its separator. Appends to `found`, whose end is a stack."""
    for margin in range(1, width + 1):
        top = len(found) - 1
        found[top] = margin
        while top < len(found):
            node, top = found[top], top + 1
            if not _may_fit(unions, node, sets, query, margin):
                continue
            if nodes[node].child:
                top -= 2
                found[top], found[top + 1] = nodes[node].child, nodes[node].child + 1
                continue
            entry = nodes[node].first
            while entry:
                if _may_fit(sets, entry, sets, query, margin):
                    found[count] = entry
                    count += 1
                entry = entries[entry].next
    return count
