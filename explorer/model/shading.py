"""The measure by which both trees and the timeline are coloured."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from explorer.look.theme import COST_LEVELS, NO_LEVEL, Ramp
from explorer.messages.solving import Plan, Result
from explorer.model.costs import Floats, bytes_held
from explorer.model.experiments import ROOTS, Experiments
from explorer.model.runs import Runs
from explorer.model.session import Session
from explorer.text.wording import duration, short, signed, size

MEASURES = {
    "pairs": "The pairs of rows that each join merged",
    "rows": "The size of each table",
    "time": "The time that each node took",
    "memory": "The size of all the tables that are held while a node runs",
    "predicted": "The pairs that the joincost predicts for each join",
    "as root": "Each bag's cost as the root, relative to the best",
    "vs baseline": "Each bag's gain or loss in pairs against the run that is pinned in Runs",
}
_LEAST_CHANGE = 0.08  # of the ramp, so that the smallest change stands out from none
_NARROWEST_SCALE = 1.01  # a log scale needs two different ends


class Shades(NamedTuple):
    """Each item has a value, a level on the ramp or NO_LEVEL, and a share of the largest."""

    values: Floats
    levels: NDArray[np.int64]
    shares: Floats


class Scale(NamedTuple):
    label: str
    least: float
    most: float
    text: Callable[[float], str]
    ramp: Ramp = Ramp.COST

    def shades(self, values: Floats) -> Shades:
        """Place values on a log scale. Zero and NaN get no level."""
        sizes = np.nan_to_num(np.abs(values))
        above_least = np.log(np.maximum(sizes, self.least) / self.least)
        along = above_least / np.log(self.most / self.least)
        if self.ramp == Ramp.CHANGE:  # gains and losses go to either side of the middle
            from_middle = _LEAST_CHANGE + (0.5 - _LEAST_CHANGE) * along
            along = 0.5 + np.sign(np.nan_to_num(values)) * from_middle
        levels = np.rint(np.clip(along, 0, 1) * (COST_LEVELS - 1)).astype(np.int64)
        return Shades(values, np.where(sizes > 0, levels, NO_LEVEL), sizes / self.most)


class Colouring(NamedTuple):
    scale: Scale
    nodes: Shades
    bags: Shades
    node_scale: Scale  # differs from `scale` where that is about bags alone
    is_of_joins: bool


def node_colouring(measure: str, plan: Plan, result: Result | None) -> tuple[Scale, Floats]:
    """Return a measure's scale and each node's value. Before a run, that is the prediction."""
    if result is None or result.is_without_tables or measure == "predicted":
        return _count_scale("predicted pairs", plan.joincosts)
    if measure == "memory":
        return _amount_scale(measure, bytes_held(plan.nice, result), size)
    if measure == "time":
        return _amount_scale(measure, result.figures.nanoseconds / 1e9, duration)
    label = "rows" if measure == "rows" else "pairs"
    return _count_scale(label, result.figures[label].astype(np.float64))


def _count_scale(label: str, values: Floats) -> tuple[Scale, Floats]:
    """A scale of counts starts at one."""
    return Scale(label, 1.0, max(float(values.max()), 2.0), short), values


def _amount_scale(label: str, values: Floats, text: Callable[[float], str]) -> tuple[Scale, Floats]:
    """A scale of amounts starts at the least that is not zero."""
    positive = values[values > 0]
    least = float(positive.min()) if len(positive) else 1.0
    return Scale(label, least, max(float(values.max()), 2 * least), text), values


class Shading(QObject):
    changed = Signal()

    def __init__(self, session: Session, runs: Runs, experiments: Experiments) -> None:
        super().__init__(session)
        self._session = session
        self._runs = runs
        self._experiments = experiments
        self.measure = "pairs"
        self._colouring: Colouring | None = None
        session.plan_changed.connect(self._recolour)
        runs.changed.connect(self._recolour)
        experiments.changed.connect(self._follow_experiments)

    def set_measure(self, measure: str) -> None:
        if measure != self.measure:
            self.measure = measure
            self._recolour()

    def _follow_experiments(self, kind: str) -> None:
        if kind == ROOTS and self.measure == "as root":
            self._recolour()

    def _recolour(self) -> None:
        self._colouring = None
        self.changed.emit()

    def colouring(self, plan: Plan) -> Colouring:
        if self._colouring is None or len(self._colouring.nodes.values) != len(plan.nice):
            self._colouring = self._compute(plan)
        return self._colouring

    def _compute(self, plan: Plan) -> Colouring:
        node_scale, values = node_colouring(self.measure, plan, self._session.result)
        scale = node_scale
        by_bag = np.zeros(len(plan.nice.top_node))
        if self.measure == "as root":
            scale, by_bag = self._as_root(plan)
        elif self.measure == "vs baseline":
            scale, by_bag = self._against_baseline(by_bag)
        else:
            np.maximum.at(by_bag, plan.nice.home, values)  # a bag is as dear as its dearest node
        is_of_joins = node_scale.label.endswith("pairs")
        return Colouring(
            scale, node_scale.shades(values), scale.shades(by_bag), node_scale, is_of_joins
        )

    def _as_root(self, plan: Plan) -> tuple[Scale, Floats]:
        """Give each bag its cost as the root, relative to the best root's."""
        costs = plan.shape.joincosts.by_root
        label = "as root, predicted"
        measured = self._experiments.roots
        if measured:
            bags = list(measured)
            pairs = np.array([totals.pairs for totals in measured.values()])
            # The other roots keep their prediction, scaled to agree with what was measured.
            costs = costs * np.median(np.maximum(pairs, 1) / np.maximum(costs[bags], 1))
            costs[bags] = pairs
            label = "as root, measured" if len(pairs) == len(costs) else "as root, part measured"
        relative = np.maximum(costs, 1) / max(np.nanmin(costs), 1)
        most = max(float(np.nanmax(relative)), _NARROWEST_SCALE)
        return Scale(label, 1, most, lambda factor: f"×{short(factor)}"), relative

    def _against_baseline(self, zeros: Floats) -> tuple[Scale, Floats]:
        """Give each bag its gain or loss in pairs, or say why there is none to show."""
        if self._runs.baseline is None:
            return Scale("no baseline is pinned", 1, 2, short, Ramp.NONE), zeros
        gains = self._runs.gains(self._runs.current)
        if gains is None:
            return Scale("not comparable by bag", 1, 2, short, Ramp.NONE), zeros
        pairs = gains[:, 0].astype(np.float64)
        most = max(float(np.abs(pairs).max()), 2)
        return Scale("pairs", 1, most, signed(short), Ramp.CHANGE), pairs
