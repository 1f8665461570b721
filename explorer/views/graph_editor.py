"""Editing the graph in place, with the mouse, the keys and a context menu."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QObject, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication, QMenu

from explorer.documents import edits
from explorer.documents.document import Document
from explorer.documents.edits import VertexSwitch
from explorer.problems.editing import vertex_edits
from explorer.views.graph import GraphView
from explorer.views.typing_field import TypingField
from solver.errors import InputError
from solver.graph.weights import format_number

# Vertices that are added with a key lie on a spiral, which widens towards a largest radius.
_GOLDEN_ANGLE = 2.4
_SPIRAL_RADIUS = 0.45  # as a share of the view
_SPIRAL_SLOWING = 0.9


class _Press(NamedTuple):
    position: QPointF
    vertex: int | None


class GraphEditor(QObject):
    """While the editor is on, it takes the view's clicks. Dragging the background still pans."""

    def __init__(self, view: GraphView) -> None:
        super().__init__(view)
        self._view = view
        self._session = view.session
        self._selection = view.selection
        self._pressed: _Press | None = None
        self._has_moved = False
        self.field = TypingField(view)
        view.installEventFilter(self)
        self._session.document_changed.connect(self.field.cancel)

    @property
    def _document(self) -> Document:
        assert self._session.document is not None
        return self._session.document

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not self._selection.is_editing or self._session.document is None:
            return False
        if isinstance(event, QContextMenuEvent):
            self._show_menu(event)
            return True
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress:
            return self._key_pressed(event.key())
        if isinstance(event, QMouseEvent):
            return self._mouse_used(event)
        return False

    # The mouse. Each handler returns whether the view should not see the event.

    def _mouse_used(self, event: QMouseEvent) -> bool:
        if event.button() not in (Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton):
            return False
        handlers = {
            QEvent.Type.MouseButtonPress: self._press,
            QEvent.Type.MouseMove: self._move,
            QEvent.Type.MouseButtonRelease: self._release,
            QEvent.Type.MouseButtonDblClick: self._double_click,
        }
        handler = handlers.get(event.type())
        return handler is not None and handler(event.position())

    def _press(self, position: QPointF) -> bool:
        """A click that ends the typing does nothing else."""
        was_typing = self.field.isVisible()
        vertex = self._view.item_at(position)
        self._view.setFocus()
        self._pressed = None if was_typing else _Press(position, vertex)
        self._has_moved = False
        return vertex is not None

    def _move(self, position: QPointF) -> bool:
        if self._pressed is None:
            return False
        start, vertex = self._pressed
        if (position - start).manhattanLength() >= QApplication.startDragDistance():
            self._has_moved = True
        if vertex is not None and self._has_moved:
            draft = edits.move_vertex(self._document, vertex, self._view.to_world(position))
            self._view.show_draft(draft)
        return vertex is not None

    def _release(self, position: QPointF) -> bool:
        pressed = self._pressed
        self._pressed = None
        self._view.end_press()
        if pressed is None:
            return True
        if self._has_moved:
            if pressed.vertex is not None:
                point = self._view.to_world(position)
                self._apply("move", edits.move_vertex, pressed.vertex, point)
        elif pressed.vertex is not None:
            self._click_vertex(pressed.vertex)
        else:
            self._click_elsewhere(position)
        return True

    def _double_click(self, position: QPointF) -> bool:
        vertex = self._view.item_at(position)
        if vertex is not None:
            self._type_name(vertex)
        return True

    def _click_vertex(self, vertex: int) -> None:
        """A first click pins a vertex, and a click on another one links the two."""
        pinned = self._selection.pinned
        if pinned is None:
            self._selection.pin(vertex)
            return
        if pinned == vertex:
            self._selection.pin(None)
            return
        edge = self._edge_between(pinned, vertex)
        if edge is None:
            self._apply("add edge", edits.add_edge, pinned, vertex)
        else:
            self._selection.pin(None)
            self._type_edge_weight(edge)

    def _click_elsewhere(self, position: QPointF) -> None:
        edge = self._view.edge_at(position)
        if self._selection.pinned is not None:
            self._selection.pin(None)
        elif edge is not None:
            self._type_edge_weight(edge)
        else:
            self._add_vertex(self._view.to_world(position))

    # The keys

    def _key_pressed(self, key: int) -> bool:
        """Return whether the key is one of the editor's."""
        if key in (Qt.Key.Key_Insert, Qt.Key.Key_N):
            self._add_vertex(self._next_point_of_spiral())
            return True
        vertex = self._selection.vertex
        if vertex is None:
            return False
        offered = vertex_edits(self._session.problem)
        effects: dict[int, Callable[[int], None]] = {
            Qt.Key.Key_Delete: self._delete_vertex,
            Qt.Key.Key_Backspace: self._delete_vertex,
            Qt.Key.Key_F2: self._type_name,
            Qt.Key.Key_C: self._type_other_end,
        }
        if offered.has_weights:
            effects[Qt.Key.Key_W] = self._type_vertex_weight
        for switch in offered.switches:
            effects[Qt.Key[f"Key_{switch.key}"]] = partial(self._toggle, switch)
        if key in effects:
            effects[key](vertex)
        return key in effects

    def _next_point_of_spiral(self) -> Any:
        view = self._view
        count = len(view.points)
        angle = _GOLDEN_ANGLE * count
        radius = _SPIRAL_RADIUS * view.span.min() * (1 - _SPIRAL_SLOWING ** (count + 1))
        offset = radius * np.array([np.cos(angle), np.sin(angle)])
        return view.centre + offset / view.scale

    # The context menu

    def _show_menu(self, event: QContextMenuEvent) -> None:
        position = QPointF(event.pos())
        by_keys = event.reason() == QContextMenuEvent.Reason.Keyboard
        vertex = self._selection.vertex if by_keys else self._view.item_at(position)
        edge = self._view.edge_at(position)
        menu = QMenu(self._view)
        if vertex is not None:
            self._offer_for_vertex(menu, vertex)
        elif edge is not None:
            menu.addAction("Set weight", lambda: self._type_edge_weight(edge))
            menu.addAction("Delete edge", lambda: self._delete_edge(edge))
        else:
            point = self._view.to_world(position)
            menu.addAction("Add vertex\tN", lambda: self._add_vertex(point))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())

    def _offer_for_vertex(self, menu: QMenu, vertex: int) -> None:
        offered = vertex_edits(self._session.problem)
        for switch in offered.switches:
            text = f"{switch.name.capitalize()}\t{switch.key}"
            action = menu.addAction(text, partial(self._toggle, switch, vertex))
            action.setCheckable(True)
            action.setChecked(switch.is_on(self._document, vertex))
        if offered.has_weights:
            menu.addAction("Set weight\tW", lambda: self._type_vertex_weight(vertex))
        menu.addAction("Rename\tF2", lambda: self._type_name(vertex))
        menu.addAction("Delete vertex\tDel", lambda: self._delete_vertex(vertex))

    # Typing

    def _type_name(self, vertex: int) -> None:
        accept = partial(self._apply, "rename", edits.rename_vertex, vertex)
        self.field.ask(
            self._view.position_of(vertex), self._document.name_of(vertex), "name", accept
        )

    def _type_vertex_weight(self, vertex: int) -> None:
        weight = format_number(self._document.graph.weight_of_vertex(vertex))
        accept = partial(self._apply, "weight", edits.set_vertex_weight, vertex)
        self.field.ask(self._view.position_of(vertex), weight, "weight", accept)

    def _type_edge_weight(self, edge: int) -> None:
        """Leaving no weight deletes the edge."""

        def accept(text: str) -> None:
            if text.strip():
                self._apply("weight", edits.set_weight, edge, text)
            else:
                self._delete_edge(edge)

        weight = format_number(self._document.graph.weight_of_edge(edge))
        self.field.ask(self._view.middle_of(edge), weight, "delete", accept)

    def _type_other_end(self, vertex: int) -> None:
        self.field.ask(self._view.position_of(vertex), "", "link to", partial(self._link, vertex))

    # The edits

    def _link(self, vertex: int, name: str) -> None:
        """Add the edge unless it is there, and then ask for its weight."""
        other = self._document.vertex_named(name.strip())
        if other is None or other == vertex:
            self._session.failed.emit(InputError(f"there is no other vertex called {name!r}"))
            return
        if self._edge_between(vertex, other) is None:
            self._apply("add edge", edits.add_edge, vertex, other)
        edge = self._edge_between(vertex, other)
        if edge is not None:
            self._type_edge_weight(edge)

    def _edge_between(self, u: int, v: int) -> int | None:
        is_theirs = (np.sort(self._document.graph.ends) == sorted([u, v])).all(axis=1)
        return int(is_theirs.argmax()) if is_theirs.any() else None

    def _add_vertex(self, point: Any) -> None:
        self._apply("add vertex", edits.add_vertex, point)

    def _delete_vertex(self, vertex: int) -> None:
        self._apply("delete vertex", edits.delete_vertex, vertex)

    def _delete_edge(self, edge: int) -> None:
        self._apply("delete edge", edits.delete_edge, edge)

    def _toggle(self, switch: VertexSwitch, vertex: int) -> None:
        self._apply(switch.name, switch.toggle, vertex)
        self._selection.hover(vertex)  # so that the next key is about the same vertex

    def _apply(self, label: str, edit: Callable[..., Document], *arguments: Any) -> None:
        """Make an edit as one step of the undo history, or say why it cannot be made."""
        try:
            self._session.edit(edit(self._document, *arguments), label)
        except InputError as error:
            self._session.failed.emit(error)
