"""Editing the graph in place, with the mouse, the keys and a context menu."""

from collections.abc import Callable
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QMenu

from explorer.documents.document import Document
from explorer.model import edits
from explorer.views.graph import GraphView
from solver.errors import InputError
from solver.graph.weights import format_number


class GraphEditor(QObject):
    """While it is on, it takes the view's clicks. Dragging the background still pans."""

    def __init__(self, view: GraphView) -> None:
        super().__init__(view)
        self._view, self._session, self._selection = view, view.session, view.selection
        self._pressed: tuple[QPointF, int | None] | None = None
        self._has_moved = False
        self._accept: Callable[[str], None] | None = None
        self.field = QLineEdit(view)
        self.field.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.field.hide()
        self.field.editingFinished.connect(self._finish_typing)
        self.field.installEventFilter(self)
        view.installEventFilter(self)
        self._session.document_changed.connect(self._cancel_typing)

    @property
    def _document(self) -> Document:
        assert self._session.document is not None
        return self._session.document

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if watched is self.field:
            is_escape = isinstance(event, QKeyEvent) and event.key() == Qt.Key.Key_Escape
            if is_escape and kind == QEvent.Type.KeyPress:
                self._cancel_typing()
            return False
        if not self._selection.is_editing or self._session.document is None:
            return False
        if isinstance(event, QContextMenuEvent):
            self._show_menu(event)
            return True
        if isinstance(event, QKeyEvent) and kind == QEvent.Type.KeyPress:
            return self._key_pressed(event.key())
        if not isinstance(event, QMouseEvent) or event.button() not in (
            Qt.MouseButton.LeftButton,
            Qt.MouseButton.NoButton,
        ):
            return False
        handlers = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.MouseButtonDblClick: self._double_click,
        }
        return kind in handlers and handlers[kind](event.position())

    # Each of these returns whether the view should not see the event.

    def _press(self, position: QPointF) -> bool:
        was_typing, vertex = self.field.isVisible(), self._view.item_at(position)
        self._view.setFocus()
        self._pressed, self._has_moved = None if was_typing else (position, vertex), False
        return vertex is not None

    def _move(self, position: QPointF) -> bool:
        if self._pressed is None:
            return False
        start, vertex = self._pressed
        self._has_moved |= (position - start).manhattanLength() >= QApplication.startDragDistance()
        if vertex is not None and self._has_moved:
            self._view.show_draft(
                edits.move_vertex(self._document, vertex, self._view.to_world(position))
            )
        return vertex is not None

    def _release(self, position: QPointF) -> bool:
        pressed, self._pressed = self._pressed, None
        self._view.end_press()
        if pressed is None:
            return True
        vertex, pinned = pressed[1], self._selection.pinned
        if self._has_moved:
            if vertex is not None:
                self._apply("move", edits.move_vertex, vertex, self._view.to_world(position))
        elif vertex is not None and pinned not in (None, vertex):
            if (edge := self._edge_between(pinned, vertex)) is None:
                self._apply("add edge", edits.add_edge, pinned, vertex)
            else:
                self._selection.pin(None)
                self._type_weight(edge)
        elif vertex is not None or pinned is not None:
            self._selection.pin(None if pinned is not None else vertex)
        elif (edge := self._view.edge_at(position)) is not None:
            self._type_weight(edge)
        else:
            self._apply("add vertex", edits.add_vertex, self._view.to_world(position))
        return True

    def _double_click(self, position: QPointF) -> bool:
        if (vertex := self._view.item_at(position)) is not None:
            self._type_name(vertex)
        return True

    def _key_pressed(self, key: int) -> bool:
        vertex, view = self._selection.vertex, self._view
        if key in (Qt.Key.Key_Insert, Qt.Key.Key_N):
            turn = 2.4 * len(view.points)  # the golden angle spreads them out
            offset = (
                0.45
                * view.span.min()
                * (1 - 0.9 ** (len(view.points) + 1))
                * np.array([np.cos(turn), np.sin(turn)])
            )
            self._apply("add vertex", edits.add_vertex, view.centre + offset / view.scale)
        elif vertex is None:
            return False
        elif key == Qt.Key.Key_T:
            self._apply("terminal", edits.toggle_terminal, vertex)
            self._selection.hover(vertex)
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._apply("delete vertex", edits.delete_vertex, vertex)
        elif key == Qt.Key.Key_F2:
            self._type_name(vertex)
        elif key == Qt.Key.Key_C:
            self._ask(
                view.position_of(vertex), "", lambda text: self._connect(vertex, text), "link to"
            )
        else:
            return False
        return True

    def _connect(self, vertex: int, name: str) -> None:
        """Asks for the weight of the edge, which is added unless it is there."""
        other = self._document.vertex_named(name.strip())
        if other is None or other == vertex:
            self._session.failed.emit(InputError(f"there is no other vertex called {name!r}"))
            return
        if (edge := self._edge_between(vertex, other)) is None:
            self._apply("add edge", edits.add_edge, vertex, other)
        self._type_weight(self._document.graph.edge_count - 1 if edge is None else edge)

    def _edge_between(self, u: int, v: int) -> int | None:
        is_theirs = (np.sort(self._document.graph.ends) == sorted([u, v])).all(axis=1)
        return int(is_theirs.argmax()) if is_theirs.any() else None

    def _show_menu(self, event: QContextMenuEvent) -> None:
        position, menu = QPointF(event.pos()), QMenu(self._view)
        by_keys = event.reason() == QContextMenuEvent.Reason.Keyboard
        vertex = self._selection.vertex if by_keys else self._view.item_at(position)
        if vertex is not None:
            terminal = menu.addAction(
                "Terminal\tT", lambda: self._apply("terminal", edits.toggle_terminal, vertex)
            )
            terminal.setCheckable(True)
            terminal.setChecked(bool(self._document.graph.is_terminal[vertex]))
            menu.addAction("Rename\tF2", lambda: self._type_name(vertex))
            menu.addAction(
                "Delete vertex\tDel",
                lambda: self._apply("delete vertex", edits.delete_vertex, vertex),
            )
        elif (edge := self._view.edge_at(position)) is not None:
            menu.addAction("Set weight", lambda: self._type_weight(edge))
            menu.addAction(
                "Delete edge", lambda: self._apply("delete edge", edits.delete_edge, edge)
            )
        else:
            point = self._view.to_world(position)
            menu.addAction(
                "Add vertex\tN", lambda: self._apply("add vertex", edits.add_vertex, point)
            )
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def _type_name(self, vertex: int) -> None:
        name = self._document.name_of(vertex)
        self._ask(
            self._view.position_of(vertex),
            name,
            lambda text: self._apply("rename", edits.rename_vertex, vertex, text),
            "name",
        )

    def _type_weight(self, edge: int) -> None:
        """Leaving no weight deletes the edge."""

        def accept(text: str) -> None:
            if text.strip():
                self._apply("weight", edits.set_weight, edge, text)
            else:
                self._apply("delete edge", edits.delete_edge, edge)

        weights = self._document.graph.weights
        self._ask(
            self._view.middle_of(edge),
            format_number(weights.number(weights.units[edge])),
            accept,
            "delete",
        )

    def _ask(self, position: QPointF, text: str, accept: Callable[[str], None], hint: str) -> None:
        self._accept = lambda typed: accept(typed) if typed != text else None
        field, view = self.field, self._view
        field.setText(text)
        field.setPlaceholderText(hint)
        field.resize(6 * view.text_pixels, field.sizeHint().height())
        x = min(max(position.x() - field.width() / 2, 0), view.width() - field.width())
        field.move(
            int(x),
            int(min(max(position.y() - field.height() / 2, 0), view.height() - field.height())),
        )
        field.show()
        field.setFocus()
        field.selectAll()

    def _finish_typing(self) -> None:
        accept = self._accept
        self._cancel_typing()
        if accept is not None:
            accept(self.field.text())

    def _cancel_typing(self) -> None:
        self._accept = None
        if self.field.isVisible():
            self._view.setFocus()
            self.field.hide()

    def _apply(self, label: str, edit: Callable[..., Document], *arguments: Any) -> None:
        try:
            self._session.edit(edit(self._document, *arguments), label)
        except InputError as error:
            self._session.failed.emit(error)
