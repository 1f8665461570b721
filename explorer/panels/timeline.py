"""A slider over all steps, drawn as the size of each step's table, with joins in their cost."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QAbstractSlider, QSizePolicy

from explorer.look.painting import draw_lines, pen
from explorer.look.theme import theme_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading, node_colouring

_MARGIN = 6


class Timeline(QAbstractSlider):
    def __init__(self, session: Session, selection: Selection, shading: Shading) -> None:
        super().__init__()
        self._session, self._selection, self._shading = session, selection, shading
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
        theme, plan, partial = theme_of(self), self._session.plan, self._session.partial
        assert plan is not None
        result, shades = self._session.measured, self._shading.colouring(plan).nodes
        if partial is not None and result is None:
            scale, values = node_colouring(self._shading.measure, plan, partial)
            result, shades = partial, scale.shades(values)
        steps, width = len(plan.nice), self.width() - 2 * _MARGIN
        bars = min(steps, max(width // 2, 1))  # several steps share a bar, which shows their most
        firsts = np.arange(bars) * steps // bars
        rows = plan.joincosts if result is None else result.figures.rows
        heights = np.log1p(np.maximum.reduceat(rows, firsts))
        heights = 2 + heights / max(heights.max(), 1) * (self.height() - 9)
        levels = np.maximum.reduceat(shades.levels, firsts)
        feet = np.column_stack(
            [_MARGIN + (np.arange(bars) + 0.5) * width / bars, np.full(bars, self.height() - 2.0)]
        )
        heads = feet - np.outer(heights, [0, 1])
        thickness = width / bars - (1 if width / bars > 4 else 0)
        for level in set(levels.tolist()):
            colour = theme.rule if level < 0 else theme.cost(level)
            draw_lines(painter, feet[levels == level], heads[levels == level], colour, thickness)
