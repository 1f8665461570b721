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
from explorer.text.wording import duration, short, size

MEASURES = {
    "pairs": "The pairs of rows that each join merged",
    "rows": "The size of each table",
    "time": "The time that each node took",
    "memory": "The size of all the tables that are held while a node runs",
    "predicted": "The pairs that the joincost predicts for each join",
    "as root": "Each bag's cost as the root, relative to the best",
    "vs baseline": "Each bag's gain or loss in pairs against the run that is pinned in Runs",
}


class Shades(NamedTuple):
    """For each item a value, its level on the ramp or NO_LEVEL, and its share of the largest."""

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
        """A log scale. Zero and NaN have no level."""
        size = np.nan_to_num(np.abs(values))
        along = np.log(np.maximum(size, self.least) / self.least) / np.log(self.most / self.least)
        if self.ramp == Ramp.CHANGE:
            along = 0.5 + np.sign(np.nan_to_num(values)) * (0.08 + 0.42 * along)
        levels = np.rint(np.clip(along, 0, 1) * (COST_LEVELS - 1)).astype(np.int64)
        return Shades(values, np.where(size > 0, levels, NO_LEVEL), size / self.most)


class Colouring(NamedTuple):
    scale: Scale
    nodes: Shades
    bags: Shades
    node_scale: Scale  # differs from `scale` where that is about bags alone
    is_of_joins: bool


def node_colouring(measure: str, plan: Plan, result: Result | None) -> tuple[Scale, Floats]:
    """With nothing measured, every measure gives way to the prediction."""
    text: Callable[[float], str]
    result = None if result and result.subsets is not None else result  # the bag DP did not run
    if result is None or measure == "predicted":
        label, values, text = "predicted pairs", plan.joincosts, short
    elif measure == "memory":
        label, values, text = measure, bytes_held(plan.nice, result), size
    elif measure == "time":
        label, values, text = measure, result.figures.nanoseconds / 1e9, duration
    else:
        label = "rows" if measure == "rows" else "pairs"
        values, text = result.figures[label].astype(np.float64), short
    least = float(values[values > 0].min(initial=np.inf)) if measure in ("time", "memory") else 1.0
    least = least if result is not None and least < np.inf else 1.0
    return Scale(label, least, max(float(values.max()), 2 * least), text), values


class Shading(QObject):
    changed = Signal()

    def __init__(self, session: Session, runs: Runs, experiments: Experiments) -> None:
        super().__init__(session)
        self._session, self._runs, self._experiments = session, runs, experiments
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
        scale, by_bag = node_scale, np.zeros(len(plan.nice.top_node))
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
        costs, label = plan.shape.joincosts.by_root, "as root, predicted"
        if measured := self._experiments.roots:
            pairs = np.array([totals.pairs for totals in measured.values()])
            # The other roots keep their prediction, scaled to agree with what was measured.
            costs = costs * np.median(np.maximum(pairs, 1) / np.maximum(costs[list(measured)], 1))
            costs[list(measured)] = pairs
            label = "as root, measured" if len(pairs) == len(costs) else "as root, part measured"
        relative = np.maximum(costs, 1) / max(np.nanmin(costs), 1)
        most = max(float(np.nanmax(relative)), 1.01)
        return Scale(label, 1, most, lambda factor: f"×{short(factor)}"), relative

    def _against_baseline(self, nothing: Floats) -> tuple[Scale, Floats]:
        gains = self._runs.gains(self._runs.current)
        if gains is None:
            why = (
                "no baseline is pinned" if self._runs.baseline is None else "not comparable by bag"
            )
            return Scale(why, 1, 2, short, Ramp.NONE), nothing
        pairs = gains[:, 0].astype(np.float64)
        most = max(float(np.abs(pairs).max()), 2)
        return Scale("pairs", 1, most, lambda n: "+−"[n < 0] + short(abs(n)), Ramp.CHANGE), pairs
