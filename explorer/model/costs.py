"""What each node of the nice decomposition cost, by each measure."""

import numpy as np
from numpy.typing import NDArray

from explorer.messages.solving import Result
from explorer.model.session import Session
from solver.decomposition.nice import NiceDecomposition

Floats = NDArray[np.float64]


def join_pairs(session: Session) -> Floats | None:
    """Measured if the run got to its end, and otherwise predicted."""
    if session.result is not None and session.result.solution and session.result.subsets is None:
        return session.result.figures.pairs.astype(np.float64)
    return session.plan.joincosts if session.plan else None


def rows_in(nice: NiceDecomposition, result: Result) -> NDArray[np.int64]:
    """The rows of each node's children."""
    return np.bincount(nice.parents()[:-1], result.figures.rows[:-1], len(nice)).astype(np.int64)


def bytes_held(nice: NiceDecomposition, result: Result) -> Floats:
    """The size of a node's table, its children's, and all that wait for a join meanwhile."""
    taken = rows_in(nice, result)
    held = (np.cumsum(result.figures.rows - taken) + taken) * float(result.bytes_per_row)
    held[result.done :] = 0
    return held


def over_subtrees(nice: NiceDecomposition, values: NDArray[np.int64]) -> NDArray[np.int64]:
    totals = np.r_[0, np.cumsum(values)]
    return totals[1:] - totals[nice.first]
