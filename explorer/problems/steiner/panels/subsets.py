"""Steps through the terminal DP's subsets, and charts the states that survive."""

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
from explorer.text.wording import count, listed
from explorer.worker import row_requests
from solver.graph.weights import format_number
from solver.problems.steiner.options import OPTIONS
from solver.problems.steiner.terminaldp.view import SubsetView


class SubsetsPanel(OverlayPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(selection)
        self._session, self._is_asking = session, False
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
        session.activity_changed.connect(lambda: setattr(self, "_is_asking", False))
        for signal in (session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)

    def _move(self, steps: int) -> None:
        self.slider.setValue(self.slider.value() + steps)

    def refresh(self) -> None:
        session, plan = self._session, self._session.plan
        sizes = session.result.subsets if session.result and session.has_tables else None
        total = sum(subsets for subsets, _ in sizes or ())
        self.slider.setRange(0, max(total - 1, 0))
        wanted = self.slider.value()
        self.back.setEnabled(wanted > 0)
        self.next.setEnabled(wanted + 1 < total)
        self.plot.setVisible(total > 0)
        if not total or plan is None or not session.is_plan_current:
            self.show_overlay(None)
            self.caption.setText(
                "The terminal DP finds the cheapest tree on each "
                "subset of the terminals and one more vertex. "
                "Choose the engine terminals above to step through it."
                if sizes is None
                else (
                    "No subset was needed: the bounds met, or there is one terminal. "
                    "Switch off bound pruning and the reductions to see some."
                )
            )
            return
        clear_plot(self.plot, "terminals in the subset", "states")
        states = [own for _, own in sizes or ()]
        self.plot.addItem(
            pg.BarGraphItem(
                x=np.arange(1, len(states) + 1),
                height=states,
                width=0.8,
                brush=theme_of(self).cost(7),
                pen=pg.mkPen(None),
            )
        )
        self.plot.getAxis("bottom").setTickSpacing(*[max(len(states) // 8, 1)] * 2)

        def receive(reply: SubsetView | Exception) -> None:
            self._is_asking = False
            if wanted != self.slider.value():
                self.invalidate()
            elif isinstance(reply, SubsetView):
                self._show(plan.document, reply, f"Subset {wanted + 1:,} of {total:,}")

        if session.activity is None and not self._is_asking:
            self._is_asking = True
            session.client.call(row_requests.subset, wanted, then=receive)

    def _show(self, document: Document, view: SubsetView, title: str) -> None:
        costs, weights, reached = (
            view.costs,
            document.graph.weights,
            np.flatnonzero(view.costs >= 0),
        )
        least, most = (int(pick(costs[reached])) for pick in (min, max))
        levels = (costs[reached] - least) / max(most - least, 1) * (COST_LEVELS - 1)
        separator = [] if view.radius is None else reached[costs[reached] <= view.radius].tolist()
        pruned = np.flatnonzero(~view.is_kept).tolist()
        shades = dict(zip(reached.tolist(), levels.round().astype(int).tolist(), strict=True))
        self.show_overlay(Overlay(document, separator, ("separator", "pruned"), pruned, shades))
        text = (
            f"{title}: {listed(map(document.name_of, view.terminals))}. "
            f"A vertex's colour is the weight of the cheapest tree on it and them, from "
            f"{format_number(weights.number(least))} to {format_number(weights.number(most))}. "
        )
        if view.radius is not None:
            text += (
                f"The vertices up to {format_number(weights.number(view.radius))} "
                f"cut off another terminal, so no dearer state is needed. "
            )
        self.caption.setText(
            f"{text}It keeps {count(int(view.is_kept.sum()), 'state')}, and prunes {len(pruned):,}."
        )
