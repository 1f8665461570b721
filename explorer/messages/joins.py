"""Where the pairs of one join go, in the terms that the Joins panel shows for any problem."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]

MOST_GROUPS = 200  # that are listed for one join


class Stage(NamedTuple):
    """A stage of a join's funnel leaves so many pairs or rows, and has removed so many."""

    name: str
    left: int
    removed: int = 0


class PairsBySize(NamedTuple):
    """These are a join's pairs for each size of group. The problem says what a size is."""

    label: str
    possible: NDArray[Any]
    merged: NDArray[Any]


class GroupList(NamedTuple):
    """A join pairs rows only within a group. These are its groups with the most pairs."""

    title: str  # of the column of names
    about: str
    names: Sequence[str]
    left: Counts
    right: Counts
    pairs: Counts
    rows: Counts
    starts: Counts  # (groups, 3): a row of the group in each child and in the join, or -1
    by_size: PairsBySize | None = None
