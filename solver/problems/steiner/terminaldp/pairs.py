"""Finds the subsets that can be merged, through a trie, and the three that make a whole tree."""

from typing import Any, NamedTuple

import numpy as np

from solver.problems.steiner.terminaldp.store import Store
from solver.runtime.heap import Integers
from solver.runtime.jit import kernel, lowest_bit, routine
from solver.runtime.sums import capped_sum

REGION_WORDS = 8
_LEAF, _SAMPLES = 4, 24


class Trie(NamedTuple):
    """A node knows the terminals that all its subsets have, and the regions that any reaches."""

    order: Integers  # of the subsets
    nodes: Integers  # the range in `order`, and the first of two children, or 0
    words: Integers  # those terminals, then those regions


def build_trie(store: Store, subsets: range, regions: Integers, splits: bool) -> Trie:
    """Without `splits` it is one leaf, which a search reads from end to end."""
    room, width = 2 * len(subsets) + 1 if splits else 1, store.members.shape[1]
    nodes, words = np.zeros((room, 3), np.int64), np.zeros((room, width + REGION_WORDS), np.int64)
    trie = Trie(np.arange(subsets.start, subsets.stop), nodes, words)
    _build(store, trie, regions, np.zeros(64 * width, np.int64))
    return trie


@kernel
def _build(store: Store, trie: Trie, regions: Integers, counts: Integers) -> None:
    order, nodes, words, width = trie.order, trie.nodes, trie.words, store.members.shape[1]
    nodes[0, 1], node, total = len(order), 0, 1
    while node < total and len(nodes) > 1:
        start, stop = nodes[node, 0], nodes[node, 1]
        if stop - start > _LEAF:
            samples, terminal, middle = min(stop - start, _SAMPLES), 0, start
            for t in range(len(counts)):
                counts[t] = -samples
            for sample in range(samples):
                for word in range(width):
                    bits = store.members[order[start + sample * (stop - start) // samples], word]
                    while bits:
                        counts[64 * word + lowest_bit(bits)] += 2
                        bits &= bits - 1
            for t in range(len(counts)):
                terminal = t if abs(counts[t]) < abs(counts[terminal]) else terminal
            for index in range(start, stop):
                if store.members[order[index], terminal >> 6] >> (terminal & 63) & 1:
                    order[index], order[middle] = order[middle], order[index]
                    middle += 1
            middle = middle if start < middle < stop else (start + stop) // 2
            nodes[node, 2], nodes[total, 0], nodes[total, 1] = total, start, middle
            nodes[total + 1, 0], nodes[total + 1, 1] = middle, stop
            total += 2
        node += 1
    for node in range(total - 1, -1, -1):
        child = nodes[node, 2]
        for word in range(words.shape[1]):
            left, right = words[child, word], words[child + (child > 0), word]
            words[node, word] = (left & right if child else -1) if word < width else left | right
            words[node, word] *= child > 0 or word < width
        for index in range(nodes[node, 0], nodes[node, 1] if not child else 0):
            for word in range(width):
                words[node, word] &= store.members[order[index], word]
            for state in range(store.starts[order[index]], store.starts[order[index] + 1]):
                region = regions[store.states[state].vertex]
                words[node, width + (region >> 6)] |= 1 << (region & 63)


@routine
def mark_states(store: Store, subset: int) -> int:
    store.tally[0].stamp += 1
    stamp = store.tally[0].stamp
    for state in range(store.starts[subset], store.starts[subset + 1]):
        store.marks[store.states[state].vertex, 0] = stamp
        store.marks[store.states[state].vertex, 1] = state
    return stamp


@kernel
def find_pairs(
    store: Store,
    trie: Trie,
    regions: Integers,
    start: int,
    stop: int,
    pairs: Any,
    spare: Integers,
    deadline: int,
) -> tuple[int, int]:
    """Partners in the trie, after themselves, for the subsets from `start`. Returns the subset to
    go on with, and how many pairs there are. `spare` holds the regions, then a stack."""
    members, words, width, count = store.members, trie.words, store.members.shape[1], 0
    for a in range(start, stop):
        if count + len(trie.order) > len(pairs) or store.tally[0].work > deadline:
            return a, count
        stamp, top, work = mark_states(store, a), REGION_WORDS + 1, 0
        for word in range(top):
            spare[word] = 0
        for state in range(store.starts[a], store.starts[a + 1]):
            region = regions[store.states[state].vertex]
            spare[region >> 6] |= 1 << (region & 63)
        while top > REGION_WORDS:
            top, work, shared, near = top - 1, work + 2, 0, 0
            node = spare[top]
            for word in range(width):
                shared |= words[node, word] & members[a, word]
            if shared:
                continue
            for word in range(REGION_WORDS):
                near |= words[node, width + word] & spare[word]
            if near and trie.nodes[node, 2]:
                spare[top], spare[top + 1] = trie.nodes[node, 2], trie.nodes[node, 2] + 1
                top += 2
                continue
            for index in range(trie.nodes[node, 0], trie.nodes[node, 1] if near else 0):
                b, shared, work = trie.order[index], 0, work + 1
                for word in range(width):
                    shared |= members[a, word] & members[b, word]
                for state in range(
                    store.starts[b], store.starts[b + 1] if b > a and not shared else 0
                ):
                    work += 1
                    if store.marks[store.states[state].vertex, 0] == stamp:
                        pairs[count].hash = store.hashes[a] ^ store.hashes[b]
                        pairs[count].a, pairs[count].b = a, b
                        count += 1
                        break
        store.tally[0].work += work + store.starts[a + 1] - store.starts[a]
    return stop, count


@kernel
def complete_pairs(
    store: Store, pairs: Any, thirds: Integers, everyone: Integers, best: Integers
) -> None:
    """Lower the upper bound by any pair that its third, or with -1 nothing, makes whole."""
    states, marks = store.states, store.marks
    for index in range(len(pairs)):
        a, b, c, missing = pairs[index].a, pairs[index].b, thirds[index], 0
        for word in range(len(everyone)):
            held = store.members[a, word] | store.members[b, word]
            missing |= everyone[word] ^ held ^ (store.members[c, word] if c >= 0 else 0)
        if missing:
            continue
        stamp = mark_states(store, a)
        for second in range(store.starts[b], store.starts[b + 1]):
            v = states[second].vertex
            if marks[v, 0] == stamp:
                cost = capped_sum(states[marks[v, 1]].cost, states[second].cost)
                third = -1
                if c >= 0:
                    third = store.starts[c]
                    while third < store.starts[c + 1] and states[third].vertex != v:
                        third += 1
                    if third == store.starts[c + 1]:
                        continue
                    cost = capped_sum(cost, states[third].cost)
                if cost < store.tally[0].upper:
                    store.tally[0].upper, best[0], best[1], best[2] = (
                        cost,
                        marks[v, 1],
                        second,
                        third,
                    )
