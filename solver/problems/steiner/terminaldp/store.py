"""The surviving subsets and their states. A state is the cheapest tree on a subset and a vertex."""

from typing import Any, NamedTuple

import numpy as np

from solver.runtime.heap import Integers

# It merges the states `left` and `right`. If `right` is negative it extends `left` by the arc
# `~right`, and if `left` is too it is a lone terminal.
STATE = np.dtype(
    [*((name, np.int32) for name in ("vertex", "left", "right", "stamp")), ("cost", np.int64)]
)
# Two disjoint subsets with a vertex in common, and the hash of their union.
PAIR = np.dtype([("hash", np.int64), ("a", np.int32), ("b", np.int32)])
TALLY = np.dtype(
    [(name, np.int64) for name in ("subsets", "stamp", "work", "upper", "radius", "reached")]
)


class Store(NamedTuple):
    """Subsets are in order of size, and those of one size in order of hash."""

    members: Integers  # (subsets, words): a bit for each terminal
    hashes: Integers
    starts: Integers  # of each one's states
    states: Any
    tally: Any
    marks: Integers  # (vertices, 2): a stamp, and a state
