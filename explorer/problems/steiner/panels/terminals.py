"""Choosing terminals, which the window asks for when a file names none."""

import random

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from explorer.model import edits
from explorer.model.session import Session
from explorer.panels.notice import Notice
from explorer.panels.numbers_dialog import NumbersDialog
from explorer.problems.steiner.edits import set_terminals, toggle_terminal
from explorer.text.wording import count
from explorer.views.graph import GraphView


class TerminalChooser(QObject):
    def __init__(self, session: Session, view: GraphView, notice: Notice) -> None:
        super().__init__(view)
        self._session, self._view, self._notice = session, view, notice
        self._is_picking, self._pressed = False, QPointF()
        session.opened.connect(self._ask_if_needed)
        notice.close_button.clicked.connect(self._finish)
        view.installEventFilter(self)

    def _ask_if_needed(self) -> None:
        self._finish()
        if self._session.document and self._session.document.instance.lacks_terminals:
            choices = {"Click some": self.pick, "Draw at random…": self.ask_for_share}
            self._notice.offer("This file names no terminals.", choices)

    def pick(self) -> None:
        assert self._session.document is not None
        self._is_picking = True
        chosen = count(len(self._session.document.graph.terminals), "terminal")
        message = f"Click a vertex to make it a terminal, or to take that back: {chosen} so far."
        self._notice.offer(message, {"Done": self._finish})

    def _finish(self) -> None:
        self._is_picking = False

    def ask_for_share(self) -> None:
        fields = {"percent of the vertices": (20, 1, 100), "seed": (1, 0, 999_999)}
        dialog = NumbersDialog(self._view.window(), "Random terminals", {"": fields})
        dialog.chosen.connect(lambda _, values: self._draw(*values.values()))
        dialog.open()

    def _draw(self, percent: int, seed: int) -> None:
        """From the largest component, so that a tree exists."""
        document = self._session.document
        assert document is not None
        pool = edits.largest_component(document.graph)
        wanted = min(max(round(document.graph.vertex_count * percent / 100), 2), len(pool))
        is_terminal = np.zeros(document.graph.vertex_count, np.bool_)
        is_terminal[random.Random(seed).sample(pool, wanted)] = True
        self._session.edit(set_terminals(document, is_terminal), "random terminals")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        is_click = isinstance(event, QMouseEvent) and event.button() == Qt.MouseButton.LeftButton
        if not (self._is_picking and self._notice.isVisible() and is_click):
            return False
        assert isinstance(event, QMouseEvent) and self._session.document is not None
        vertex = self._view.item_at(event.position())
        if event.type() != QEvent.Type.MouseButtonRelease:
            self._pressed = event.position()
            return vertex is not None
        moved = (event.position() - self._pressed).manhattanLength()
        is_own = self._view.points is self._session.document.positions
        if vertex is None or not is_own or moved >= QApplication.startDragDistance():
            return False
        self._session.edit(toggle_terminal(self._session.document, vertex), "terminal")
        self.pick()
        return True
