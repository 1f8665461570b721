"""Paints the graph's edges, vertices and labels, with as much detail as the zoom allows."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from explorer.look.painting import (
    CENTRED,
    LabelSpace,
    centred,
    crossing,
    draw_dots,
    draw_lines,
    inside,
    kept_within,
    pen,
    sized,
)
from explorer.look.theme import ON_CHIP, Theme, blend
from explorer.messages.rows import Marks
from explorer.model.selection import Side
from explorer.problems.interface import Words
from explorer.views.canvas import Canvas
from explorer.views.graph_shape import GraphShape
from explorer.views.note_places import clearest_first
from solver.graph.weights import format_number

Mask = NDArray[np.bool_]

_MOST_LABELS = 250
_MOST_CALLOUTS = 18
_CALLOUT_DISTANCES = (2.2, 3.6, 5)  # in heights of text
_CALLOUT_TURNS = np.exp(2j * np.pi * np.arange(10) / 10)
_UNSEEN_PALENESS = 0.5  # of a mark on the side that is not seen yet
_LONGEST_NOTE = 14
_NO_COLOUR = -1
# A note tries these sides of its vertex in turn, as steps to the right and downwards.
_CORNERS = ((1, -0.6), (-1, -0.6), (1, 0.6), (-1, 0.6))
_WEIGHT_SIDES = ((0, -1), (1, 0), (-1, 0), *_CORNERS, (0, 1))
_STATE_SIDES = ((0, 1), (1, 0), (-1, 0), (0, -1))


class GraphScene:
    """A scene is one painting of the graph, in screen coordinates."""

    def __init__(
        self,
        view: Canvas,
        shape: GraphShape,
        painter: QPainter,
        theme: Theme,
        words: Words,
        sides: NDArray[np.int8],
        diameter: float,
    ) -> None:
        self._view = view
        self._shape = shape
        self._painter = painter
        self._theme = theme
        self._words = words
        self._sides = sides
        self._diameter = diameter
        self._graph = shape.document.graph
        self._is_square = words.squares(self._graph)
        self._points = view.to_screen(view.points)
        self._is_visible = inside(self._points, view.area(diameter))
        self._thickness = min(max(diameter / 15, 0.55 + min(diameter, 10) / 30), 3.0)
        self._space = LabelSpace()
        self._text_pixels = max(view.text_pixels, 0.52 * diameter)

    def edges(
        self,
        edges: Sequence[int] | NDArray[np.int64],
        colour: QColor,
        width: float,
        shape: GraphShape | None = None,
    ) -> None:
        """Draw some edges of the scene's graph, or of the graph with another shape."""
        segments = (shape or self._shape).segments(np.asarray(edges, np.int64))
        starts, ends = map(self._view.to_screen, segments)
        shown = crossing(starts, ends, self._view.area())
        width *= self._thickness
        if width < 1.3:  # Qt draws lines of up to one pixel several times faster than wider ones
            width = 1
        draw_lines(self._painter, starts[shown], ends[shown], colour, width)

    def shade(self, levels: Mapping[int, int]) -> None:
        """Put a disc behind each of these vertices, in the colour of its level of cost."""
        vertices = np.array(list(levels), np.int64)
        own_levels = np.array(list(levels.values()))
        size = 1.4 * self._diameter + 6
        for level in set(levels.values()):
            points = self._points[vertices[own_levels == level]]
            draw_dots(self._painter, points, self._theme.cost(level), size)

    def tint_forgotten(self) -> None:
        forgotten = self._points[self._is_visible & (self._sides == Side.FORGOTTEN)]
        size = min(1.6 * self._diameter + 4, self._diameter + 9)
        draw_dots(self._painter, forgotten, self._theme.forgotten, size)

    def vertices_and_labels(
        self, marks: Marks, named: Iterable[int], pointed: int | None, is_seen: Mask
    ) -> None:
        """Draw the vertices. Those that are `named`, pointed at or in the bag get labels first."""
        visible = np.flatnonzero(self._is_visible)
        important = visible[self._sides[visible] == Side.IN_BAG].tolist() + list(named)
        if pointed is not None:
            important.insert(0, pointed)
            size = self._diameter * 1.6 + 16
            draw_dots(self._painter, self._points[[pointed]], self._theme.pointed, size)
        has_room = self._diameter >= 0.95 * self._view.text_pixels
        is_readable = has_room and len(visible) < _MOST_LABELS
        wanted = important[:_MOST_LABELS]
        if is_readable:
            wanted += visible.tolist()
        boxes = {}
        for vertex in dict.fromkeys(wanted):
            box = self._claim_badge(vertex)
            if box is not None:
                boxes[vertex] = box

        unlabelled = self._is_visible.copy()
        unlabelled[list(boxes)] = False
        self._all_dots(unlabelled, marks)
        for vertex in dict.fromkeys(important[:_MOST_CALLOUTS]):
            if vertex not in boxes:
                boxes |= self._callout(vertex)
        ringed = set(marks.rings)
        for vertex, box in boxes.items():
            if vertex in ringed:
                self._ring(vertex, box)
            self._badge(vertex, box, marks.fills.get(vertex))
        if is_readable:
            self._notes(boxes, marks, is_seen)

    # Vertices without labels

    def _all_dots(self, which: Mask, marks: Marks) -> None:
        theme = self._theme
        is_unseen = which & (self._sides == Side.UNSEEN)
        in_bag = which & (self._sides == Side.IN_BAG)
        is_seen = which & ~is_unseen & ~in_bag
        self._dots(is_unseen, theme.faded, self._diameter)
        self._dots(is_seen, theme.muted, self._diameter)
        self._dots(in_bag, theme.selected, self._diameter + 5)

        # A dot is too small for a ring, so it takes the ring's colour.
        colour_of = np.full(len(which), _NO_COLOUR)
        colour_of[list(marks.fills)] = list(marks.fills.values())
        layers = [(colour_of == n, theme.chip(n)) for n in sorted(set(marks.fills.values()))[::-1]]
        is_ringed = np.zeros_like(which)
        is_ringed[list(marks.rings)] = True
        for is_marked, colour in [*layers, (is_ringed, theme.optimum)]:
            self._dots(is_unseen & is_marked, self._pale(colour), self._diameter)
            self._dots(is_seen & is_marked, colour, self._diameter)

    def _dots(self, which: Mask, colour: QColor, size: float) -> None:
        size = min(size, 2 + size / 2, 0.7 * self._view.text_pixels)
        draw_dots(self._painter, self._points[which & ~self._is_square], colour, 0.8 * size)
        draw_dots(
            self._painter, self._points[which & self._is_square], colour, size + 1, square=True
        )

    def _pale(self, colour: QColor) -> QColor:
        return blend(colour, self._theme.paper, _UNSEEN_PALENESS)

    # Vertices with labels

    def _font(self, vertex: int) -> QFont:
        pixels = min(self._text_pixels, max(0.62 * self._diameter, 0.82 * self._view.text_pixels))
        return sized(self._view.font(), pixels, bold=self._sides[vertex] == Side.IN_BAG)

    def _callout(self, vertex: int) -> dict[int, QRectF]:
        """Find a place nearby for a label that has no room on its vertex, and draw a line to it."""
        for distance in _CALLOUT_DISTANCES:
            for offset in distance * self._view.text_pixels * _CALLOUT_TURNS:
                box = self._claim_badge(vertex, offset.real, offset.imag)
                if box is not None:
                    self._painter.setPen(pen(self._theme.selected))
                    self._painter.drawLine(QPointF(*self._points[vertex]), box.center())
                    return {vertex: box}
        return {}

    def _claim_badge(self, vertex: int, dx: float = 0, dy: float = 0) -> QRectF | None:
        """Return the box of a vertex's label, so far from the vertex, if that place is free."""
        metrics = QFontMetricsF(self._font(vertex))
        height = max(self._diameter, metrics.height() + 2)
        width = max(height, metrics.horizontalAdvance(self._shape.label(vertex)) + 7)
        x, y = self._points[vertex].tolist()
        box = centred(x + dx, y + dy, width, height)
        if not dx and not dy:
            box = kept_within(box, self._view.area())
        elif not self._view.area().contains(box):
            return None
        return box if self._space.claim(box) else None

    def _ring(self, vertex: int, box: QRectF) -> None:
        colour = self._theme.optimum
        width = 1.8 * max(self._thickness, 1)
        ring = box.adjusted(-width, -width, width, width)
        is_unseen = self._sides[vertex] == Side.UNSEEN
        self._painter.setPen(pen(self._pale(colour) if is_unseen else colour, width))
        self._painter.setBrush(Qt.BrushStyle.NoBrush)
        self._painter.drawRoundedRect(ring, ring.height() / 2, ring.height() / 2)

    def _badge(self, vertex: int, box: QRectF, colour: int | None) -> None:
        theme = self._theme
        painter = self._painter
        side = self._sides[vertex]
        outline, fill, ink = {
            Side.UNSEEN: (theme.faded, theme.paper, theme.muted),
            Side.FORGOTTEN: (theme.muted, theme.forgotten, theme.ink),
            Side.PLAIN: (theme.muted, theme.paper, theme.ink),
            Side.IN_BAG: (theme.selected, theme.selected_fill, theme.ink),
        }[side]
        if colour is not None and side == Side.UNSEEN:
            fill = self._pale(theme.chip(colour))
            ink = theme.ink
        elif colour is not None:
            fill = theme.chip(colour)
            ink = ON_CHIP
        weight = 1.6 if side == Side.IN_BAG else 1
        painter.setPen(pen(outline, max(self._thickness, 1) * weight))
        painter.setBrush(fill)
        radius = 0 if self._is_square[vertex] else box.height() / 2
        painter.drawRoundedRect(box, radius, radius)
        painter.setFont(self._font(vertex))
        painter.setPen(ink)
        painter.drawText(box, CENTRED, self._shape.label(vertex))

    # Weights and states

    def _notes(self, boxes: Mapping[int, QRectF], marks: Marks, is_seen: Mask) -> None:
        """Write the weights and the states, as far as there is room."""
        if self._words.shows_vertex_weights and self._graph.vertex_weights is not None:
            self._vertex_weights(boxes)
        self._painter.setFont(sized(self._view.font(), 0.88 * self._text_pixels))
        if self._words.shows_edge_weights:
            self._edge_weights(is_seen)
        self._painter.setFont(sized(self._view.font(), 0.76 * self._text_pixels))
        for vertex, box in boxes.items():
            state = marks.states.get(vertex, "")
            if len(state) > _LONGEST_NOTE:
                state = state[: _LONGEST_NOTE - 1] + "…"
            if state:
                self._state_beside(vertex, box, state)

    def _vertex_weights(self, boxes: Mapping[int, QRectF]) -> None:
        """Write each weight clear of the edges, and on a dark tag, unlike an edge's weight."""
        theme = self._theme
        self._painter.setFont(sized(self._view.font(), 0.76 * self._text_pixels, bold=True))
        all_edges = np.arange(len(self._graph.ends))
        starts, ends = map(self._view.to_screen, self._shape.segments(all_edges))
        in_sight = crossing(starts, ends, self._view.area())
        starts = starts[in_sight]
        ends = ends[in_sight]
        for vertex, badge in boxes.items():
            text = format_number(self._graph.weight_of_vertex(vertex))
            places = self._places_beside(badge, text, _WEIGHT_SIDES)
            box = self._claim_first(clearest_first(places, starts, ends))
            if box is None:
                continue
            if self._sides[vertex] == Side.UNSEEN:
                self._tag(box, text, theme.rule, theme.ink)
            else:
                self._tag(box, text, theme.muted, theme.paper)

    def _edge_weights(self, is_seen: Mask) -> None:
        middles = self._view.to_screen(self._shape.middles)
        in_sight = np.flatnonzero(inside(middles, self._view.area()))
        for edge in in_sight[: 2 * _MOST_LABELS].tolist():
            text = format_number(self._graph.weight_of_edge(edge))
            box = self._note_box(text)
            box.moveCenter(QPointF(*middles[edge]))
            if self._space.claim(box):
                self._note(box, text, is_seen[edge])

    def _state_beside(self, vertex: int, badge: QRectF, text: str) -> None:
        box = self._claim_first(self._places_beside(badge, text, _STATE_SIDES))
        if box is not None:
            self._note(box, text, self._sides[vertex] != Side.UNSEEN)

    def _places_beside(
        self, badge: QRectF, text: str, sides: Iterable[tuple[float, float]]
    ) -> list[QRectF]:
        """Return the box that a note would have on each of these sides of a vertex."""
        box = self._note_box(text)
        box.moveCenter(badge.center())
        gap = 2.8 * max(self._thickness, 1)  # which leaves room for a ring
        across = (badge.width() + box.width()) / 2 + gap
        down = (badge.height() + box.height()) / 2 + gap
        return [box.translated(right * across, below * down) for right, below in sides]

    def _claim_first(self, places: Iterable[QRectF]) -> QRectF | None:
        """Take the first of these places that is in sight and free."""
        for box in places:
            if self._view.area().contains(box) and self._space.claim(box):
                return box
        return None

    def _note_box(self, text: str) -> QRectF:
        metrics = QFontMetricsF(self._painter.font())
        return QRectF(0, 0, metrics.horizontalAdvance(text) + 4, metrics.ascent() + 1)

    def _note(self, box: QRectF, text: str, is_seen: bool) -> None:
        theme = self._theme
        self._tag(box, text, theme.paper, theme.ink if is_seen else theme.muted)

    def _tag(self, box: QRectF, text: str, fill: QColor, ink: QColor) -> None:
        painter = self._painter
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(box, 3, 3)
        painter.setPen(ink)
        painter.drawText(box, CENTRED, text)
