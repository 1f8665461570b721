"""Block sieves, which find the O-blocks that a new I-block can be combined with.

`blocks.py` defines the words. An O-block fits an I-block if its component holds the I-block's, and
if the two separators together fit into one bag. An O-block's margin is the number of vertices that
a bag has room for beside its separator.

There is one trie for each margin. An inner node splits its O-blocks by whether their components
hold one vertex. Every node knows the union of its O-blocks' separators and that of their
components. If even those unions do not fit an I-block, then no O-block below the node does.
"""

from typing import Any

import numpy as np

from solver.runtime.heap import Integers
from solver.runtime.jit import bit_count, lowest_bit, routine

# A leaf has no `child`, and lists `count` entries from `first`. An inner node's children are
# `child`, without its `vertex`, and the node after it, with. A root's number is its margin.
NODE = np.dtype([(name, np.int32) for name in ("child", "vertex", "first", "count")])
_MOST_IN_A_LEAF = 6


@routine
def _enter(
    nodes: Any, unions: Integers, entries: Any, sets: Integers, node: int, entry: int
) -> None:
    """Add an O-block to a node's unions, and to its list if it is a leaf."""
    for word in range(sets.shape[2]):
        unions[node, 0, word] |= sets[entry, 0, word]
        unions[node, 1, word] |= sets[entry, 1, word]
    if not nodes[node].child:
        entries[entry].next = nodes[node].first
        nodes[node].first = entry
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
    """Put an O-block into its sieve, and return the new `total` of nodes.

    `sets[entry]` is its separator and its component. `counts` is room for a number for each vertex.
    """
    node = margin
    _enter(nodes, unions, entries, sets, node, entry)
    while nodes[node].child:
        v = nodes[node].vertex
        holds_it = sets[entry, 1, v >> 6] >> (v & 63) & 1
        node = nodes[node].child + holds_it
        _enter(nodes, unions, entries, sets, node, entry)
    if nodes[node].count <= _MOST_IN_A_LEAF:
        return total

    # The leaf is too full. For each vertex, count the O-blocks with it less those without it.
    for v in range(len(counts)):
        counts[v] = nodes[node].count
    entry = nodes[node].first
    while entry:
        for word in range(sets.shape[2]):
            bits = unions[node, 1, word] & ~sets[entry, 1, word]
            while bits:
                counts[64 * word + lowest_bit(bits)] -= 2
                bits &= bits - 1
        entry = entries[entry].next

    # Split the leaf by the vertex that comes nearest to halving it.
    best = 0
    for v in range(len(counts)):
        if abs(counts[v]) < abs(counts[best]):
            best = v
    nodes[node].child = total
    nodes[node].vertex = best
    entry = nodes[node].first
    while entry:
        following = entries[entry].next
        holds_it = sets[entry, 1, best >> 6] >> (best & 63) & 1
        _enter(nodes, unions, entries, sets, total + holds_it, entry)
        entry = following
    return total + 2


@routine
def _may_fit(rows: Integers, row: int, sets: Integers, query: int, margin: int) -> bool:
    """Say whether an O-block, or a node's unions, fit the I-block `query`."""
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
    """Append the O-blocks that fit an I-block to the `count` in `found`, and return the new count.

    `sets[query]` is the I-block's component and its separator. The far end of `found` serves as the
    stack of nodes to visit.
    """
    for margin in range(1, width + 1):
        top = len(found) - 1
        found[top] = margin
        while top < len(found):
            node = found[top]
            top += 1
            if not _may_fit(unions, node, sets, query, margin):
                continue
            if nodes[node].child:
                top -= 2
                found[top] = nodes[node].child
                found[top + 1] = nodes[node].child + 1
                continue
            entry = nodes[node].first
            while entry:
                if _may_fit(sets, entry, sets, query, margin):
                    found[count] = entry
                    count += 1
                entry = entries[entry].next
    return count
