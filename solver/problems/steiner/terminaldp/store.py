"""The store holds the subsets of terminals that survive, and their states.

A *state* is the cheapest tree that was found for a subset and one more vertex. A terminal's
*position* is its index in the list of terminals, and a subset has a bit for each position, in
words of 64. Each terminal has a random number, and a subset's *hash* is the XOR of its terminals'.
"""

from typing import NamedTuple

import numpy as np

from solver.errors import LimitError
from solver.problems.steiner.network.history import Records
from solver.runtime.heap import Integers
from solver.runtime.jit import routine
from solver.runtime.supervisor import Supervisor

# `left` and `right` say how a state's tree was made:
# - If neither is negative, it is the trees of those two states, merged at the vertex.
# - If only `right` is, it is the tree of the state `left`, extended by the arc `~right`.
# - If both are, it is a lone terminal.
STATE = np.dtype(
    [
        ("vertex", np.int32),
        ("left", np.int32),
        ("right", np.int32),
        ("stamp", np.int32),  # of the last subset that walked through this tree
        ("cost", np.int64),
    ]
)
# A pair is two disjoint subsets that have states at a common vertex, where they can be merged.
# A lone terminal is written as a pair too, with its position as `a`, and -1 as `b`.
PAIR = np.dtype(
    [
        ("hash", np.int64),  # of their union
        ("a", np.int32),
        ("b", np.int32),
    ]
)
TALLY = np.dtype(
    [
        ("subsets", np.int64),  # how many are stored
        ("stamp", np.int64),  # the last one handed out; a new stamp outdates all old marks at once
        ("work", np.int64),  # the effort so far, in about arcs looked at
        ("upper", np.int64),  # the weight of the best whole tree known
        ("radius", np.int64),  # the current subset's states are pruned above this cost
        ("reached", np.int64),  # how many vertices the current subset has settled
    ]
)

# These are the columns of `marks`.
MARK_STAMP = 0
MARKED_STATE = 1

_FIRST_SUBSETS = 64  # a new store has room for so many
_FIRST_STATES_PER_VERTEX = 4

# Stamps and the numbers of states have 32 bits. These limits leave room for one more stretch.
_LARGEST_NUMBER = 2**31 - 1
_MOST_STAMPS = _LARGEST_NUMBER - 10**8
_MOST_STATES = _LARGEST_NUMBER // 2


class Store(NamedTuple):
    """The subsets are in order of size, and those of one size are in order of hash."""

    members: Integers  # [subset, word]: its bits
    hashes: Integers
    starts: Integers  # a subset has the states from its own start up to that of the next
    states: Records
    tally: Records  # a single record, in an array so that kernels can change it
    marks: Integers  # [vertex, column]: see `mark_states`


def word_count(terminal_count: int) -> int:
    """Return how many words a subset takes."""
    return (terminal_count + 63) // 64


def new_store(vertex_count: int, terminal_count: int, tally: Records) -> Store:
    return Store(
        members=np.zeros((_FIRST_SUBSETS, word_count(terminal_count)), np.int64),
        hashes=np.zeros(_FIRST_SUBSETS, np.int64),
        starts=np.zeros(_FIRST_SUBSETS, np.int64),
        states=np.zeros(_FIRST_STATES_PER_VERTEX * vertex_count, STATE),
        tally=tally,
        marks=np.zeros((vertex_count, 2), np.int64),
    )


def with_room(store: Store, supervisor: Supervisor) -> Store:
    """Return the store, enlarged if it has no room for one more subset with all its states."""
    subset_count = int(store.tally["subsets"][0])
    state_count = store.starts[subset_count]
    if store.tally["stamp"][0] > _MOST_STAMPS or state_count > _MOST_STATES:
        raise LimitError("the terminal DP has more states than it can number")
    if subset_count + 2 > len(store.hashes):
        store = store._replace(
            members=_doubled(store.members, supervisor),
            hashes=_doubled(store.hashes, supervisor),
            starts=_doubled(store.starts, supervisor),
        )
    vertex_count = len(store.marks)
    if state_count + vertex_count > len(store.states):
        store = store._replace(states=_doubled(store.states, supervisor))
    return store


def _doubled(array: Records, supervisor: Supervisor) -> Records:
    supervisor.reserve(2 * array.nbytes)
    larger = np.zeros((2 * len(array), *array.shape[1:]), array.dtype)
    larger[: len(array)] = array
    return larger


def arcs_of(store: Store, states: list[int]) -> list[int]:
    """List the arcs of these states' trees, by following how each was made."""
    arcs = []
    waiting = list(states)
    while waiting:
        state = store.states[waiting.pop()]
        left = int(state["left"])
        right = int(state["right"])
        if right >= 0:
            waiting += [left, right]
        elif left >= 0:
            waiting.append(left)
            arcs.append(~right)
    return arcs


@routine
def mark_states(store: Store, subset: int) -> int:
    """Note each state of a subset at its vertex, under a new stamp, which is returned."""
    store.tally[0].stamp += 1
    stamp = store.tally[0].stamp
    for state in range(store.starts[subset], store.starts[subset + 1]):
        v = store.states[state].vertex
        store.marks[v, MARK_STAMP] = stamp
        store.marks[v, MARKED_STATE] = state
    return stamp
