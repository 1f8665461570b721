"""Building a tree decomposition by elimination: watching it, or clicking an order of your own."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QSlider

from explorer.model.building import LARGEST_BAG, MOST_VERTICES, Building
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import LazyPanel, button, caption, column, row
from explorer.text.wording import count, listed


class BuildPanel(LazyPanel):
    def __init__(self, session: Session, building: Building) -> None:
        super().__init__()
        self._session, self._building = session, building
        self.own = QCheckBox("My own order")
        self.own.setToolTip("Click the vertices in the graph to eliminate them")
        self.own.toggled.connect(building.set_own)
        self.back = button("Back", "Put the last vertex back", lambda: self._move(-1))
        self.next = button("Next", "Eliminate the next vertex", lambda: self._move(1))
        self.finish = button("Finish", "Eliminate the rest by min-degree", building.finish_greedily)
        self.use = button("Use it", "Solve on the decomposition of your order", self._use)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setToolTip("How many vertices are eliminated")
        self.slider.actionTriggered.connect(lambda: building.go_to(self.slider.sliderPosition()))
        self.caption = caption()
        self.table = FigureTable("Elimination")
        controls = row(
            self.own,
            self.back,
            self.next,
            self.finish,
            self.use,
            self.slider,
            stretch=(0, 0, 0, 0, 0, 1),
        )
        self.setLayout(column(controls, self.caption, self.table, stretch=(0, 0, 1)))
        building.changed.connect(self.invalidate)

    def showEvent(self, event: QShowEvent) -> None:
        self._building.show(True)
        super().showEvent(event)

    def hideEvent(self, event: QHideEvent) -> None:
        self._building.show(False)

    def _use(self) -> None:
        """The order can then be replayed, like any other."""
        self._building.use_own()
        self.own.setChecked(False)

    def _move(self, steps: int) -> None:
        self._building.go_to(len(self._building.steps) + steps)

    def refresh(self) -> None:
        building, plan, steps = self._building, self._session.plan, self._building.steps
        is_possible, is_own = building.is_possible, building.is_own
        self.back.setEnabled(is_possible and bool(steps))
        self.next.setEnabled(is_possible and not is_own and not building.is_finished)
        self.finish.setEnabled(is_possible and is_own and not building.is_finished)
        self.use.setEnabled(is_possible and is_own and building.is_finished)
        self.slider.setEnabled(is_possible and not is_own)
        if plan is None or not is_possible:
            self.caption.setText(
                f"This needs an unreduced graph of up to {MOST_VERTICES:,} vertices, "
                f"with bags of up to {LARGEST_BAG}."
            )
            self.table.show_columns([])
            return
        if not plan.document.graph.vertex_count:
            self.caption.setText("There is nothing to eliminate yet. Press Edit, and draw a graph.")
            self.table.show_columns([])
            return
        name = plan.document.name_of
        self.slider.setRange(0, plan.document.graph.vertex_count)
        self.slider.setValue(len(steps))
        self.table.show_columns(
            [
                Column("order", "When it went", np.arange(1, len(steps) + 1), str),
                Column("vertex", "The vertex eliminated", [name(step.vertex) for step in steps]),
                Column(
                    "size",
                    "Of its bag",
                    np.array([len(s.neighbours) + 1 for s in steps]),
                    str,
                    "size",
                ),
                Column(
                    "bag",
                    "It and its neighbours",
                    [" ".join(map(name, sorted({s.vertex, *s.neighbours}))) for s in steps],
                ),
                Column(
                    "fill edges",
                    "Added between its neighbours",
                    [" ".join(f"{name(u)}–{name(v)}" for u, v in s.fill[:30]) for s in steps],
                ),
            ],
            np.arange(len(steps))[::-1],
        )
        text = (
            "Click the vertices in the graph, in any order."
            if is_own
            else "Press Next to eliminate the first vertex."
        )
        if steps:
            vertex, neighbours, fill = steps[-1]
            others = listed(map(name, sorted(neighbours))) or "nothing else"
            text = (
                f"{name(vertex)} goes, in a bag with {others}; "
                f"making those a clique takes {count(len(fill), 'fill edge')}."
            )
        method = self._session.name_of_decomposition(plan.options["decomposition"])
        so_far = "" if building.is_finished else " so far"
        self.caption.setText(
            f"{text} Width{so_far}: {building.width}, "
            f"against {plan.original.largest_bag - 1} for {method}."
        )
