"""Steps through the terminal DP's subsets, and charts the states that survive."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSlider

from explorer.documents.document import Document
from explorer.look.theme import COST_LEVELS, theme_of
from explorer.model.overlay import Overlay
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.options import OptionBox
from explorer.panels.parts import OverlayPanel, button, caption, clear_plot, column, new_plot, row
from explorer.problems.steiner import subsets
from explorer.text.wording import count, listed
from explorer.worker.service import Service
from solver.graph.weights import format_number
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.terminaldp.view import SubsetView

_INTRODUCTION = (
    "The terminal DP finds the cheapest tree on each subset of the terminals and one more vertex. "
    "Choose the engine terminals above to step through it."
)
_NO_SUBSETS = (
    "No subset was needed: the bounds met, or there is one terminal. "
    "Switch off bound pruning and the reductions to see some."
)
_BAR_LEVEL = 7  # on the ramp of costs
_TICKS = 8  # about so many are labelled


class SubsetsPanel(OverlayPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(selection)
        self._session = session
        self._is_asking = False
        self.engine = OptionBox(session, OPTIONS["engine"])
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip("The subsets that survive, in order of size")
        self.slider.valueChanged.connect(self.invalidate)
        self.back = button("Back", "The previous subset", lambda: self._move(-1))
        self.next = button("Next", "The next subset", lambda: self._move(1))
        self.caption = caption()
        self.plot = new_plot("States", "The states that survive, by the size of their subset")
        controls = row(self.engine, self.back, self.next, self.slider, stretch=(0, 0, 0, 1))
        self.setLayout(column(controls, row(self.caption, self.plot, stretch=(1, 1))))
        session.activity_changed.connect(self._stop_waiting)
        for signal in (session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)

    def _stop_waiting(self) -> None:
        """New work makes the client drop the answer to any question that is still open."""
        self._is_asking = False

    def _move(self, steps: int) -> None:
        self.slider.setValue(self.slider.value() + steps)

    def refresh(self) -> None:
        session = self._session
        counts = subsets.counts_in(session.result) if session.has_tables else None
        total = sum(counts.subsets) if counts is not None else 0
        self.slider.setRange(0, max(total - 1, 0))
        number = self.slider.value()
        self.back.setEnabled(number > 0)
        self.next.setEnabled(number + 1 < total)
        self.plot.setVisible(total > 0)
        if counts is None or not total or not session.is_plan_current:
            self.show_overlay(None)
            self.caption.setText(_INTRODUCTION if counts is None else _NO_SUBSETS)
            return
        self._chart(counts.states)
        if session.activity is None and not self._is_asking:
            self._is_asking = True
            receive = partial(self._receive, number, total)
            session.client.call(Service.ask_other_engine, subsets.view_of, number, then=receive)

    def _chart(self, states: list[int]) -> None:
        clear_plot(self.plot, "terminals in the subset", "states")
        bars = pg.BarGraphItem(
            x=np.arange(1, len(states) + 1),
            height=states,
            width=0.8,
            brush=theme_of(self).cost(_BAR_LEVEL),
            pen=pg.mkPen(None),
        )
        self.plot.addItem(bars)
        spacing = max(len(states) // _TICKS, 1)
        self.plot.getAxis("bottom").setTickSpacing(spacing, spacing)

    def _receive(self, number: int, total: int, reply: SubsetView | Exception) -> None:
        self._is_asking = False
        plan = self._session.plan
        if number != self.slider.value():
            self.invalidate()
        elif isinstance(reply, SubsetView) and plan is not None:
            self.show_overlay(_overlay_of(plan.document, reply))
            title = f"Subset {number + 1:,} of {total:,}"
            self.caption.setText(f"{title}: {_caption_of(plan.document, reply)}")


def _overlay_of(document: Document, view: SubsetView) -> Overlay:
    """Colour each vertex that the subset reaches by its cost, and ring the separator."""
    reached = np.flatnonzero(view.costs >= 0)
    costs = view.costs[reached]
    spread = max(int(costs.max() - costs.min()), 1)
    levels = np.rint((costs - costs.min()) / spread * (COST_LEVELS - 1)).astype(int)
    shades = dict(zip(reached.tolist(), levels.tolist(), strict=True))
    separator = [] if view.radius is None else reached[costs <= view.radius].tolist()
    pruned = np.flatnonzero(~view.is_kept).tolist()
    return Overlay(document, separator, ("separator", "pruned"), pruned, shades)


def _caption_of(document: Document, view: SubsetView) -> str:
    def weight(units: int) -> str:
        return format_number(document.graph.weights.number(int(units)))

    costs = view.costs[view.costs >= 0]
    text = (
        f"{listed(map(document.name_of, view.terminals))}. "
        "A vertex's colour is the weight of the cheapest tree on it and them, "
        f"from {weight(costs.min())} to {weight(costs.max())}. "
    )
    if view.radius is not None:
        text += (
            f"The vertices up to {weight(view.radius)} cut off another terminal, "
            "so no dearer state is needed. "
        )
    kept = int(view.is_kept.sum())
    return f"{text}It keeps {count(kept, 'state')}, and prunes {len(view.is_kept) - kept:,}."
