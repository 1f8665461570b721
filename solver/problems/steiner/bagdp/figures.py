"""What is counted at each node."""

from enum import IntEnum
from typing import Any

import numpy as np

from solver.dp.run import Records


class Figure(IntEnum):
    ROWS = 0
    NANOSECONDS = 1
    POSSIBLE = 2  # the pairs of rows that a join could merge: PAIRS and all that were skipped
    PAIRS = 3
    # Pairs that were skipped without being merged:
    SKIPPED_CYCLE = 4
    SKIPPED_LAST_BAG = 5
    SKIPPED_LAST_JOIN = 6
    SKIPPED_BOUND = 7  # by the lattice, bounded or sorted join
    # Candidate rows that were dropped:
    STRANDED = 8  # the forgotten vertex was alone in its block
    DUPLICATE = 9  # another row has the same partition and is no dearer
    DEPENDENT = 10  # by table reduction
    REFINED = 11  # a row that is no dearer connects all that this one does
    CYCLIC = 12
    LAST_BAG = 13  # a vertex with no edges left was alone
    CONSTRAINED = 14
    INFEASIBLE = 15


FIGURE_COUNT = len(Figure)
FIGURES = np.dtype([(figure.name.lower(), np.int64) for figure in Figure])


def blank_figures(nodes: int) -> Records:
    return np.zeros(nodes, FIGURES).view(np.recarray)


def as_matrix(figures: Records) -> np.ndarray[Any, Any]:
    """The same memory as (nodes, figures)."""
    return np.asarray(figures).view(np.int64).reshape(-1, FIGURE_COUNT)
