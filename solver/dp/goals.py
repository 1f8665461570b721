"""The three goals of a DP, and the arithmetic that goes with each."""

import operator
from collections.abc import Callable
from typing import NamedTuple

from solver.dp.problem import Value


class Goal(NamedTuple):
    """A goal says how the parts of one solution combine, and how alternatives do."""

    name: str
    combine: Callable[[Value, Value], Value]
    nothing: int  # combining a value with this leaves it as it is
    is_better: Callable[[Value, Value], bool] | None  # None if alternatives add up instead

    @property
    def counts(self) -> bool:
        return self.is_better is None


GOALS = {
    "min": Goal("min", operator.add, 0, operator.lt),
    "max": Goal("max", operator.add, 0, operator.gt),
    "count": Goal("count", operator.mul, 1, None),
}
