"""Paints the graph's edges, vertices and labels, with as much detail as the zoom allows."""

from collections.abc import Mapping, Sequence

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
from explorer.look.theme import ON_BLOCK, Theme
from explorer.model.selection import Side
from explorer.views.canvas import Canvas
from explorer.views.graph_shape import GraphShape
from solver.graph.weights import format_number

_MOST_LABELS = 250
_MOST_CALLOUTS = 18


class GraphScene:
    """One painting of the graph, in screen coordinates."""

    def __init__(
        self,
        view: Canvas,
        shape: GraphShape,
        painter: QPainter,
        theme: Theme,
        sides: NDArray[np.int8],
        diameter: float,
    ) -> None:
        self._view, self._shape, self._painter, self._theme = view, shape, painter, theme
        self._graph, self._sides, self._diameter = shape.document.graph, sides, diameter
        self._points = view.to_screen(view.points)
        self._is_visible = inside(self._points, view.area(diameter))
        self._thickness = min(max(diameter / 15, 0.55 + min(diameter, 10) / 30), 3.0)
        self._space = LabelSpace()
        self._text = max(view.text_pixels, 0.52 * diameter)

    def edges(
        self,
        edges: Sequence[int] | NDArray[np.int64],
        colour: QColor,
        width: float,
        shape: GraphShape | None = None,
    ) -> None:
        segments = (shape or self._shape).segments(np.asarray(edges, np.int64))
        starts, ends = map(self._view.to_screen, segments)
        shown = crossing(starts, ends, self._view.area())
        # Qt draws lines of up to one pixel several times faster than wider ones.
        width = 1 if width * self._thickness < 1.3 else width * self._thickness
        draw_lines(self._painter, starts[shown], ends[shown], colour, width)

    def shade(self, levels: Mapping[int, int]) -> None:
        vertices, own = np.array(list(levels), np.int64), np.array(list(levels.values()))
        for level in set(levels.values()):
            draw_dots(
                self._painter,
                self._points[vertices[own == level]],
                self._theme.cost(level),
                1.4 * self._diameter + 6,
            )

    def tint_forgotten(self) -> None:
        forgotten = self._points[self._is_visible & (self._sides == Side.FORGOTTEN)]
        draw_dots(
            self._painter,
            forgotten,
            self._theme.forgotten,
            min(1.6 * self._diameter + 4, self._diameter + 9),
        )

    def vertices_and_labels(
        self, fills: dict[int, QColor], pointed: int | None, is_seen: NDArray[np.bool_]
    ) -> None:
        theme = self._theme
        visible = np.flatnonzero(self._is_visible)
        in_bag = visible[self._sides[visible] == Side.IN_BAG].tolist()
        first = ([] if pointed is None else [pointed]) + in_bag + list(fills)
        if pointed is not None:
            draw_dots(
                self._painter, self._points[[pointed]], theme.pointed, self._diameter * 1.6 + 16
            )
        is_readable = (
            self._diameter >= 0.95 * self._view.text_pixels and len(visible) < _MOST_LABELS
        )
        wanted = dict.fromkeys(first[:_MOST_LABELS] + (visible.tolist() if is_readable else []))
        boxes = {vertex: box for vertex in wanted if (box := self._claim_badge(vertex))}
        crowded = [
            vertex for vertex in dict.fromkeys(first[:_MOST_CALLOUTS]) if vertex not in boxes
        ]

        unlabelled = self._is_visible.copy()
        unlabelled[list(boxes)] = False
        self._dots(unlabelled & (self._sides == Side.UNSEEN), theme.faded, self._diameter)
        self._dots(
            unlabelled & np.isin(self._sides, (Side.FORGOTTEN, Side.PLAIN)),
            theme.muted,
            self._diameter,
        )
        self._dots(unlabelled & (self._sides == Side.IN_BAG), theme.selected, self._diameter + 5)
        for vertex in crowded:
            if box := self._claim_callout(vertex):
                self._painter.setPen(pen(theme.selected))
                self._painter.drawLine(QPointF(*self._points[vertex]), box.center())
                boxes[vertex] = box
        for vertex, box in boxes.items():
            self._badge(vertex, box, fills.get(vertex))
        if is_readable:
            self._weights(is_seen)

    def _dots(self, which: NDArray[np.bool_], colour: QColor, size: float) -> None:
        is_terminal, size = (
            self._graph.is_terminal,
            min(size, 2 + size / 2, 0.7 * self._view.text_pixels),
        )
        draw_dots(self._painter, self._points[which & ~is_terminal], colour, 0.8 * size)
        draw_dots(self._painter, self._points[which & is_terminal], colour, size + 1, square=True)

    def _font(self, vertex: int) -> QFont:
        pixels = min(self._text, max(0.62 * self._diameter, 0.82 * self._view.text_pixels))
        return sized(self._view.font(), pixels, bold=self._sides[vertex] == Side.IN_BAG)

    def _claim_callout(self, vertex: int) -> QRectF | None:
        """A place nearby for a label that the table needs but that has no room on its vertex."""
        for distance in self._view.text_pixels * np.array([2.2, 3.6, 5]):
            for turn in np.exp(2j * np.pi * np.arange(10) / 10):
                if box := self._claim_badge(vertex, distance * turn.real, distance * turn.imag):
                    return box
        return None

    def _claim_badge(self, vertex: int, dx: float = 0, dy: float = 0) -> QRectF | None:
        metrics = QFontMetricsF(self._font(vertex))
        height = max(self._diameter, metrics.height() + 2)
        width = max(height, metrics.horizontalAdvance(self._shape.label(vertex)) + 7)
        x, y = self._points[vertex].tolist()
        box = centred(x + dx, y + dy, width, height)
        box = box if dx or dy else kept_within(box, self._view.area())
        is_off_screen = bool(dx or dy) and not self._view.area().contains(box)
        return box if not is_off_screen and self._space.claim(box) else None

    def _badge(self, vertex: int, box: QRectF, block: QColor | None) -> None:
        theme, painter, side = self._theme, self._painter, self._sides[vertex]
        outline, fill, ink = {
            Side.UNSEEN: (theme.faded, theme.paper, theme.muted),
            Side.FORGOTTEN: (theme.muted, theme.forgotten, theme.ink),
            Side.PLAIN: (theme.muted, theme.paper, theme.ink),
            Side.IN_BAG: (theme.selected, theme.selected_fill, theme.ink),
        }[side]
        is_terminal = self._graph.is_terminal[vertex]
        painter.setPen(pen(outline, max(self._thickness, 1) * (1.6 if side == Side.IN_BAG else 1)))
        painter.setBrush(block or fill)
        radius = 0 if is_terminal else box.height() / 2
        painter.drawRoundedRect(box, radius, radius)
        painter.setFont(self._font(vertex))
        painter.setPen(ON_BLOCK if block else ink)
        painter.drawText(box, CENTRED, self._shape.label(vertex))

    def _weights(self, is_seen: NDArray[np.bool_]) -> None:
        painter, weights = self._painter, self._graph.weights
        painter.setFont(sized(self._view.font(), 0.88 * self._text))
        metrics = QFontMetricsF(painter.font())
        middles = self._view.to_screen(self._shape.middles)
        for edge in np.flatnonzero(inside(middles, self._view.area()))[: 2 * _MOST_LABELS].tolist():
            text = format_number(weights.number(weights.units[edge]))
            x, y = middles[edge].tolist()
            box = centred(x, y, metrics.horizontalAdvance(text) + 4, metrics.ascent() + 1)
            if self._space.claim(box):
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(self._theme.paper)
                painter.drawRoundedRect(box, 3, 3)
                painter.setPen(self._theme.ink if is_seen[edge] else self._theme.muted)
                painter.drawText(box, CENTRED, text)
