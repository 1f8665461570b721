"""Draws a row: its value, its state as coloured chips, and why it was dropped."""

from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from explorer.look.painting import CENTRED, dashed, pen, sized
from explorer.look.theme import ON_CHIP, Theme, blend, theme_of
from explorer.messages.rows import Chip, ShownRow
from explorer.model.selection import Selection
from explorer.panels.table_model import ENCODING, STATE, VALUE, Index, TableModel
from explorer.text.wording import value_text

PADDING = 5
LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft
RIGHT = Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight

_CHIP_PADDING = 8  # on both sides together
_CHIP_GAP = 3
_CHIP_ROUNDING = 4
_PALENESS = 0.65  # of the chips of a candidate that is no row


def chips_width(font: QFont, chips: tuple[Chip, ...]) -> float:
    metrics = QFontMetricsF(font)
    return sum(_chip_width(metrics, chip) + _CHIP_GAP for chip in chips)


def row_width(font: QFont, row: ShownRow) -> float:
    """Return the width that `paint_row` needs."""
    return chips_width(font, row.chips or (Chip(row.text),))


def _chip_width(metrics: QFontMetricsF, chip: Chip) -> float:
    widest = max(metrics.horizontalAdvance(text) for text in (chip.text, chip.as_wide_as))
    return widest + _CHIP_PADDING


def paint_row(painter: QPainter, theme: Theme, row: ShownRow, cell: QRectF) -> None:
    """Paint a row's state. A candidate is pale, and a dropped one is also struck through."""
    metrics = QFontMetricsF(painter.font())
    if not row.chips:
        painter.setPen(theme.muted)
        painter.drawText(cell, LEFT, row.text)
    x = cell.left()
    for chip in row.chips:
        box = QRectF(x, cell.top() + 2.5, _chip_width(metrics, chip), cell.height() - 4)
        _paint_chip(painter, theme, chip, box, is_pale=bool(row.reason))
        x = box.right() + _CHIP_GAP
    if row.is_dropped:
        strike(painter, theme, cell, cell.left() - 2, cell.left() + row_width(painter.font(), row))


def _paint_chip(painter: QPainter, theme: Theme, chip: Chip, box: QRectF, is_pale: bool) -> None:
    if chip.is_dashed:
        painter.setPen(dashed(theme.muted, 1))
        painter.setBrush(Qt.BrushStyle.NoBrush)
    else:
        colour = theme.rule if chip.colour is None else theme.chip(chip.colour)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(blend(colour, theme.paper, _PALENESS) if is_pale else colour)
    painter.drawRoundedRect(box, _CHIP_ROUNDING, _CHIP_ROUNDING)
    painter.setPen(theme.ink if chip.colour is None or is_pale else ON_CHIP)
    painter.drawText(box, CENTRED, chip.text)


def strike(painter: QPainter, theme: Theme, cell: QRectF, left: float, right: float) -> None:
    """Draw a line through the text of a cell, from `left` to `right`."""
    y = cell.center().y() + 1
    painter.setPen(pen(theme.muted, 1))
    painter.drawLine(QPointF(left, y), QPointF(right, y))


def fixed_font(widget: QWidget) -> QFont:
    font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
    return sized(font, 0.75 * widget.fontMetrics().height())


class RowDelegate(QStyledItemDelegate):
    """It paints the cells of a DP table."""

    def __init__(self, model: TableModel, selection: Selection, view: QWidget) -> None:
        super().__init__(view)
        self._model = model
        self._selection = selection
        self._view = view

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        theme = theme_of(self._view)
        cell = QRectF(style.rect)
        row = self._model.row(index.row())
        painter.save()
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, theme.selected_fill)
        elif row and self._is_related(row):
            painter.fillRect(cell, blend(theme.pointed, theme.paper, 0.45))
        if row and _starts_a_group(row, self._model.row(index.row() - 1)):
            painter.setPen(theme.rule)
            painter.drawLine(cell.topLeft(), cell.topRight())
        cell.adjust(PADDING, 0, -PADDING, 0)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(theme.ink if row and not row.reason else theme.muted)
        if row is not None:
            self._paint_text(painter, theme, row, index, cell)
        elif index.column() == STATE:
            painter.drawText(cell, LEFT, "…")
        painter.restore()

    def _is_related(self, row: ShownRow) -> bool:
        explanation = self._selection.row
        return explanation is not None and (self._model.node, row.number) in explanation.related

    def _paint_text(
        self, painter: QPainter, theme: Theme, row: ShownRow, index: Index, cell: QRectF
    ) -> None:
        if index.column() == STATE:
            drawn = row.shortened() if self._model.has_short_chips else row
            paint_row(painter, theme, drawn, cell)
        elif index.column() == VALUE:
            text = value_text(row.value)
            painter.drawText(cell, RIGHT, text)
            if row.is_dropped:
                left = cell.right() - painter.fontMetrics().horizontalAdvance(text) - 2
                strike(painter, theme, cell, left, cell.right() + PADDING)
        elif index.column() == ENCODING:
            painter.setFont(fixed_font(self._view))
            painter.drawText(cell, LEFT, row.encoding)
        else:
            room = round(cell.width())
            text = painter.fontMetrics().elidedText(row.reason, Qt.TextElideMode.ElideRight, room)
            painter.drawText(cell, LEFT, text)


def _starts_a_group(row: ShownRow, above: ShownRow | None) -> bool:
    if above is None or row.reason or above.reason:
        return False
    return row.group != above.group
