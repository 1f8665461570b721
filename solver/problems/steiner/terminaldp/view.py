"""A view is what the window is told about one subset of terminals. This does not import numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class SubsetView(NamedTuple):
    """A view shows how one subset was processed. Its costs are in the graph's own units."""

    terminals: list[int]  # the subset
    costs: NDArray[np.int64]  # of a tree on the subset and each vertex, or -1 if not reached
    is_kept: NDArray[np.bool_]  # for each vertex, whether its state survived the pruning
    radius: int | None  # the vertices up to this cost separate the other terminals
