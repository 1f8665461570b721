"""This module finds the *pairs*: two subsets of terminals whose trees can be merged.

The two must share no terminal, and must both have a state at some vertex. `trie` says how most
other subsets are skipped, and what zones are.
"""

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.terminaldp.store import MARK_STAMP, Store, mark_states
from solver.problems.steiner.terminaldp.trie import FIRST_CHILD, START, STOP, ZONE_WORDS, Trie
from solver.runtime.heap import Integers
from solver.runtime.jit import kernel


@kernel
def find_pairs(
    store: Store,
    trie: Trie,
    zones: Integers,
    start: int,
    stop: int,
    pairs: Records,
    scratch: Integers,
    deadline: int,
) -> tuple[int, int]:
    """Fill `pairs` with the partners that the subsets from `start` up to `stop` have in the trie.

    A partner must have a higher number, so each pair is found once. The search breaks off when
    `pairs` might overflow, or the work passes the deadline. Return the subset to go on with, and
    the number of pairs.

    `scratch` holds the current subset's zones, and above them a stack of the nodes to visit.
    """
    members = store.members
    nodes = trie.nodes
    words = trie.words
    terminal_words = members.shape[1]
    pair_count = 0
    for subset in range(start, stop):
        may_overflow = pair_count + len(trie.order) > len(pairs)
        if may_overflow or store.tally[0].work > deadline:
            return subset, pair_count
        stamp = mark_states(store, subset)
        for word in range(ZONE_WORDS):
            scratch[word] = 0
        for state in range(store.starts[subset], store.starts[subset + 1]):
            zone = zones[store.states[state].vertex]
            scratch[zone >> 6] |= 1 << (zone & 63)

        scratch[ZONE_WORDS] = 0  # the root
        top = ZONE_WORDS + 1
        work = 0
        while top > ZONE_WORDS:
            top -= 1
            node = scratch[top]
            work += 2
            shared_terminals = 0
            for word in range(terminal_words):
                shared_terminals |= words[node, word] & members[subset, word]
            if shared_terminals:
                continue
            shared_zones = 0
            for word in range(ZONE_WORDS):
                shared_zones |= words[node, terminal_words + word] & scratch[word]
            if not shared_zones:
                continue
            child = nodes[node, FIRST_CHILD]
            if child:
                scratch[top] = child
                scratch[top + 1] = child + 1
                top += 2
                continue

            for index in range(nodes[node, START], nodes[node, STOP]):
                partner = trie.order[index]
                work += 1
                shared_terminals = 0
                for word in range(terminal_words):
                    shared_terminals |= members[subset, word] & members[partner, word]
                if partner <= subset or shared_terminals:
                    continue
                for state in range(store.starts[partner], store.starts[partner + 1]):
                    work += 1
                    if store.marks[store.states[state].vertex, MARK_STAMP] == stamp:
                        pair = pairs[pair_count]
                        pair.hash = store.hashes[subset] ^ store.hashes[partner]
                        pair.a = subset
                        pair.b = partner
                        pair_count += 1
                        break
        state_count = store.starts[subset + 1] - store.starts[subset]
        store.tally[0].work += work + state_count
    return stop, pair_count
