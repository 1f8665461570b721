"""Draws a row: its cost, its partition as coloured groups of names, and why it was dropped."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, dashed, pen, sized
from explorer.look.theme import ON_BLOCK, Theme, blend, theme_of
from explorer.messages.rows import ShownRow
from explorer.model.row_text import block_texts, empty_text, link_texts
from explorer.model.selection import Selection
from explorer.panels.table_model import COST, ENCODING, PARTITION, Index, TableModel
from solver.graph.weights import format_number

PADDING = 5
LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight


def row_width(font: QFont, document: Document, row: ShownRow) -> float:
    texts = block_texts(document, row) + link_texts(document, row) or [empty_text(row)]
    return sum(QFontMetricsF(font).horizontalAdvance(text) + 11 for text in texts)


def paint_row(
    painter: QPainter, theme: Theme, document: Document, row: ShownRow, cell: QRectF
) -> None:
    """A dropped row is pale, and struck through."""
    metrics, x = QFontMetricsF(painter.font()), cell.left()
    if not row.blocks:
        painter.setPen(theme.muted)
        painter.drawText(cell, LEFT, empty_text(row))
    chips = [(text, theme.block(number)) for number, text in enumerate(block_texts(document, row))]
    for text, colour in [*chips, *((text, None) for text in link_texts(document, row))]:
        chip = QRectF(x, cell.top() + 2.5, metrics.horizontalAdvance(text) + 8, cell.height() - 4)
        if colour is None:
            painter.setPen(dashed(theme.muted, 1))
            painter.setBrush(Qt.BrushStyle.NoBrush)
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(blend(colour, theme.paper, 0.65) if row.reason else colour)
        painter.drawRoundedRect(chip, 4, 4)
        painter.setPen(ON_BLOCK if colour and not row.reason else theme.ink)
        painter.drawText(chip, CENTRED, text)
        x = chip.right() + 3
    if row.reason:
        strike(
            painter,
            theme,
            cell,
            cell.left() - 2,
            cell.left() + row_width(painter.font(), document, row),
        )


def strike(painter: QPainter, theme: Theme, cell: QRectF, left: float, right: float) -> None:
    painter.setPen(pen(theme.muted, 1))
    painter.drawLine(QPointF(left, cell.center().y() + 1), QPointF(right, cell.center().y() + 1))


def fixed_font(widget: QWidget) -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    return sized(font, 0.75 * widget.fontMetrics().height())


class RowDelegate(QStyledItemDelegate):
    """Neighbouring groups of rows, which use other vertices, are parted by a line."""

    def __init__(self, model: TableModel, selection: Selection, view: QWidget) -> None:
        super().__init__(view)
        self._model, self._selection, self._view = model, selection, view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        theme, cell, row = theme_of(self._view), QRectF(style.rect), self._model.row(index.row())
        explanation, column = self._selection.row, index.column()
        painter.save()
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, theme.selected_fill)
        elif row and explanation and (self._model.node, row.number) in explanation.related:
            painter.fillRect(cell, blend(theme.pointed, theme.paper, 0.45))
        above = self._model.row(index.row() - 1)
        if (
            row
            and above
            and _group_of(row) != _group_of(above)
            and not (row.reason or above.reason)
        ):
            painter.setPen(theme.rule)
            painter.drawLine(cell.topLeft(), cell.topRight())
        cell.adjust(PADDING, 0, -PADDING, 0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(theme.ink if row and not row.reason else theme.muted)
        if row is None:
            painter.drawText(cell, LEFT, "…" * (column == PARTITION))
        elif column == PARTITION:
            paint_row(painter, theme, self._model.document, row, cell)
        elif column == COST:
            painter.drawText(cell, RIGHT, text := format_number(row.cost))
            if row.reason:
                strike(
                    painter,
                    theme,
                    cell,
                    cell.right() - painter.fontMetrics().horizontalAdvance(text) - 2,
                    cell.right() + PADDING,
                )
        else:
            painter.setFont(fixed_font(self._view) if column == ENCODING else painter.font())
            painter.drawText(cell, LEFT, index.data())
        painter.restore()


def _group_of(row: ShownRow) -> set[int]:
    return {vertex for block in row.blocks for vertex in block}
