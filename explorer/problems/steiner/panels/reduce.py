"""Replays the reductions on the graph, and charts what they did."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from explorer.look.painting import pen
from explorer.look.theme import theme_of
from explorer.messages.solving import Plan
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
from explorer.problems.steiner.panels import replay
from explorer.text.wording import figure, short
from solver.problems.steiner.network.history import History
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.reductions.reduction import SteinerReduction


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
        self.reason = caption()
        self.summary = caption()
        self.tests = FigureTable("Tests", sort=1)
        self.plot = new_plot("Bounds", "The best tree known, above the lower bound")
        controls = row(self.level, self.back, self.next, self.slider, stretch=(0, 0, 0, 1))
        charts = holding(row(self.summary, self.tests, self.plot, stretch=(3, 4, 4)))
        self.setLayout(column(controls, self.reason, charts, stretch=(0, 0, 1)))
        session.plan_changed.connect(self._start)

    def _move(self, steps: int) -> None:
        self.slider.setValue(self.slider.value() + steps)

    @property
    def _history(self) -> History | None:
        plan = self._session.plan
        if plan is not None and isinstance(plan.reduction, SteinerReduction):
            return plan.reduction.history
        return None

    def _start(self) -> None:
        history = self._history
        self.slider.setRange(0, 0 if history is None else len(history.steps))
        self.slider.setValue(0)
        self.invalidate()

    def refresh(self) -> None:
        plan = self._session.plan
        history = self._history if self._session.is_plan_current else None
        done = self.slider.value()
        last = self.slider.maximum()
        self.back.setEnabled(done > 0)
        self.next.setEnabled(done < last)
        clear_plot(self.plot, "reductions made", "bounds")
        for part in (self.plot, self.tests, self.summary):
            part.setVisible(history is not None)
        if plan is None or history is None:
            self.reason.setText(
                "Reductions shrink the graph and keep its optimum. "
                "Choose a level above to watch them."
            )
            self.show_overlay(None)
            return

        self.show_overlay(replay.overlay_after(plan.whole, history, done))
        if done < last:
            reason = replay.reason(plan.whole, history, done)
            self.reason.setText(f"{done + 1:,} of {last:,}: {reason}")
        else:
            self.reason.setText("No test applies any more. The decompositions are of this graph.")
        self.summary.setText(_before_and_after(plan))
        self._list_tests(history)
        self._chart(history, 10.0**plan.whole.graph.weights.places, done)

    def _list_tests(self, history: History) -> None:
        removed = replay.removed_by_test(history)
        counts = np.array(list(removed.values()))
        self.tests.show_columns(
            [
                Column("test", "The test", list(removed)),
                Column("edges removed", "Less those that it added", counts, figure, "size"),
            ]
        )

    def _chart(self, history: History, unit: float, done: int) -> None:
        """Plot the bounds. What is fixed is a lower bound too, from the first step on."""
        theme = theme_of(self)
        last = len(history.steps)
        steps, lower_bounds, upper_bounds = np.array(history.bounds, float).reshape(-1, 3).T
        fixed = history.edges[history.edges["is_contracted"]]
        lower = np.bincount(fixed["died"], fixed["units"], last + 1).cumsum()
        np.maximum.at(lower, steps.astype(int), lower_bounds)
        lower = np.maximum.accumulate(lower) / unit
        upper = upper_bounds / unit

        self.plot.addLegend(offset=(-5, -5), verSpacing=-6).setLabelTextColor(theme.ink)
        self.plot.plot(
            steps,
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
        least = lower[last // 3]  # the first third is far below the rest
        most = upper.max(initial=lower[-1])
        self.plot.setYRange(least - 0.1 * (most - least), 1.001 * most)


def _before_and_after(plan: Plan) -> str:
    """Compare the whole graph with what the reductions leave."""
    whole = plan.whole.graph
    left = plan.document.graph
    width_before = "over 100"
    joincost_before = "vast"
    if plan.unreduced is not None:
        width, joincost = plan.unreduced
        width_before = str(width)
        joincost_before = short(joincost)
    return (
        f"Vertices: {figure(whole.vertex_count)} → {figure(left.vertex_count)}\n"
        f"Edges: {figure(whole.edge_count)} → {figure(left.edge_count)}\n"
        f"Width: {width_before} → {max(plan.original.largest_bag - 1, 0)}\n"
        f"Joincost: {joincost_before} → {short(plan.shape.joincost)}"
    )
