"""This module lays out the arrays that the kernels work in.

A *row* is a partition with a cost, and a *group* is the rows of a table that use the same
vertices. All tables on the stack keep their rows in one array. A group is a range of that array,
sorted by cost and never changed. So a step that leaves a group alone can share it with the child's
table, and copies nothing.

While a group is being made, its *candidate* rows collect in a thread's *bucket*.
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
        ("forest", np.int32),  # the entry of `Store.forests` that has the row's edges
        ("addition", np.int32),  # A candidate adds this edge or second forest to its `forest`.
    ]
)

PENDING = -1  # A group has this size from when it is planned until it is made.
NO_GROUP = -1
GROUP = np.dtype(
    [
        ("start", np.int64),  # where in `Store.rows` it begins
        ("size", np.int64),
        ("used", np.int64),  # the slots of the vertices that its rows use, as a bit mask
        ("top", np.uint64),  # This connects all that any of its rows does. It need not be a row.
        ("left", np.int32),  # A pending group is to be made from these two groups.
        ("right", np.int32),
    ]
)

# The state says how far the run has come.
STATE = np.dtype(
    [
        ("node", np.int64),  # the node that is being run
        ("height", np.int64),  # the number of tables on the stack
        ("is_planned", np.int64),  # The node's groups are listed above the top of the stack.
        ("planned_end", np.int64),  # where in `Store.groups` that list ends
        ("work", np.int64),  # about how many rows or pairs those groups will take
        ("has_asked_for_help", np.int64),
    ]
)

# These are indices of `Store.shared`. Words that threads wait on lie in separate cache lines.
ROW_COUNT = 0  # how much of `Store.rows` is taken
FOREST_COUNT = 1  # how much of `Store.forests` is taken
CLAIMED = 2  # how many of the node's groups some thread has claimed
OPEN = 8  # This counts up, and is odd while helper threads may join in.
BUSY = 16  # how many helpers are making groups
AWAKE = 24  # Helper threads are running.
RETIRED = 25  # Helper threads are asked to return.
SHARED_WORDS = 32

# These are the counters of the group that one thread is making.
BUCKET = np.dtype(
    [
        # See `bucket.py`.
        ("count", np.int64),  # the number of candidates
        ("shift", np.int64),  # Their hash table has 2^(64 - shift) cells.
        ("wanted", np.int64),  # how much room a kernel needs, when it returns for more
        ("kept", np.int64),  # how many candidates `Scratch.order` lists
        ("is_reduced", np.int64),  # The join has sorted and reduced them already.
        # See `basis.py`.
        ("movable", np.int64),  # It has a 1 in the four-bit field of each movable slot.
        ("by_level", np.int64),
        ("rank", np.int64),  # the number of vectors in the basis
        ("matrix_used", np.int64),  # the number of words that they take
        # See `journal.py`.
        ("recorded", np.int64),  # the number of events
        ("is_swapped", np.int64),  # The join has exchanged its left and right groups.
        ("is_seeking", np.int64),  # Only the events of the partition `sought` are recorded.
        ("sought", np.uint64),
    ]
)

# This is how a kernel writes down an `Event`.
JOURNAL_ENTRY = np.dtype(
    [
        ("partition", np.uint64),
        ("what", np.int64),
        ("cost", np.int64),
        ("left", np.int64),
        ("right", np.int64),
    ]
)

# The rules are the options, in a form that kernels can read.
RULES = np.dtype(
    [
        ("reduction", np.int64),  # a `Reduction`
        ("join", np.int64),  # a `Join`
        ("refinement", np.int64),
        ("detects_cycles", np.int64),
        ("helpers", np.int64),  # the number of helper threads
        ("worth_waking", np.int64),  # A node with more work than this wakes the helpers.
        ("worth_sharing", np.int64),  # One with more than this is shared with those awake.
    ]
)

# A join keeps a note on each row of its two groups. Each join in `joins.py` says what it keeps in
# `bound`, `cost`, `next` and `heap`.
NOTE = np.dtype(
    [
        ("bound", np.uint64),
        ("cost", np.int64),
        ("connections", np.int32),  # the row's number of vertices less its number of blocks
        ("alone", np.int32),  # the vertices with no edges left that are alone in the row
        ("next", np.int32),
        ("heap", np.int32),
    ]
)


class Status(IntEnum):
    """A status says why a kernel returned. Python supplies what it needs, and calls it again."""

    FINE = 0
    STOPPED = 1
    NEEDS_ROWS = 2
    NEEDS_FORESTS = 3
    NEEDS_CANDIDATES = 4
    NEEDS_MATRIX = 5
    NEEDS_POOL = 6
    NEEDS_HELP = 7


class Reduction(IntEnum):
    """These are the values of the option `table-reduction`."""

    NONE = 0
    ALWAYS = 1
    LARGE = 2
    BY_LEVEL = 3


class Join(IntEnum):
    """These are the values of the option `join`."""

    PLAIN = 0
    LATTICE = 1
    BOUNDED = 2
    SORTED = 3


class Store(NamedTuple):
    """The store is the stack of tables, which all threads share.

    The table at a level has the groups from `table_starts[level]` up to `table_starts[level + 1]`.
    """

    state: Record  # a STATE
    shared: Array  # the words by which threads work together
    table_starts: Array
    groups: Array
    rows: Array
    forests: Array  # (entries, 2); see `forests.py`
    group_of: Array  # It finds a group by its used slots while a node is planned, or is NO_GROUP.
    pairs_of: Array  # by used slots, the pairs merged for the latest group that had them


class Scratch(NamedTuple):
    """A scratch is one thread's room to make a group, whose rows are `candidates[order[:kept]]`."""

    bucket: Record  # a BUCKET
    tally: Array  # the figures of this group
    total: Array  # the figures of finished groups that are not yet added to their node's
    candidates: Array
    order: Array
    cells: Array  # a hash table of the candidates, and later the second buffer of the sort
    notes: Array
    spare_words: Array  # The sort keeps its counters here, and the basis its short lists.
    matrix: Array  # the vectors of the basis, one after another
    pivots: Array  # for each column, where the vector that ends in it starts
    journal: Array  # It is empty unless a group is being explained.
    stop_flag: Array  # Python raises this to stop the kernel.


def new_record(dtype: np.dtype[Any]) -> Record:
    """Return one record of zeros, whose fields are attributes."""
    return np.zeros(1, dtype).view(np.recarray)[0]
