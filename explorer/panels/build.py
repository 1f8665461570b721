"""The Build panel, in which the user watches an elimination or clicks an order of their own."""

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QCheckBox, QSlider

from explorer.documents.document import Document
from explorer.model.building import LARGEST_BAG, MOST_VERTICES, Building, Elimination
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import LazyPanel, button, caption, column, row
from explorer.text.wording import count, listed, side_by_side

_MOST_FILL_EDGES = 30  # that a row of the table lists


class BuildPanel(LazyPanel):
    def __init__(self, session: Session, building: Building) -> None:
        super().__init__()
        self._session = session
        self._building = building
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
        """Solve on the user's order, which can then be replayed like any other."""
        self._building.use_own()
        self.own.setChecked(False)

    def _move(self, steps: int) -> None:
        self._building.go_to(len(self._building.steps) + steps)

    def refresh(self) -> None:
        building = self._building
        plan = self._session.plan
        self._enable_controls()
        if plan is None or not building.is_possible:
            self._show_only(
                f"This needs an unreduced graph of up to {MOST_VERTICES:,} vertices, "
                f"with bags of up to {LARGEST_BAG}."
            )
            return
        document = plan.document
        if not document.graph.vertex_count:
            self._show_only("There is nothing to eliminate yet. Press Edit, and draw a graph.")
            return

        steps = building.steps
        self.slider.setRange(0, document.graph.vertex_count)
        self.slider.setValue(len(steps))
        latest_first = np.arange(len(steps))[::-1]
        self.table.show_columns(_columns_of(steps, document), latest_first)
        method = self._session.name_of_decomposition(plan.options["decomposition"])
        so_far = "" if building.is_finished else " so far"
        self.caption.setText(
            f"{self._latest_step_text(document)} Width{so_far}: {building.width}, "
            f"against {plan.original.largest_bag - 1} for {method}."
        )

    def _enable_controls(self) -> None:
        building = self._building
        is_watching = building.is_possible and not building.is_own
        is_choosing = building.is_possible and building.is_own
        self.back.setEnabled(building.is_possible and bool(building.steps))
        self.next.setEnabled(is_watching and not building.is_finished)
        self.finish.setEnabled(is_choosing and not building.is_finished)
        self.use.setEnabled(is_choosing and building.is_finished)
        self.slider.setEnabled(is_watching)

    def _show_only(self, text: str) -> None:
        self.caption.setText(text)
        self.table.show_columns([])

    def _latest_step_text(self, document: Document) -> str:
        """Say what the latest elimination did, or else how to make the first."""
        building = self._building
        if not building.steps and building.is_own:
            return "Click the vertices in the graph, in any order."
        if not building.steps:
            return "Press Next to eliminate the first vertex."
        vertex, neighbours, fill = building.steps[-1]
        others = listed(map(document.name_of, sorted(neighbours))) or "nothing else"
        return (
            f"{document.name_of(vertex)} goes, in a bag with {others}; "
            f"making those a clique takes {count(len(fill), 'fill edge')}."
        )


def _columns_of(steps: list[Elimination], document: Document) -> list[Column]:
    """Make the table, which has a row for each vertex that is eliminated."""
    name = document.name_of
    bags = [sorted({step.vertex, *step.neighbours}) for step in steps]
    sizes = np.array([len(bag) for bag in bags])
    fill_texts = [
        " ".join(f"{name(u)}–{name(v)}" for u, v in step.fill[:_MOST_FILL_EDGES]) for step in steps
    ]
    return [
        Column("order", "When it went", np.arange(1, len(steps) + 1), str),
        Column("vertex", "The vertex eliminated", [name(step.vertex) for step in steps]),
        Column("size", "Of its bag", sizes, str, bar="size"),
        Column("bag", "It and its neighbours", [side_by_side(map(name, bag)) for bag in bags]),
        Column("fill edges", "Added between its neighbours", fill_texts),
    ]
