"""To meet in the middle, the DP stops at half the terminals, and joins three trees into a whole.

Every tree has a vertex at which it splits into at most three parts, none with more than half the
terminals. Each part of an optimal tree is a state at that vertex. So trying all such triples finds
the optimum, and no larger subset is needed.

See "Meet in the Middle" in Iwata and Shigemura, "Separator-based Pruned Dynamic Programming for
Steiner Tree".
"""

from collections.abc import Iterator

import numpy as np

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.terminaldp.store import (
    MARK_STAMP,
    MARKED_STATE,
    Store,
    mark_states,
    word_count,
)
from solver.runtime.heap import Integers
from solver.runtime.jit import kernel
from solver.runtime.sums import capped_sum

NO_THIRD = -1  # stands for the third part of a tree that has only two


def smaller_sizes(terminal_count: int, largest: int) -> Iterator[tuple[int, int]]:
    """Yield the sizes that the smallest and the middle part can have, beside the largest.

    The smallest may be 0, for a tree of two parts.
    """
    others = terminal_count - largest
    half_rounded_up = (others + 1) // 2
    for middle in range(half_rounded_up, min(largest, others) + 1):
        yield others - middle, middle


def all_terminals(terminal_count: int) -> Integers:
    """Return the words of the subset that has every terminal."""
    bits = np.arange(64 * word_count(terminal_count)) < terminal_count
    return np.packbits(bits, bitorder="little").view(np.int64)


def with_thirds(
    store: Store, pairs: Records, candidates: range, whole_hash: int
) -> tuple[Records, Integers]:
    """Return the pairs for which a candidate subset has the missing terminals, and those subsets.

    The candidates must be in order of hash, and `whole_hash` is that of all terminals. Only hashes
    are compared here, so `complete_pairs` checks the terminals themselves.
    """
    hashes = store.hashes[candidates.start : candidates.stop]
    wanted = pairs["hash"] ^ whole_hash
    places = np.minimum(np.searchsorted(hashes, wanted), len(hashes) - 1)
    is_found = hashes[places] == wanted
    return pairs[is_found], candidates.start + places[is_found]


@kernel
def complete_pairs(
    store: Store, pairs: Records, thirds: Integers, everyone: Integers, best_states: Integers
) -> None:
    """Join each pair with its third subset, at every vertex where all of them have a state.

    A tree that beats the upper bound lowers it, and its three states are put in `best_states`.
    `everyone` is the subset of all terminals.
    """
    states = store.states
    members = store.members
    for index in range(len(pairs)):
        first = pairs[index].a
        second = pairs[index].b
        third = thirds[index]
        missing_or_twice = 0
        for word in range(len(everyone)):
            in_pair = members[first, word] | members[second, word]
            in_third = members[third, word] if third != NO_THIRD else 0
            missing_or_twice |= everyone[word] ^ in_pair ^ in_third
        if missing_or_twice:
            continue

        stamp = mark_states(store, first)
        for second_state in range(store.starts[second], store.starts[second + 1]):
            v = states[second_state].vertex
            if store.marks[v, MARK_STAMP] != stamp:
                continue
            first_state = store.marks[v, MARKED_STATE]
            cost = capped_sum(states[first_state].cost, states[second_state].cost)
            third_state = NO_THIRD
            if third != NO_THIRD:
                third_state = store.starts[third]
                stop = store.starts[third + 1]
                while third_state < stop and states[third_state].vertex != v:
                    third_state += 1
                if third_state == stop:
                    continue
                cost = capped_sum(cost, states[third_state].cost)
            if cost < store.tally[0].upper:
                store.tally[0].upper = cost
                best_states[0] = first_state
                best_states[1] = second_state
                best_states[2] = third_state
