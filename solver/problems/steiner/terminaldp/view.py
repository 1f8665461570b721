"""What the window is told of a subset. Does not import numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray


class SubsetView(NamedTuple):
    """How one subset was processed. Costs are in the graph's units, and -1 where not reached."""

    terminals: list[int]
    costs: NDArray[np.int64]
    is_kept: NDArray[np.bool_]
    radius: int | None  # the vertices up to this cost separate the other terminals
