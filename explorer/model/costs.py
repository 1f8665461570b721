"""What each node of the nice decomposition cost, by each measure."""

import numpy as np
from numpy.typing import NDArray

from explorer.messages.solving import Result
from explorer.model.session import Session
from solver.decomposition.nice import NiceDecomposition

Floats = NDArray[np.float64]


def join_pairs(session: Session) -> Floats | None:
    """Return each node's pairs: measured if the run got to its end, and otherwise predicted."""
    if session.result is not None and session.result.is_complete:
        return session.result.figures.pairs.astype(np.float64)
    return session.plan.joincosts if session.plan else None


def rows_in(nice: NiceDecomposition, result: Result) -> NDArray[np.int64]:
    """Count the rows of each node's children."""
    parents = nice.parents()[:-1]  # the last node is the root, which has none
    return np.bincount(parents, result.figures.rows[:-1], len(nice)).astype(np.int64)


def bytes_held(nice: NiceDecomposition, result: Result) -> Floats:
    """Add up each node's table, its children's, and all that wait for a join meanwhile."""
    taken = rows_in(nice, result)
    rows_held_after = np.cumsum(result.figures.rows - taken)
    held = (rows_held_after + taken) * float(result.bytes_per_row)
    held[result.done :] = 0
    return held


def over_subtrees(nice: NiceDecomposition, values: NDArray[np.int64]) -> NDArray[np.int64]:
    """Sum the values of each node's subtree, which is the nodes from `first` up to itself."""
    running_totals = np.concatenate([[0], np.cumsum(values)])
    sums: NDArray[np.int64] = running_totals[1:] - running_totals[nice.first]
    return sums
