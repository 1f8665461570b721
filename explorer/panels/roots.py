"""Every bag as the root: predicted at once, and measured on demand."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QSizePolicy, QSplitter

from explorer.documents.past_runs import Totals
from explorer.look.labels import plain_label
from explorer.look.theme import theme_of
from explorer.messages.solving import Plan
from explorer.model.experiments import ROOTS, Experiments
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import (
    ExperimentButton,
    LazyPanel,
    clear_plot,
    column,
    csv_button,
    holding,
    new_plot,
    row,
)
from explorer.text.wording import count, duration, figure, ratio, short

_MOST_DOTS = 2000
_DOT_SIZE = 6
_ROOT_DOT_SIZE = 11


class RootsPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection, experiments: Experiments) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._experiments = experiments
        self.summary = plain_label(wrap=True)
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.table = FigureTable("Roots", sort=0, descending=False)
        self.table.setToolTip("Point at a root to preview it; double-click to choose it")
        self.plot = new_plot(
            "Predicted against measured", "Each dot is a root; click one to choose it"
        )
        self.measure_button = ExperimentButton(
            session,
            experiments,
            ROOTS,
            "Measure all roots",
            "Solve once from every bag, in the background",
            experiments.measure_roots,
        )
        halves = QSplitter()
        halves.addWidget(self.table)
        halves.addWidget(holding(column(self.plot, stretch=(1,))))
        halves.setSizes([5800, 4200])
        self.setLayout(
            column(
                row(self.summary, self.measure_button, csv_button(session, lambda: self.table)),
                halves,
            )
        )
        self.table.pointed.connect(selection.preview_root)
        self.table.picked.connect(selection.preview_root)
        self.table.opened.connect(session.choose_root)
        selection.preview_changed.connect(self._summarise)
        session.plan_changed.connect(self.invalidate)
        session.activity_changed.connect(self._allow_measuring)
        experiments.changed.connect(self._allow_measuring)
        experiments.changed.connect(self.invalidate)

    def _allow_measuring(self) -> None:
        if self._session.plan is not None and self._session.plan.obstacle is not None:
            self.measure_button.setEnabled(False)

    def refresh(self) -> None:
        plan = self._session.plan
        self._summarise()
        if plan is None:
            self.table.show_columns([])
            return
        nice = plan.nice
        joincosts = plan.shape.joincosts
        predicted = joincosts.by_root
        numbers = np.arange(1, len(predicted) + 1)
        ranks = np.empty_like(numbers)
        ranks[np.lexsort((joincosts.rows_by_root, predicted))] = numbers
        pairs = np.full(len(predicted), np.nan)
        seconds = np.full(len(predicted), np.nan)
        for bag, totals in self._experiments.roots.items():
            pairs[bag] = totals.pairs
            seconds[bag] = totals.seconds

        self.table.show_columns(
            [
                Column("rank", "By predicted pairs", ranks, figure),
                Column("bag", "The root's number", numbers, str),
                Column("size", "Its vertices", nice.size[nice.top_node], str),
                Column("predicted", "The joincost", np.round(predicted)),
                _against_least("vs best", "The joincost over the least", predicted),
                Column("measured", "The pairs really merged", pairs),
                _against_least("vs best measured", "Over the least measured", pairs),
                Column("time", "The DP's time", seconds, duration),
            ]
        )
        self.table.select(nice.root, reveal=False)
        self._draw_plot(predicted, pairs, ranks, nice.root)

    def _draw_plot(self, predicted: Any, pairs: Any, ranks: Any, root: int) -> None:
        """Plot the measured roots. Until there are some, plot the predictions by rank."""
        theme = theme_of(self)
        bags = np.flatnonzero(~np.isnan(pairs))
        if len(bags):
            clear_plot(self.plot, "predicted pairs", "measured pairs")
            points = np.column_stack([predicted, pairs])
        else:
            clear_plot(self.plot, "rank", "predicted pairs")
            points = np.column_stack([ranks, predicted])
            stride = 1 + len(ranks) // _MOST_DOTS
            bags = np.flatnonzero((ranks - 1) % stride == 0)
        self._add_dots(points, bags, theme.cost_ramp[1], _DOT_SIZE)
        if not np.isnan(points[root]).any():
            self._add_dots(points, [root], theme.selected, _ROOT_DOT_SIZE)

    def _add_dots(self, points: Any, bags: Any, colour: QColor, size: int) -> None:
        x, y = points[bags].T
        dots = pg.ScatterPlotItem(
            x, y, data=bags, size=size, brush=colour, pen=pg.mkPen(None), hoverable=True, tip=None
        )
        dots.sigHovered.connect(self._preview_dot)
        dots.sigClicked.connect(self._choose_dot)
        self.plot.addItem(dots)

    def _preview_dot(self, dots: object, under_pointer: Any, event: object) -> None:
        bag = int(under_pointer[0].data()) if len(under_pointer) else None
        self._selection.preview_root(bag)

    def _choose_dot(self, dots: object, under_pointer: Any, event: object) -> None:
        self._session.choose_root(int(under_pointer[0].data()))

    def _summarise(self) -> None:
        plan = self._session.plan
        self.summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        if plan is None or not self.isVisible():
            return
        bag = self._selection.previewed
        measured = self._experiments.roots
        if bag is not None and bag != plan.nice.root:
            self.summary.setText(_about_another_root(plan, bag, measured))
        else:
            self.summary.setText(_about_the_root(plan, measured))


def _against_least(title: str, about: str, values: Any) -> Column:
    least = max(np.nanmin(values, initial=np.inf), 1)
    return Column(title, about, np.maximum(values, 1) / least, "×{:.3g}".format, "size")


def _about_another_root(plan: Plan, bag: int, measured: dict[int, Totals]) -> str:
    costs = plan.shape.joincosts.by_root
    root = plan.nice.root
    turned = len(plan.bag_layout.path_up(bag)) - 1
    text = (
        f"Bag {bag + 1} as the root would turn {count(turned, 'link')} round, and predicts "
        f"{short(costs[bag])} pairs ({ratio(costs[root], costs[bag])})."
    )
    if bag in measured and root in measured:
        pairs = measured[bag].pairs
        text += f" Measured: {short(pairs)} ({ratio(measured[root].pairs, pairs)})."
    return text


def _about_the_root(plan: Plan, measured: dict[int, Totals]) -> str:
    costs = plan.shape.joincosts.by_root
    root = plan.nice.root
    best = plan.shape.joincosts.best_root
    text = f"The root, bag {root + 1}, predicts {short(costs[root])} pairs. "
    if costs[best] < costs[root]:
        gain = ratio(costs[root], costs[best])
        text += f"The best, bag {best + 1}, predicts {short(costs[best])} ({gain})."
    else:
        text += f"None predicts fewer; the worst predicts {short(costs.max())}."
    if measured:
        fewest = min(measured, key=lambda bag: measured[bag].pairs)
        text += (
            f" Of {figure(len(measured))} measured, bag {fewest + 1} merges the fewest: "
            f"{short(measured[fewest].pairs)}."
        )
    return text
