"""A trie sorts the subsets of one size into a binary tree, so that a search can skip most of them.

Two subsets can be merged only if they share no terminal, and have states at a common vertex. Each
node knows the terminals that all its subsets have, and the *zones* in which any has a state. A zone
is a group of vertices that lie near each other. A subset that has one of those terminals, or no
state in those zones, has no partner below the node. So skipping the node loses nothing.

See "Data Structure" in Iwata and Shigemura, "Separator-based Pruned Dynamic Programming for Steiner
Tree". They store the vertices themselves where this has zones.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.records import Network
from solver.problems.steiner.reductions.regions import regions_of
from solver.problems.steiner.terminaldp.store import Store
from solver.runtime.heap import Integers
from solver.runtime.jit import kernel, lowest_bit

# A set of zones has a bit for each, like a subset of terminals: bit `i & 63` of word `i >> 6`.
ZONE_WORDS = 8
_ZONE_COUNT = 64 * ZONE_WORDS

# These are the columns of `nodes`. A node has the subsets in `order[start:stop]`.
START = 0
STOP = 1
FIRST_CHILD = 2  # or 0 for a leaf; the second child has the next number

_LARGEST_LEAF = 4
_MOST_SAMPLES = 24  # of a node's subsets, by which the terminal to split them is chosen


class Trie(NamedTuple):
    """Node 0 is the root, and each node comes before its children."""

    order: Integers  # of the subsets
    nodes: Integers
    words: Integers  # [node, word]: the terminals that all its subsets have, and then its zones


def zones_of(net: Network) -> Integers:
    """Return a zone for each vertex, so that all zones have about the same size.

    The vertices are sorted by their nearest terminal, then by the second nearest, and then by their
    distance from the nearest. Terminals that are close to each other come one after another.
    """
    regions = regions_of(net, with_chain=True)
    place_of_nearest = regions.place[regions.bases[:, 0]]
    order = np.lexsort((regions.distances[:, 0], regions.bases[:, 1], place_of_nearest))
    zones = np.empty(len(order), np.int64)
    zones[order] = np.arange(len(order)) * _ZONE_COUNT // len(order)
    return zones


def build_trie(store: Store, subsets: range, zones: Integers, splits: bool) -> Trie:
    """Build a trie. Unless it `splits`, it is one leaf, which a search reads from end to end."""
    most_nodes = 2 * len(subsets) + 1 if splits else 1
    terminal_words = store.members.shape[1]
    trie = Trie(
        order=np.arange(subsets.start, subsets.stop),
        nodes=np.zeros((most_nodes, 3), np.int64),
        words=np.zeros((most_nodes, terminal_words + ZONE_WORDS), np.int64),
    )
    _build(store, trie, zones, np.zeros(64 * terminal_words, np.int64))
    return trie


@kernel
def _build(store: Store, trie: Trie, zones: Integers, balances: Integers) -> None:
    """Split the nodes from the root down, and then fill in their words from the leaves up."""
    order = trie.order
    nodes = trie.nodes
    words = trie.words
    members = store.members
    terminal_words = members.shape[1]
    may_split = len(nodes) > 1
    nodes[0, STOP] = len(order)
    node_count = 1
    node = 0
    while may_split and node < node_count:
        start = nodes[node, START]
        stop = nodes[node, STOP]
        if stop - start > _LARGEST_LEAF:
            # A terminal's balance is the number of samples with it, less the number without.
            sample_count = min(stop - start, _MOST_SAMPLES)
            for position in range(len(balances)):
                balances[position] = -sample_count
            for sample in range(sample_count):
                subset = order[start + sample * (stop - start) // sample_count]
                for word in range(terminal_words):
                    bits = members[subset, word]
                    while bits:
                        balances[64 * word + lowest_bit(bits)] += 2
                        bits &= bits - 1  # This clears the lowest bit.
            most_even = 0
            for position in range(len(balances)):
                if abs(balances[position]) < abs(balances[most_even]):
                    most_even = position

            # The first child gets the subsets with the terminal that splits them most evenly.
            middle = start
            for index in range(start, stop):
                has_terminal = (members[order[index], most_even >> 6] >> (most_even & 63)) & 1
                if has_terminal:
                    order[index], order[middle] = order[middle], order[index]
                    middle += 1
            if not start < middle < stop:  # The samples have misled, and any split will do.
                middle = (start + stop) // 2
            child = node_count
            nodes[node, FIRST_CHILD] = child
            nodes[child, START] = start
            nodes[child, STOP] = middle
            nodes[child + 1, START] = middle
            nodes[child + 1, STOP] = stop
            node_count += 2
        node += 1

    for node in range(node_count - 1, -1, -1):
        child = nodes[node, FIRST_CHILD]
        if child:
            for word in range(terminal_words):
                words[node, word] = words[child, word] & words[child + 1, word]
            for word in range(terminal_words, words.shape[1]):
                words[node, word] = words[child, word] | words[child + 1, word]
            continue
        for word in range(terminal_words):
            words[node, word] = -1  # which has every bit set
        for index in range(nodes[node, START], nodes[node, STOP]):
            subset = order[index]
            for word in range(terminal_words):
                words[node, word] &= members[subset, word]
            for state in range(store.starts[subset], store.starts[subset + 1]):
                zone = zones[store.states[state].vertex]
                words[node, terminal_words + (zone >> 6)] |= 1 << (zone & 63)
