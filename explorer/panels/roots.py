"""Every bag as the root: predicted at once, and measured on demand."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QSizePolicy, QSplitter

from explorer.look.labels import plain_label
from explorer.look.theme import theme_of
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


class RootsPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection, experiments: Experiments) -> None:
        super().__init__()
        self._session, self._selection, self._experiments = session, selection, experiments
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
        joincosts, nice = plan.shape.joincosts, plan.nice
        predicted, ranks = joincosts.by_root, np.empty(len(joincosts.by_root), dtype=np.int64)
        ranks[np.lexsort((joincosts.rows_by_root, predicted))] = np.arange(1, len(ranks) + 1)
        measured = np.full((len(ranks), 3), np.nan)
        measured[list(self._experiments.roots)] = np.array(
            list(self._experiments.roots.values())
        ).reshape(-1, 3)
        pairs, _, seconds = measured.T

        def relative(values: Any) -> Any:
            return np.maximum(values, 1) / max(np.nanmin(values, initial=np.inf), 1)

        self.table.show_columns(
            [
                Column("rank", "By predicted pairs", ranks, figure),
                Column("bag", "The root's number", np.arange(1, len(ranks) + 1), str),
                Column("size", "Its vertices", nice.size[nice.top_node], str),
                Column("predicted", "The joincost", np.round(predicted)),
                Column(
                    "vs best",
                    "The joincost over the least",
                    relative(predicted),
                    "×{:.3g}".format,
                    "size",
                ),
                Column("measured", "The pairs really merged", pairs),
                Column(
                    "vs best measured",
                    "Over the least measured",
                    relative(pairs),
                    "×{:.3g}".format,
                    "size",
                ),
                Column("time", "The DP's time", seconds, duration),
            ]
        )
        self.table.select(nice.root, reveal=False)
        self._draw_plot(predicted, pairs, ranks, nice.root)

    def _draw_plot(self, predicted: Any, pairs: Any, ranks: Any, root: int) -> None:
        """Until some are measured, the predictions are plotted by rank."""
        theme, bags = theme_of(self), np.flatnonzero(~np.isnan(pairs))
        if len(bags):
            clear_plot(self.plot, "predicted pairs", "measured pairs")
            x, y = predicted, pairs
        else:
            clear_plot(self.plot, "rank", "predicted pairs")
            x, y, bags = (
                ranks,
                predicted,
                np.flatnonzero((ranks - 1) % (1 + len(ranks) // 2000) == 0),
            )
        for shown, colour, size in ((bags, theme.cost_ramp[1], 6), ([root], theme.selected, 11)):
            dots = pg.ScatterPlotItem(
                x[shown],
                y[shown],
                data=shown,
                size=size,
                brush=colour,
                pen=pg.mkPen(None),
                hoverable=True,
                tip=None,
            )
            dots.sigHovered.connect(
                lambda _, under, __: self._selection.preview_root(
                    int(under[0].data()) if len(under) else None
                )
            )
            dots.sigClicked.connect(
                lambda _, under, __: self._session.choose_root(int(under[0].data()))
            )
            if not np.isnan(y[shown]).all():
                self.plot.addItem(dots)

    def _summarise(self) -> None:
        plan, bag, measured = self._session.plan, self._selection.previewed, self._experiments.roots
        self.summary.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        if plan is None or not self.isVisible():
            return
        costs, root = plan.shape.joincosts.by_root, plan.nice.root
        if bag is not None and bag != root:
            turned = len(plan.bag_layout.path_up(bag)) - 1
            text = (
                f"Bag {bag + 1} as the root would turn {count(turned, 'link')} round, and predicts "
                f"{short(costs[bag])} pairs ({ratio(costs[root], costs[bag])})."
            )
            if bag in measured and root in measured:
                pairs = measured[bag].pairs
                text += f" Measured: {short(pairs)} ({ratio(measured[root].pairs, pairs)})."
        else:
            best = plan.shape.joincosts.best_root
            text = f"The root, bag {root + 1}, predicts {short(costs[root])} pairs. "
            if costs[best] < costs[root]:
                text += f"The best, bag {best + 1}, predicts {short(costs[best])} "
                text += f"({ratio(costs[root], costs[best])})."
            else:
                text += f"None predicts fewer; the worst predicts {short(costs.max())}."
            if measured:
                fewest = min(measured, key=lambda bag: measured[bag].pairs)
                text += f" Of {figure(len(measured))} measured, bag {fewest + 1} merges "
                text += f"the fewest: {short(measured[fewest].pairs)}."
        self.summary.setText(text)
