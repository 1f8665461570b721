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
        ("left", np.int64),  # while pending, the groups that it is made from
        ("right", np.int64),
    ]
)

STATE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "node",
            "height",  # of the stack
            "planned",  # the end of the groups planned for the node; 0 before planning
            "next_group",
            "row_count",
            "trail_count",
        )
    ]
)

BUCKET = np.dtype(
    [(name, np.int64) for name in ("count", "shift", "wanted", "pairs", "stranded", "duplicate")]
)


class Status(IntEnum):
    """Why a kernel returned. After a `NEEDS_`, Python makes room and calls it again."""

    FINE = 0
    STOPPED = 1
    NEEDS_ROWS = 2
    NEEDS_TRAIL = 3
    NEEDS_CANDIDATES = 4
    NEEDS_MATRIX = 5


class Reduction(IntEnum):
    NONE = 0
    ALWAYS = 1
    LARGE = 2


RULES = np.dtype([("reduction", np.int64)])


class Store(NamedTuple):
    """The stack of tables. The table at a level has the groups `bounds[level : level + 2]`."""

    state: Record
    bounds: Array
    groups: Array
    rows: Array
    trail: Array  # (entries, 2)
    group_of: Array  # by used colours; NO_GROUP except while a step is planned


class Scratch(NamedTuple):
    """Room to make one group. `candidates[order[:count]]` are its rows so far."""

    bucket: Record
    candidates: Array
    order: Array
    slots: Array  # a hash table of candidates, and later the sort's second buffer
    small: Array  # a few hundred counters
    matrix: Array
    pivots: Array
    flag: Array  # raised to stop


def new_record(dtype: np.dtype[Any]) -> Record:
    return np.zeros(1, dtype).view(np.recarray)[0]
