"""One DP table under its title."""

from typing import Any

from PySide6.QtCore import (
    QEvent,
    QSize,
)
from PySide6.QtGui import (
    QFontMetrics,
    QPalette,
)
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import ElidedLabel
from explorer.look.painting import sized
from explorer.messages.rows import Lens, ShownRow
from explorer.model.narration import title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.panels.row_picture import PADDING, RowDelegate, fixed_font
from explorer.panels.table_model import COST, ENCODING, PARTITION, REASON, Index, TableModel
from explorer.text.wording import count, figure, listed
from solver.graph.weights import format_number


class _RowsView(QTableView):
    def scrollTo(self, index: Index, hint: Any = QTableView.ScrollHint.EnsureVisible) -> None:
        """Picking a row must not scroll its cost out of sight."""
        across = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        self.horizontalScrollBar().setValue(across)


class TablePane(QWidget):
    def __init__(self, session: Session, selection: Selection, tables: Tables) -> None:
        super().__init__()
        self._session, self._selection, self._tables = session, selection, tables
        self._is_following = self._is_waiting_to_pick = False
        self._names: list[str] = []
        self.title, self.summary = ElidedLabel(), ElidedLabel()
        self.summary.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.model = TableModel(session, tables, self)
        self.view = view = _RowsView()
        view.setModel(self.model)
        view.setItemDelegate(RowDelegate(self.model, selection, view))
        view.setShowGrid(False)
        view.setTabKeyNavigation(False)
        view.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        view.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        view.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        for header in (view.horizontalHeader(), view.verticalHeader()):
            header.setMinimumSectionSize(1)
            header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        view.verticalHeader().hide()
        view.hideColumn(ENCODING)
        view.hideColumn(REASON)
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

    def show_node(self, role: str, node: int | None, lens: Lens) -> None:
        self.model.show_node(node, lens)
        self.view.setColumnHidden(REASON, not lens.shows_dropped)
        self.setVisible(node is not None)
        if node is None or self._session.plan is None:
            return
        document, nice = self._session.plan.document, self._session.plan.nice
        self.title.set_text(f"{role}: {title_of(document, nice, node)}")
        self._summarise()
        names = [document.name_of(vertex) for vertex in nice.vertices(node)]
        self.view.setAccessibleName(f"{role}, a table over {listed(names) or 'no vertices'}")
        self._names = names
        self.view.scrollToTop()
        self._size_columns()

    def _summarise(self) -> None:
        model, rows = self.model, count(self._tables.size(self.model.node) or 0, "row")
        listing = model.note or f"{figure(model.rowCount())} listed"
        self.summary.set_text(rows if model.lens == Lens() else f"{rows}; {listing}")

    def _size_columns(self) -> None:
        metrics, view = self.fontMetrics(), self.view
        view.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        view.horizontalHeader().setFont(sized(self.font(), 0.72 * metrics.height()))
        view.horizontalHeader().setFixedHeight(metrics.height() + 1)
        first = self.model.row(0)
        digits = max(3, len(format_number(first.cost)) + 1 if first else 0)
        if solution := self._session.solution:
            digits = max(digits, len(format_number(solution.value)))
        view.setColumnWidth(COST, metrics.horizontalAdvance("0" * (digits + 1)) + 2 * PADDING)
        widest = sum(metrics.horizontalAdvance(name) + 11 for name in self._names) + PADDING
        if (result := self._session.result) and result.options["representation"] == "connections":
            longest = max(map(metrics.horizontalAdvance, self._names), default=0)
            widest += (len(self._names) - 1) * (
                2 * longest + metrics.horizontalAdvance("– +" + "0" * digits) + 11
            )
        view.horizontalHeader().setStretchLastSection(False)
        view.setColumnWidth(PARTITION, max(widest, 9 * metrics.height()))
        longest = max((len(row.encoding) for row in self._first_rows()), default=0)
        view.setColumnWidth(
            ENCODING, QFontMetrics(fixed_font(self)).horizontalAdvance("0" * (longest + 3))
        )
        reasons = (metrics.horizontalAdvance(row.reason) for row in self._first_rows())
        view.setColumnWidth(REASON, max(reasons, default=0) + 3 * PADDING)
        view.horizontalHeader().setStretchLastSection(True)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._size_columns()

    def show_encoding(self, is_shown: bool) -> None:
        self.view.setColumnHidden(ENCODING, not is_shown)
        self._size_columns()

    def _first_rows(self) -> list[ShownRow]:
        if self.view.isColumnHidden(ENCODING) and self.view.isColumnHidden(REASON):
            return []
        first = max(self.view.rowAt(0), 0)
        return [row for number in range(first, first + 40) if (row := self.model.row(number))]

    def _rows_arrived(self) -> None:
        if self.model.learn_size():
            self._summarise()
            self._follow_selection()
        if self._first_rows():
            self._size_columns()
        self.view.viewport().update()
        if self._is_waiting_to_pick:
            self._pick()

    def _pick(self) -> None:
        self._is_waiting_to_pick = False
        for index in () if self._is_following else self.view.selectionModel().selectedRows():
            if (row := self.model.row(index.row())) is not None:
                self._selection.pick_row(self.model.node, row)
            self._is_waiting_to_pick = row is None

    def _follow_selection(self) -> None:
        """Select the picked row, or bring into view the row that it came from."""
        explanation, model, self._is_following = self._selection.row, self.model, True
        position = (
            model.position_of(explanation.row)
            if explanation and explanation.node == model.node
            else None
        )
        if position is not None and position < model.rowCount():
            self.view.selectRow(position)
        else:
            self.view.clearSelection()
        for node, number in explanation.sources if explanation else ():
            position = model.position_of(ShownRow((), 0, (), "", number))
            if node == model.node and position is not None:
                self.view.scrollTo(model.index(position, 0))
        self._is_following = False
        self.view.viewport().update()
