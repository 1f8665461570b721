"""A sortable table of figures, with bars in its cells, that exports as CSV."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QEvent, QModelIndex, QRectF, Qt, Signal
from PySide6.QtGui import QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from explorer.documents.csv_files import csv_text
from explorer.documents.writing import save_text
from explorer.look.labels import plain_tooltip
from explorer.look.painting import sized
from explorer.look.theme import Theme, blend, theme_of
from explorer.panels.table_model import Index
from explorer.text.wording import short

_NO_INDEX = QModelIndex()
_MEASURED_ROWS = 40  # a column is as wide as these rows and the last few need
_MEASURED_LAST_ROWS = 3
_WIDEST_COLUMN = 22  # in line heights
_NARROWEST_CHANGE = 4  # in line heights, so that its bars can be seen
_SORT_ARROW_PIXELS = 14
_PADDING_PIXELS = 13
_LEAST_RATIO = 1e-3  # zero has no logarithm
_LEAST_CHANGE_REACH = 0.2  # so that a change of a few per cent does not fill its room


class Column(NamedTuple):
    """A column has a value for each item: numbers in an array, with NaN for none, or else text."""

    title: str
    about: str
    values: Any
    text: Callable[[Any], str] = short
    bar: str = ""  # "size" draws each from zero; "change" draws ratios to either side of 1

    @property
    def is_text(self) -> bool:
        return not isinstance(self.values, np.ndarray)

    def is_blank(self, item: int) -> bool:
        """Say whether a number is missing. NaN is the only value that differs from itself."""
        value = self.values[item]
        return value != value

    def shown(self, item: int) -> str:
        """Return the cell's text."""
        if self.is_text:
            return self.values[item]
        return "" if self.is_blank(item) else self.text(self.values[item])

    def raw(self, item: int) -> object:
        """Return the cell's value in full, for a CSV."""
        value = self.values[item]
        if self.is_text:
            return value
        if self.is_blank(item):
            return None
        is_whole = value % 1 == 0
        return int(value) if is_whole else float(value)


class FigureModel(QAbstractTableModel):
    """Items keep their numbers however they are sorted. `order` lists those on show."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.order = np.zeros(0, dtype=np.int64)
        self.reaches: list[float] = []
        self._sort = -1

    def fill(self, columns: Sequence[Column], items: Any, sort: int, descending: bool) -> None:
        """Show these items, sorted by the column with the number `sort` if there is one."""
        self.beginResetModel()
        self._sort = sort
        self.columns = columns
        self.order = np.asarray(items, dtype=np.int64)
        if 0 <= sort < len(columns):
            keys = _sort_keys(columns[sort])[self.order].astype(np.float64)
            self.order = self.order[np.argsort(-keys if descending else keys, kind="stable")]
        self.reaches = [_reach(column) for column in columns]
        self.endResetModel()

    def rowCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        column = self.columns[section]
        indent = "  " if column.is_text else ""
        room_for_arrow = "    " if section == self._sort else ""
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: indent + column.title + room_for_arrow,
            Qt.ItemDataRole.ToolTipRole: plain_tooltip(column.about),
            Qt.ItemDataRole.TextAlignmentRole: _alignment(column),
        }
        return answers.get(role)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        column = self.columns[index.column()]
        if role == Qt.ItemDataRole.DisplayRole:
            return column.shown(self.order[index.row()])
        if role == Qt.ItemDataRole.ToolTipRole and column.is_text:
            return plain_tooltip(column.shown(self.order[index.row()]))
        return None


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignLeft if column.is_text else Qt.AlignmentFlag.AlignRight
    return side | Qt.AlignmentFlag.AlignVCenter


def _sort_keys(column: Column) -> Any:
    """Return a number for each item. That of a text is its place in the alphabet."""
    if not column.is_text:
        return column.values
    _, places = np.unique(list(column.values), return_inverse=True)
    return places


def _reach(column: Column) -> float:
    """Return the value of a bar that fills its room. A ratio's value is its logarithm."""
    if not column.bar:
        return 1.0
    if column.bar == "change":
        lengths = np.abs(np.log(np.maximum(column.values, _LEAST_RATIO)))
        least = _LEAST_CHANGE_REACH
    else:
        lengths = np.abs(column.values)
        least = 1e-12  # so that a column of zeros divides by something
    return float(np.nan_to_num(lengths, posinf=0).max(initial=least))


def _draw_size_bar(
    painter: QPainter, theme: Theme, cell: QRectF, value: float, reach: float
) -> None:
    """Draw a bar from the left. Only zero gets none at all."""
    bar = cell.adjusted(3, 3, -3, -3)
    least_width = 1.0 if value else 0.0
    bar.setWidth(max(bar.width() * min(abs(value) / reach, 1), least_width))
    painter.fillRect(bar.normalized(), blend(theme.cost_ramp[1], theme.paper, 0.45))


def _draw_change_bar(
    painter: QPainter, theme: Theme, cell: QRectF, ratio: float, reach: float
) -> None:
    """Draw a bar from the middle: to the left for a gain, and to the right for a loss."""
    bar = cell.adjusted(3, 3, -3, -3)
    middle = bar.center().x()
    painter.fillRect(QRectF(middle, cell.top(), 1, cell.height()), theme.faded)
    share = np.clip(np.log(max(ratio, _LEAST_RATIO)) / reach, -1, 1)
    bar.setLeft(middle)
    bar.setWidth(bar.width() * share)
    colour = theme.gain if ratio < 1 else theme.loss
    painter.fillRect(bar.normalized(), blend(colour, theme.paper, 0.45))


class _Cells(QStyledItemDelegate):
    """It paints each cell: the selection, then the bar, then the text."""

    def __init__(self, table: "FigureTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        model = self._table.figures
        theme = theme_of(self._table)
        cell = QRectF(style.rect)
        column = model.columns[index.column()]
        item = model.order[index.row()]
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, theme.selected_fill)
        if column.bar and not column.is_blank(item):
            draw_bar = _draw_size_bar if column.bar == "size" else _draw_change_bar
            draw_bar(painter, theme, cell, column.values[item], model.reaches[index.column()])
        painter.setPen(theme.ink)
        cell.adjust(7 if column.is_text else 4, 0, -5, 0)
        text = self._table.fontMetrics().elidedText(
            column.shown(item), Qt.TextElideMode.ElideRight, int(cell.width()) + 2
        )
        painter.drawText(cell, _alignment(column), text)


class FigureTable(QTableView):
    picked = Signal(int)  # by a click or the keys
    opened = Signal(int)  # by a double click or Enter
    pointed = Signal(object)  # the item under the pointer, or None

    def __init__(
        self, name: str, sort: int = -1, descending: bool = True, stretch: int = -1
    ) -> None:
        """With `sort` below zero, rows keep their order. The column `stretch` takes spare room."""
        super().__init__()
        self.figures = FigureModel(self)
        self._stretch = stretch
        self._items: Any = ()
        self._selected: int | None = None
        self._columns: Sequence[Column] = ()
        self._is_filling = False
        self.setAccessibleName(name)
        self.setModel(self.figures)
        self.setItemDelegate(_Cells(self))
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setMouseTracking(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionsClickable(sort >= 0)
        header.setSortIndicatorShown(sort >= 0)
        direction = Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        header.setSortIndicator(sort, direction)
        header.sortIndicatorChanged.connect(self._refill)
        self.selectionModel().selectionChanged.connect(self._pick)
        self.entered.connect(lambda index: self.pointed.emit(self.item_at(index)))
        self.doubleClicked.connect(lambda index: self.opened.emit(self.item_at(index)))

    def show_columns(self, columns: Sequence[Column], items: Any = None) -> None:
        """Fill the table. `items` are the ones to list, by default all."""
        if items is None:
            item_count = len(columns[0].values) if columns else 0
            items = np.arange(item_count)
        self._columns = columns
        self._items = items
        self._refill()

    def select(self, item: int | None, reveal: bool = True) -> None:
        """Select an item's row without emitting `picked`. With `reveal`, scroll to it."""
        self._selected = item
        self._is_filling = True
        rows = np.flatnonzero(self.figures.order == item)
        self.setAutoScroll(reveal)
        if len(rows):
            self.selectRow(int(rows[0]))
        else:
            self.clearSelection()
        self.setAutoScroll(True)
        self._is_filling = False

    @property
    def selected(self) -> int | None:
        return self._selected if self.selectionModel().hasSelection() else None

    def export(self, path: Path) -> None:
        """Save the rows on show as CSV, in their order and with their figures in full."""
        columns = self.figures.columns
        rows = ([column.raw(item) for column in columns] for item in self.figures.order.tolist())
        save_text(path, csv_text([[column.title for column in columns], *rows]))

    def scrollTo(self, index: Index, hint: Any = QTableView.ScrollHint.EnsureVisible) -> None:
        """Scroll only up and down. Qt would also jump sideways, to the current cell."""
        across = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        self.horizontalScrollBar().setValue(across)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.selected is not None:
            self.opened.emit(self.selected)
        else:
            super().keyPressEvent(event)

    def leaveEvent(self, event: QEvent) -> None:
        self.pointed.emit(None)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.FontChange:
            self._size_columns()

    def item_at(self, index: QModelIndex) -> int:
        return int(self.figures.order[index.row()])

    def _refill(self) -> None:
        header = self.horizontalHeader()
        scrolled = self.verticalScrollBar().value()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.figures.fill(self._columns, self._items, header.sortIndicatorSection(), descending)
        self._size_columns()
        self.verticalScrollBar().setValue(scrolled)
        self.select(self._selected, reveal=False)

    def _size_columns(self) -> None:
        line_height = self.fontMetrics().height()
        header = self.horizontalHeader()
        columns = self.figures.columns
        self.verticalHeader().setDefaultSectionSize(line_height + 4)
        header.setFont(sized(self.font(), 0.72 * line_height))
        header.setFixedHeight(line_height + 3)
        for index, column in enumerate(columns):
            title_width = header.fontMetrics().horizontalAdvance(column.title)
            if index == header.sortIndicatorSection():
                title_width += _SORT_ARROW_PIXELS
            wanted = max(title_width, self._cell_width(column))
            self.setColumnWidth(index, min(wanted, _WIDEST_COLUMN * line_height) + _PADDING_PIXELS)
        header.setStretchLastSection(self._stretch == -1)
        if 0 <= self._stretch < len(columns):
            header.setSectionResizeMode(self._stretch, QHeaderView.ResizeMode.Stretch)

    def _cell_width(self, column: Column) -> int:
        """Return the pixels that the column's cells need, judged by the first and last rows."""
        metrics = self.fontMetrics()
        order = self.figures.order
        sample = [*order[:_MEASURED_ROWS], *order[-_MEASURED_LAST_ROWS:]]
        widest = max((metrics.horizontalAdvance(column.shown(item)) for item in sample), default=0)
        if column.bar == "change":
            return max(widest, _NARROWEST_CHANGE * metrics.height())
        return widest

    def _pick(self) -> None:
        """Tell of a row that the user has selected, but not of one that `select` has."""
        if self._is_filling:
            return
        for index in self.selectionModel().selectedRows():
            self._selected = self.item_at(index)
            self.picked.emit(self._selected)
