"""The figures are what a run counts at each node: rows, time, and what each rule removed."""

from enum import IntEnum
from typing import Any

import numpy as np

from solver.dp.run import Records


class Figure(IntEnum):
    """A figure's value is its column. The code relies on the order from PAIRS to SKIPPED_BOUND."""

    ROWS = 0  # the rows of the finished table
    NANOSECONDS = 1
    POSSIBLE = 2  # the pairs of rows that a join could merge: PAIRS and all that were skipped
    PAIRS = 3  # the pairs that it did merge

    # These count the pairs that were skipped without being merged.
    SKIPPED_CYCLE = 4  # The two rows would close a cycle.
    SKIPPED_LAST_BAG = 5  # A vertex with no edges left is alone in both.
    SKIPPED_LAST_JOIN = 6  # Too few edges are left to connect their blocks.
    SKIPPED_BOUND = 7  # The lattice, bounded or sorted join saw that they could add nothing.

    # These count the candidate rows that were dropped.
    STRANDED = 8  # The forgotten vertex was alone in its block.
    DUPLICATE = 9  # Another row has the same partition and is no dearer.
    DEPENDENT = 10  # Table reduction found that rows that are no dearer represent it.
    REFINED = 11  # A row that is no dearer connects all that this one does.
    CYCLIC = 12  # Its forest has a cycle.
    LAST_BAG = 13  # A vertex with no edges left was alone.
    CONSTRAINED = 14  # It uses no vertex of a separator that the tree must cross.
    INFEASIBLE = 15  # No Steiner tree uses just these vertices of the bag.


FIGURE_COUNT = len(Figure)
FIGURES = np.dtype([(figure.name.lower(), np.int64) for figure in Figure])


def blank_figures(nodes: int) -> Records:
    """Return a record of zeros for each node, with a field for each figure."""
    return np.zeros(nodes, FIGURES).view(np.recarray)


def as_matrix(figures: Records) -> np.ndarray[Any, Any]:
    """View the same memory as a matrix, with a row for each node and a column for each figure."""
    return np.asarray(figures).view(np.int64).reshape(-1, FIGURE_COUNT)
