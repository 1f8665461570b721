"""Draws a row: its cost, its partition as coloured groups of names, and its encoding."""

from typing import Any

from PySide6.QtCore import (
    QRectF,
    Qt,
)
from PySide6.QtGui import (
    QFont,
    QFontDatabase,
    QFontMetricsF,
    QPainter,
    QPen,
)
from PySide6.QtWidgets import (
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from explorer.painting import CENTRED, sized
from explorer.panels.table_model import COST, ENCODING, Index, TableModel
from explorer.theme import ON_BLOCK, theme_of
from explorer.worker.messages import ShownRow
from solver.weights import format_number

PADDING = 5


class RowDelegate(QStyledItemDelegate):
    """Neighbouring groups of rows, which use other vertices, are parted by a line."""

    def __init__(self, model: TableModel, view: QWidget) -> None:
        super().__init__(view)
        self._model, self._view = model, view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        theme, cell, row = theme_of(self._view), QRectF(style.rect), self._model.row(index.row())
        painter.save()
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, theme.selected_fill)
        above = self._model.row(index.row() - 1)
        if row and above and _used(row) != _used(above):
            painter.setPen(theme.rule)
            painter.drawLine(cell.topLeft(), cell.topRight())
        cell.adjust(PADDING, 0, -PADDING, 0)
        if row is not None and index.column() == COST:
            painter.setPen(theme.ink)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(cell, right, format_number(row.cost))
        elif row is not None and index.column() == ENCODING:
            painter.setPen(theme.ink)
            painter.setFont(fixed_font(self._view))
            painter.drawText(cell, Qt.AlignmentFlag.AlignVCenter, row.encoding)
        elif row is not None and row.blocks:
            self._paint_blocks(painter, cell, row)
        else:
            painter.setPen(theme.muted)
            text = "…" if row is None else self._model.empty_text(row)
            painter.drawText(cell, Qt.AlignmentFlag.AlignVCenter, text)
        painter.restore()

    def _paint_blocks(self, painter: QPainter, cell: QRectF, row: ShownRow) -> None:
        theme, metrics, x = theme_of(self._view), QFontMetricsF(painter.font()), cell.left()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for number, text in enumerate(self._model.block_texts(row)):
            chip = QRectF(
                x, cell.top() + 2.5, metrics.horizontalAdvance(text) + 8, cell.height() - 4
            )
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.block(number))
            painter.drawRoundedRect(chip, 4, 4)
            painter.setPen(ON_BLOCK)
            painter.drawText(chip, CENTRED, text)
            x = chip.right() + 3
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for text in self._model.link_texts(row):
            chip = QRectF(
                x + 2, cell.top() + 2.5, metrics.horizontalAdvance(text) + 8, cell.height() - 4
            )
            painter.setPen(QPen(theme.muted, 1, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(chip, 4, 4)
            painter.setPen(theme.ink)
            painter.drawText(chip, CENTRED, text)
            x = chip.right() + 1


def fixed_font(widget: QWidget) -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    return sized(font, 0.75 * widget.fontMetrics().height())


def _used(row: ShownRow) -> set[int]:
    return {vertex for block in row.blocks for vertex in block}
