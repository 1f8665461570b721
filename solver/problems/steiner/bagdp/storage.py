"""The arrays that the kernels work in.

All tables on the stack share one arena of rows. A group is a range of it, sorted by cost and
never changed, so a step that leaves a group alone shares it with the child's table for free.
"""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Record = Any  # one element of a structured array, which kernels change in place

ROW = np.dtype(
    [
        ("partition", np.uint64),
        ("cost", np.int64),
        ("trail", np.int32),  # the row's forest; see `trail.py`
        ("extra", np.int32),  # only for a candidate: what it adds to that forest
    ]
)

PENDING = -1
NO_GROUP = -1
GROUP = np.dtype(
    [
        ("start", np.int64),
        ("size", np.int64),  # or PENDING
        ("used", np.int64),
        ("top", np.uint64),  # a partition that all its rows refine; it need not be one of them
        ("left", np.int32),  # while pending, the groups that it is made from
        ("right", np.int32),
    ]
)


def _counters(*names: str) -> np.dtype[Any]:
    return np.dtype([(name, np.int64) for name in names])


# `planned` is the end of the groups planned for the node.
STATE = _counters("node", "height", "is_planned", "planned", "work", "has_called")

# Indices of the words that threads share, a cache line apart.
ROW_COUNT, TRAIL_COUNT, CLAIMED, OPEN, BUSY, AWAKE, RETIRED = 0, 1, 2, 8, 16, 24, 25
SHARED_WORDS = 32

BUCKET = np.dtype(
    _counters(
        *("count", "shift", "wanted"),  # of the candidates
        *("kept", "is_reduced"),  # of `order`
        *("movable", "by_level", "rank", "matrix_used"),  # of the basis
        *("recorded", "is_swapped", "is_seeking"),  # of the journal
    ).descr
    + np.dtype([("sought", np.uint64)]).descr
)

ENTRY = np.dtype([("partition", np.uint64), *_counters("what", "cost", "left", "right").descr])

RULES = _counters(
    "reduction", "join", "refinement", "cycles", "helpers", "worth_waking", "worth_sharing"
)

# What a join notes about each row of its two groups.
NOTE = np.dtype(
    [
        ("bound", np.uint64),
        ("cost", np.int64),
        ("connections", np.int32),
        ("alone", np.int32),  # which of the exhausted vertices are
        ("next", np.int32),
        ("heap", np.int32),
    ]
)


class Status(IntEnum):
    """Why a kernel returned. After a `NEEDS_`, Python sees to it and calls the kernel again."""

    FINE = 0
    STOPPED = 1
    NEEDS_ROWS = 2
    NEEDS_TRAIL = 3
    NEEDS_CANDIDATES = 4
    NEEDS_MATRIX = 5
    NEEDS_POOL = 6
    NEEDS_HELP = 7


class Reduction(IntEnum):
    NONE = 0
    ALWAYS = 1
    LARGE = 2
    BY_LEVEL = 3


class Join(IntEnum):
    PLAIN = 0
    LATTICE = 1
    BOUNDED = 2
    SORTED = 3


class Store(NamedTuple):
    """The stack of tables. The table at a level has the groups `bounds[level : level + 2]`."""

    state: Record
    shared: Array
    bounds: Array
    groups: Array
    rows: Array
    trail: Array  # (entries, 2)
    group_of: Array  # by used slots; NO_GROUP except while a step is planned
    pairs_of: Array  # by used slots, the pairs that the group last made with them took


class Scratch(NamedTuple):
    """One thread's room to make a group. `candidates[order[:kept]]` are to be its rows."""

    bucket: Record
    tally: Array  # the `Figure`s of the group
    total: Array  # and of the groups made since they were last handed in
    candidates: Array
    order: Array
    cells: Array  # a hash table of candidates, and later the sort's second buffer
    notes: Array
    small: Array  # room for the sort's counters and for the terms of a vector
    matrix: Array
    pivots: Array
    journal: Array  # empty unless a group is being explained
    flag: Array  # raised to stop


def new_record(dtype: np.dtype[Any]) -> Record:
    return np.zeros(1, dtype).view(np.recarray)[0]
