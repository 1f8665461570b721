"""One DP table, with each partition drawn as coloured groups of vertex names."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QModelIndex,
    QPersistentModelIndex,
    QRectF,
    QSize,
    Qt,
)
from PySide6.QtGui import QFontMetricsF, QPainter, QPalette
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from explorer.labels import ElidedLabel, plain_tooltip
from explorer.model.narration import title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.painting import CENTRED, sized
from explorer.theme import ON_BLOCK, theme_of
from explorer.wording import count, listed
from explorer.worker.messages import ShownRow
from solver.weights import format_number

Index = QModelIndex | QPersistentModelIndex

COST, PARTITION = 0, 1
_HEADINGS = [
    ("cost ", "The least weight of a forest below this node that connects the row's blocks"),
    (" used vertices, by block", "The vertices of one block are already connected to each other"),
]
_NO_INDEX = QModelIndex()
_PADDING = 5


class TableModel(QAbstractTableModel):
    def __init__(self, session: Session, tables: Tables, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._tables = session, tables
        self.node = 0
        self._size = 0

    def show_node(self, node: int | None) -> None:
        self.beginResetModel()
        self.node = node or 0
        self._size = 0 if node is None else self._tables.size(node) or 0
        self.endResetModel()

    def row(self, number: int) -> ShownRow | None:
        return self._tables.row(self.node, number) if 0 <= number < self._size else None

    def block_texts(self, row: ShownRow) -> list[str]:
        assert self._session.document is not None
        return [" ".join(map(self._session.document.name_of, block)) for block in row.blocks]

    def empty_text(self, row: ShownRow) -> str:
        return "the finished tree" if row.cost else "no vertex used"

    def rowCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else self._size

    def columnCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else 2

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        side = Qt.AlignmentFlag.AlignRight if section == COST else Qt.AlignmentFlag.AlignLeft
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: _HEADINGS[section][0],
            Qt.ItemDataRole.ToolTipRole: _HEADINGS[section][1],
            Qt.ItemDataRole.TextAlignmentRole: side | Qt.AlignmentFlag.AlignVCenter,
        }
        return answers.get(role)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        if (row := self.row(index.row())) is None:
            return None
        blocks = " ".join(f"{{{text}}}" for text in self.block_texts(row)) or self.empty_text(row)
        if role == Qt.ItemDataRole.DisplayRole:
            return format_number(row.cost) if index.column() == COST else blocks
        return plain_tooltip(
            f"Row {index.row() + 1:,}: {blocks}, at cost {format_number(row.cost)}\n"
            "Click to draw its forest on the graph."
        )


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
        cell.adjust(_PADDING, 0, -_PADDING, 0)
        if row is not None and index.column() == COST:
            painter.setPen(theme.ink)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            painter.drawText(cell, right, format_number(row.cost))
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


def _used(row: ShownRow) -> set[int]:
    return {vertex for block in row.blocks for vertex in block}


class _RowsView(QTableView):
    def scrollTo(self, index: Index, hint: Any = QTableView.ScrollHint.EnsureVisible) -> None:
        """Picking a row must not scroll its cost out of sight."""
        across = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        self.horizontalScrollBar().setValue(across)


class TablePane(QWidget):
    def __init__(self, session: Session, selection: Selection, tables: Tables) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self._names: list[str] = []
        self.title, self.summary = ElidedLabel(), ElidedLabel()
        self.summary.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.model = TableModel(session, tables, self)
        self.view = view = _RowsView()
        view.setModel(self.model)
        view.setItemDelegate(RowDelegate(self.model, view))
        view.setShowGrid(False)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        for header in (view.horizontalHeader(), view.verticalHeader()):
            header.setMinimumSectionSize(1)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.verticalHeader().hide()
        view.horizontalHeader().setSectionsClickable(False)
        view.horizontalHeader().setHighlightSections(False)
        view.selectionModel().selectionChanged.connect(self._pick)
        tables.arrived.connect(self._rows_arrived)
        selection.row_changed.connect(self._follow_selection)

        heading = QHBoxLayout()
        heading.addWidget(self.title)
        heading.addStretch()
        heading.addWidget(self.summary)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(heading)
        layout.addWidget(view)

    def sizeHint(self) -> QSize:
        return QSize(200, 9 * self.fontMetrics().height())

    def show_node(self, role: str, node: int | None) -> None:
        self.model.show_node(node)
        self.setVisible(node is not None)
        document, nice = self._session.document, self._selection.nice
        if node is None or document is None or nice is None:
            return
        self.title.set_text(f"{role}: {title_of(document, nice, node)}")
        self.summary.set_text(count(self.model.rowCount(), "row"))
        names = [document.name_of(vertex) for vertex in nice.vertices(node)]
        self.view.setAccessibleName(f"{role}, a table over {listed(names) or 'no vertices'}")
        self._names = names
        self.view.scrollToTop()
        self._size_columns()

    def _size_columns(self) -> None:
        metrics, view = self.fontMetrics(), self.view
        view.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        view.horizontalHeader().setFont(sized(self.font(), 0.72 * metrics.height()))
        view.horizontalHeader().setFixedHeight(metrics.height() + 1)
        first = self.model.row(0)
        digits = max(3, len(format_number(first.cost)) + 1 if first else 0)
        if solution := self._session.solution:
            digits = max(digits, len(format_number(solution.value)))
        view.setColumnWidth(COST, metrics.horizontalAdvance("0" * (digits + 1)) + 2 * _PADDING)
        widest = sum(metrics.horizontalAdvance(name) + 11 for name in self._names) + _PADDING
        view.horizontalHeader().setStretchLastSection(False)
        view.setColumnWidth(PARTITION, widest)
        view.horizontalHeader().setStretchLastSection(True)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._size_columns()

    def _rows_arrived(self) -> None:
        self.view.viewport().update()
        picked = self._selection.row
        if self.view.selectionModel().hasSelection() and picked is None:
            self._pick()

    def _pick(self) -> None:
        for index in self.view.selectionModel().selectedRows():
            if (row := self.model.row(index.row())) is not None:
                self._selection.pick_row(self.model.node, index.row(), row)

    def _follow_selection(self) -> None:
        picked = self._selection.row
        if picked is None or picked.node != self.model.node:
            self.view.clearSelection()
