"""Replays the reductions on the graph, and charts what they did."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from explorer.look.painting import pen
from explorer.look.theme import theme_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.options import OptionBox
from explorer.panels.parts import (
    OverlayPanel,
    button,
    caption,
    clear_plot,
    column,
    holding,
    new_plot,
    row,
)
from explorer.problems.steiner import replay
from explorer.text.wording import figure, short
from solver.problems.steiner.network.history import History
from solver.problems.steiner.options import OPTIONS


class ReducePanel(OverlayPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(selection)
        self._session = session
        self.level = OptionBox(session, OPTIONS["reductions"])
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip("How many reductions have been made")
        self.slider.valueChanged.connect(self.invalidate)
        self.back = button("Back", "Take back a reduction", lambda: self._move(-1))
        self.next = button("Next", "Make the next reduction", lambda: self._move(1))
        self.reason, self.summary = caption(), caption()
        self.tests = FigureTable("Tests", sort=1)
        self.plot = new_plot("Bounds", "The best tree known, above the lower bound")
        controls = row(self.level, self.back, self.next, self.slider, stretch=(0, 0, 0, 1))
        charts = holding(row(self.summary, self.tests, self.plot, stretch=(3, 4, 4)))
        self.setLayout(column(controls, self.reason, charts, stretch=(0, 0, 1)))
        session.plan_changed.connect(self._start)

    def _move(self, steps: int) -> None:
        self.slider.setValue(self.slider.value() + steps)

    def _start(self) -> None:
        reduction = self._session.plan and self._session.plan.reduction
        self.slider.setRange(0, len(reduction.history.steps) if reduction else 0)
        self.slider.setValue(0)
        self.invalidate()

    def refresh(self) -> None:
        plan, done, last = self._session.plan, self.slider.value(), self.slider.maximum()
        self.back.setEnabled(done > 0)
        self.next.setEnabled(done < last)
        clear_plot(self.plot, "reductions made", "bounds")
        is_on = plan is not None and plan.reduction is not None and self._session.is_plan_current
        for part in (self.plot, self.tests, self.summary):
            part.setVisible(is_on)
        if not is_on or plan is None or plan.reduction is None:
            self.reason.setText(
                "Reductions shrink the graph and keep its optimum. "
                "Choose a level above to supervisor them."
            )
            self.show_overlay(None)
            return
        history, whole, graph = plan.reduction.history, plan.whole.graph, plan.document.graph
        self.show_overlay(replay.overlay_after(plan.whole, history, done))
        if done < last:
            self.reason.setText(
                f"{done + 1:,} of {last:,}: {replay.reason(plan.whole, history, done)}"
            )
        else:
            self.reason.setText("No test applies any more. The decompositions are of this graph.")
        changes = {
            "Vertices": (figure(whole.vertex_count), figure(graph.vertex_count)),
            "Edges": (figure(whole.edge_count), figure(graph.edge_count)),
            "Width": (
                str(plan.unreduced[0]) if plan.unreduced else "over 100",
                str(max(plan.original.largest_bag - 1, 0)),
            ),
            "Joincost": (
                short(plan.unreduced[1]) if plan.unreduced else "vast",
                short(plan.shape.joincost),
            ),
        }
        self.summary.setText("\n".join(f"{name}: {a} → {b}" for name, (a, b) in changes.items()))
        removed = replay.removed_by_test(history)
        self.tests.show_columns(
            [
                Column("test", "The test", list(removed)),
                Column(
                    "edges removed",
                    "Less those that it added",
                    np.array(list(removed.values())),
                    figure,
                    "size",
                ),
            ]
        )
        self._chart(history, 10.0**whole.weights.places, done)

    def _chart(self, history: History, unit: float, done: int) -> None:
        """What is fixed is a lower bound too, from the first step on."""
        theme, bounds = theme_of(self), np.array(history.bounds, float).reshape(-1, 3)
        fixed, last = history.edges[history.edges["is_contracted"]], len(history.steps)
        lower = np.bincount(fixed["died"], fixed["units"], last + 1).cumsum()
        np.maximum.at(lower, bounds[:, 0].astype(int), bounds[:, 1])
        lower, upper = np.maximum.accumulate(lower) / unit, bounds[:, 2] / unit
        self.plot.addLegend(offset=(-5, -5), verSpacing=-6).setLabelTextColor(theme.ink)
        self.plot.plot(
            bounds[:, 0],
            upper,
            pen=pen(theme.optimum, 0),
            symbol="o",
            symbolSize=6,
            symbolBrush=theme.optimum,
            symbolPen=None,
            name="best tree",
        )
        self.plot.plot(np.arange(last + 1), lower, pen=pen(theme.selected, 0), name="lower bound")
        self.plot.addLine(x=done, pen=pen(theme.muted, 0))
        self.plot.setXRange(0, max(last, 1))
        least, most = lower[last // 3], upper.max(initial=lower[-1])  # the start is far below
        self.plot.setYRange(least - 0.1 * (most - least), 1.001 * most)
