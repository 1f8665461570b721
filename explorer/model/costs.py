"""The cost by which joins are coloured: measured if the run got to its end, otherwise predicted."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.model.session import Session


class Costs(NamedTuple):
    values: NDArray[np.float64]  # for each nice node
    label: str


def node_costs(session: Session) -> Costs | None:
    if session.plan is None:
        return None
    if session.result is not None and session.result.solution is not None:
        return Costs(session.result.figures.pairs.astype(np.float64), "pairs")
    return Costs(session.plan.joincosts, "predicted pairs")
