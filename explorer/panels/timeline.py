"""A slider over all steps, drawn as the size of each step's table, with joins in their cost."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QAbstractSlider, QSizePolicy

from explorer.look.painting import draw_lines, pen
from explorer.look.theme import theme_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shades, Shading, node_colouring

# All of these are in pixels. The pitch is the distance from one bar to the next.
_MARGIN = 6
_LEAST_PITCH = 2
_PITCH_FOR_GAPS = 4
_LEAST_HEIGHT = 2
_SPARE_HEIGHT = 9


class Timeline(QAbstractSlider):
    def __init__(self, session: Session, selection: Selection, shading: Shading) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._shading = shading
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setAccessibleName("Timeline")
        self.setToolTip(
            "Drag to move through the steps. A bar's height is its table's size, on a log scale; "
            "its colour is its cost."
        )
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.valueChanged.connect(selection.go_to)
        selection.step_changed.connect(self._show_step)
        shading.changed.connect(self.update)
        session.partial_changed.connect(self.update)

    def sizeHint(self) -> QSize:
        return QSize(200, 2 * self.fontMetrics().height())

    def _show_step(self) -> None:
        nice = self._selection.nice
        self.blockSignals(True)
        self.setRange(0, len(nice) - 1 if nice else 0)
        self.setPageStep(max(1, self.maximum() // 20))
        self.setValue(self._selection.step)
        self.blockSignals(False)
        self.update()

    def x_of(self, step: int) -> float:
        return _MARGIN + (step + 0.5) / (self.maximum() + 1) * (self.width() - 2 * _MARGIN)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        share = (event.position().x() - _MARGIN) / (self.width() - 2 * _MARGIN)
        self.setValue(int(share * (self.maximum() + 1)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme.selected if self.hasFocus() else theme.rule))
            painter.setBrush(theme.paper)
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(0.5, 0.5, -0.5, -0.5), 3, 3)
            if self._selection.nice is not None:
                self._draw_bars(painter)
                x = self.x_of(self.value())
                painter.setPen(pen(theme.selected, 2))
                painter.drawLine(QPointF(x, 2), QPointF(x, self.height() - 2))
                painter.setBrush(theme.selected)
                painter.drawPolygon(
                    QPolygonF([QPointF(x - 4, 2), QPointF(x + 4, 2), QPointF(x, 6)])
                )

    def _draw_bars(self, painter: QPainter) -> None:
        """Draw a bar for each step. Where several steps share a bar, it shows their most."""
        theme = theme_of(self)
        sizes, shades = self._sizes_and_shades()
        width = self.width() - 2 * _MARGIN
        bars = min(len(sizes), max(width // _LEAST_PITCH, 1))
        first_steps = np.arange(bars) * len(sizes) // bars
        levels = np.maximum.reduceat(shades.levels, first_steps)
        logs = np.log1p(np.maximum.reduceat(sizes, first_steps))
        heights = _LEAST_HEIGHT + logs / max(logs.max(), 1) * (self.height() - _SPARE_HEIGHT)

        pitch = width / bars
        across = _MARGIN + (np.arange(bars) + 0.5) * pitch
        floor = np.full(bars, self.height() - 2.0)
        feet = np.column_stack([across, floor])
        heads = np.column_stack([across, floor - heights])
        thickness = pitch - 1 if pitch > _PITCH_FOR_GAPS else pitch
        for level in set(levels.tolist()):
            colour = theme.rule if level < 0 else theme.cost(level)
            draw_lines(painter, feet[levels == level], heads[levels == level], colour, thickness)

    def _sizes_and_shades(self) -> tuple[NDArray[Any], Shades]:
        """Take the rows of the run, even while it is under way, or else the predicted pairs."""
        session = self._session
        plan = session.plan
        assert plan is not None
        if session.result is None and session.partial is not None:
            scale, values = node_colouring(self._shading.measure, plan, session.partial)
            return session.partial.figures.rows, scale.shades(values)
        sizes = plan.joincosts if session.measured is None else session.measured.figures.rows
        return sizes, self._shading.colouring(plan).nodes
