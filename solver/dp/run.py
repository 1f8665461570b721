"""What every run of a DP over a nice decomposition offers, whatever its problem and its engine."""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np

from solver.decomposition.nice import NiceDecomposition

Records = np.recarray[Any, Any]

# Every engine counts these at each node, and may add figures of its own.
COMMON_FIGURES = (
    "rows",  # of the node's table
    "nanoseconds",
    "possible",  # the pairs of rows that a join could merge
    "pairs",  # those that it did
)


class Run(Protocol):
    """A run can be looked at from another thread while it is under way."""

    nice: NiceDecomposition
    figures: Records  # with a record for each node
    bytes_per_row: int

    @property
    def done(self) -> int:
        """The nodes before this one have their figures and their tables."""
        ...


def blank_figures(nodes: int, names: Iterable[str] = COMMON_FIGURES) -> Records:
    """Return a record of zeros for each node."""
    return np.zeros(nodes, [(name, np.int64) for name in names]).view(np.recarray)
