"""Choosing terminals, which the window asks for when a graph has none."""

import random
from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QApplication

from explorer.documents.edits import largest_component
from explorer.model.session import Session
from explorer.panels.notice import Notice
from explorer.panels.numbers_dialog import NumbersDialog
from explorer.problems.steiner import edits
from explorer.text.wording import count
from explorer.views.graph import GraphView
from solver.problems.registry import BUILT_IN
from solver.problems.steiner.driver import SteinerDriver

_CLICK = "Click some"
_DONE = "Done"
_FEWEST_DRAWN = 2
# Each field has its first value, its least and its greatest.
_FIELDS = {"percent of the vertices": (20, 1, 100), "seed": (1, 0, 999_999)}


class TerminalChooser(QObject):
    def __init__(
        self, session: Session, view: GraphView, notice: Notice, show_own_graph: Callable[[], None]
    ) -> None:
        super().__init__(view)
        self._session = session
        self._view = view
        self._notice = notice
        self._show_own_graph = show_own_graph
        self._pressed_at = QPointF()
        self._done_button: QObject | None = None
        session.opened.connect(self._ask_after_opening)
        session.problem_changed.connect(self._ask_after_switching)
        view.installEventFilter(self)

    @property
    def _is_picking(self) -> bool:
        """Clicks choose terminals for as long as the notice that says so is on show."""
        on_show = self._notice.choices.get(_DONE)
        return on_show is not None and on_show is self._done_button

    def _ask_after_opening(self) -> None:
        """A file that lists no terminals on purpose, or a new graph, is left as it is."""
        document = self._session.document
        self._ask_if(document is not None and document.instance.lacks_terminals)

    def _ask_after_switching(self) -> None:
        document = self._session.document
        has_vertices = document is not None and document.graph.vertex_count > 0
        self._ask_if(has_vertices and document is not None and not len(document.graph.terminals))

    def _ask_if(self, lacks_terminals: bool) -> None:
        if self._is_picking or _CLICK in self._notice.choices:
            self._notice.take_back_message()  # the question was about another graph or problem
        if not lacks_terminals or not isinstance(self._session.problem, SteinerDriver):
            return
        choices = {
            _CLICK: self.pick,
            "Draw at random…": self.ask_for_share,
            "Solve independent set instead": self._switch_problem,
        }
        self._notice.offer("This file names no terminals, which a Steiner tree needs.", choices)

    def _switch_problem(self) -> None:
        self._session.choose_problem(BUILT_IN["independent-set"])

    def pick(self) -> None:
        """Let clicks on the graph choose terminals."""
        self._show_own_graph()
        self._say_how_to_pick()

    def _say_how_to_pick(self) -> None:
        assert self._session.document is not None
        chosen = count(len(self._session.document.graph.terminals), "terminal")
        message = f"Click a vertex to make it a terminal, or to take that back: {chosen} so far."
        self._notice.offer(message, {_DONE: self._notice.dismiss})
        self._done_button = self._notice.choices[_DONE]

    def ask_for_share(self) -> None:
        dialog = NumbersDialog(self._view.window(), "Random terminals", {"": _FIELDS})
        dialog.chosen.connect(lambda _, values: self._draw(*values.values()))
        dialog.open()

    def _draw(self, percent: int, seed: int) -> None:
        """Draw terminals from the largest component, so that a tree exists."""
        document = self._session.document
        assert document is not None
        vertex_count = document.graph.vertex_count
        pool = largest_component(document.graph)
        wanted = max(round(vertex_count * percent / 100), _FEWEST_DRAWN)
        is_terminal = np.zeros(vertex_count, np.bool_)
        is_terminal[random.Random(seed).sample(pool, min(wanted, len(pool)))] = True
        self._session.edit(edits.set_terminals(document, is_terminal), "random terminals")

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Take a click on a vertex from the view. A drag still pans it."""
        if not isinstance(event, QMouseEvent) or event.button() != Qt.MouseButton.LeftButton:
            return False
        document = self._session.document
        if document is None or not self._is_picking:
            return False
        vertex = self._view.item_at(event.position())
        if event.type() != QEvent.Type.MouseButtonRelease:
            self._pressed_at = event.position()
            return vertex is not None
        moved = (event.position() - self._pressed_at).manhattanLength()
        shows_own_graph = self._view.points is document.positions
        if vertex is None or not shows_own_graph or moved >= QApplication.startDragDistance():
            return False
        self._session.edit(edits.toggle_terminal(document, vertex), "terminal")
        self._say_how_to_pick()
        return True
