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
from explorer.look.theme import blend, theme_of
from explorer.panels.table_model import Index
from explorer.text.wording import short

_NO_INDEX = QModelIndex()
_MEASURED_ROWS = 40


class Column(NamedTuple):
    """`values` are numbers, with NaN for none, or else text."""

    title: str
    about: str
    values: Any
    text: Callable[[Any], str] = short
    bar: str = ""  # "size" draws each from zero; "change" draws ratios to either side of 1

    @property
    def is_text(self) -> bool:
        return not isinstance(self.values, np.ndarray)

    def shown(self, item: int) -> str:
        value = self.values[item]
        return value if self.is_text else "" if value != value else self.text(value)

    def raw(self, item: int) -> object:
        value = self.values[item]
        return (
            value
            if self.is_text
            else None
            if value != value
            else float(value)
            if value % 1
            else int(value)
        )


class FigureModel(QAbstractTableModel):
    """Items keep their numbers; `order` is those on show, as sorted."""

    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.columns: Sequence[Column] = ()
        self.order = np.zeros(0, dtype=np.int64)
        self.reaches: list[float] = []
        self._sort = -1

    def fill(self, columns: Sequence[Column], items: Any, sort: int, descending: bool) -> None:
        self.beginResetModel()
        self._sort = sort
        self.columns, self.order = columns, np.asarray(items, dtype=np.int64)
        if 0 <= sort < len(columns):
            column = columns[sort]
            keys = (
                np.unique(list(column.values), return_inverse=True)[1]
                if column.is_text
                else column.values
            )
            keys = keys[self.order].astype(np.float64)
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
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: "  " * column.is_text
            + column.title
            + "    " * (section == self._sort),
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


def _reach(column: Column) -> float:
    """The value of a bar that fills its room."""
    if not column.bar:
        return 1.0
    values = (
        np.abs(np.log(np.maximum(column.values, 1e-3)))
        if column.bar == "change"
        else np.abs(column.values)
    )
    return float(
        np.nan_to_num(values, posinf=0).max(initial=0.2 if column.bar == "change" else 1e-12)
    )


class _Cells(QStyledItemDelegate):
    def __init__(self, table: "FigureTable") -> None:
        super().__init__(table)
        self._table = table

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        style: Any = option
        model, theme, cell = self._table.figures, theme_of(self._table), QRectF(style.rect)
        column, item = model.columns[index.column()], model.order[index.row()]
        if style.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(cell, theme.selected_fill)
        if column.bar and (value := column.values[item]) == value:
            room, reach = cell.adjusted(3, 3, -3, -3), model.reaches[index.column()]
            if column.bar == "size":
                colour = theme.cost_ramp[1]
                room.setWidth(max(room.width() * min(abs(value) / reach, 1), 1.0 * bool(value)))
            else:
                colour, middle = theme.gain if value < 1 else theme.loss, room.center().x()
                painter.fillRect(QRectF(middle, cell.top(), 1, cell.height()), theme.faded)
                room.setLeft(middle)
                room.setWidth(room.width() * np.clip(np.log(max(value, 1e-3)) / reach, -1, 1))
            painter.fillRect(room.normalized(), blend(colour, theme.paper, 0.45))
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
        self.figures, self._stretch = FigureModel(self), stretch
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
        header.setSortIndicator(
            sort, Qt.SortOrder.DescendingOrder if descending else Qt.SortOrder.AscendingOrder
        )
        header.sortIndicatorChanged.connect(self._refill)
        self.selectionModel().selectionChanged.connect(self._pick)
        self.entered.connect(lambda index: self.pointed.emit(self.item_at(index)))
        self.doubleClicked.connect(lambda index: self.opened.emit(self.item_at(index)))

    def show_columns(self, columns: Sequence[Column], items: Any = None) -> None:
        """`items` are the ones to list, by default all."""
        self._columns = columns
        self._items = (
            np.arange(len(columns[0].values) if columns else 0) if items is None else items
        )
        self._refill()

    def select(self, item: int | None, reveal: bool = True) -> None:
        self._selected, self._is_filling = item, True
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
        """The rows on show, in their order, with figures in full."""
        columns = self.figures.columns
        rows = ([column.raw(item) for column in columns] for item in self.figures.order.tolist())
        save_text(path, csv_text([[column.title for column in columns], *rows]))

    def scrollTo(self, index: Index, hint: Any = QTableView.ScrollHint.EnsureVisible) -> None:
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
        header, scrolled = self.horizontalHeader(), self.verticalScrollBar().value()
        descending = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self.figures.fill(self._columns, self._items, header.sortIndicatorSection(), descending)
        self._size_columns()
        self.verticalScrollBar().setValue(scrolled)
        self.select(self._selected, reveal=False)

    def _size_columns(self) -> None:
        metrics, header, model = self.fontMetrics(), self.horizontalHeader(), self.figures
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 4)
        header.setFont(sized(self.font(), 0.72 * metrics.height()))
        header.setFixedHeight(metrics.height() + 3)
        sample = [*model.order[:_MEASURED_ROWS], *model.order[-3:]]
        for index, column in enumerate(model.columns):
            title = header.fontMetrics().horizontalAdvance(column.title) + 14 * (
                index == header.sortIndicatorSection()
            )
            widest = max(
                (metrics.horizontalAdvance(column.shown(item)) for item in sample), default=0
            )
            widest = max(widest, 4 * metrics.height() * (column.bar == "change"))
            self.setColumnWidth(index, min(max(title, widest), 22 * metrics.height()) + 13)
        header.setStretchLastSection(self._stretch == -1)
        if 0 <= self._stretch < len(model.columns):
            header.setSectionResizeMode(self._stretch, QHeaderView.ResizeMode.Stretch)

    def _pick(self) -> None:
        for index in () if self._is_filling else self.selectionModel().selectedRows():
            self._selected = self.item_at(index)
            self.picked.emit(self._selected)
