"""One DP table under its title."""

from typing import Any

from PySide6.QtCore import QEvent, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent, QPalette, QResizeEvent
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
from explorer.look.theme import theme_of
from explorer.messages.rows import Chip, Lens, ShownRow
from explorer.model.narration import step_of, title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.panels.row_picture import PADDING, RowDelegate, chips_width, fixed_font, row_width
from explorer.panels.table_model import ENCODING, REASON, STATE, VALUE, Index, TableModel
from explorer.text.wording import count, figure, listed, value_text

_MEASURED_ROWS = 40  # from the first one in sight, to size the columns
_LEAST_DIGITS = 3


class _RowsView(QTableView):
    message = ""  # this is shown in place of the rows, if there is one

    def scrollTo(self, index: Index, hint: Any = QTableView.ScrollHint.EnsureVisible) -> None:
        """Picking a row must not scroll its value out of sight."""
        across = self.horizontalScrollBar().value()
        super().scrollTo(index, hint)
        self.horizontalScrollBar().setValue(across)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.message:
            super().paintEvent(event)
            return
        area = self.viewport().rect().adjusted(PADDING, 0, -PADDING, 0)
        with QPainter(self.viewport()) as painter:
            painter.setPen(theme_of(self).muted)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(area, flags, self.message)


class TablePane(QWidget):
    keys_changed = Signal()

    def __init__(self, session: Session, selection: Selection, tables: Tables) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._tables = tables
        self._is_following = False  # the view's selection is being set, and not by the user
        self._is_waiting_to_pick = False  # the user has selected a row that has not arrived
        self._has_table = False
        self.keys: set[str] = set()  # these say what the short names in the chips mean
        self.title = ElidedLabel()
        self.summary = ElidedLabel()
        self.summary.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.model = TableModel(session, tables, self)
        self.view = self._make_view()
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
        layout.addWidget(self.view)

    def _make_view(self) -> _RowsView:
        view = _RowsView()
        view.setModel(self.model)
        view.setItemDelegate(RowDelegate(self.model, self._selection, view))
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
        return view

    def sizeHint(self) -> QSize:
        return QSize(200, 9 * self.fontMetrics().height())

    def show_node(self, role: str, node: int | None, lens: Lens) -> None:
        """Show a node's table, or with None hide the pane."""
        plan = self._session.plan
        self.model.show_node(node, lens)
        self.view.setColumnHidden(REASON, not lens.shows_dropped)
        self.setVisible(node is not None)
        self._has_table = node is not None and self._tables.size(node) is not None
        if node is None or plan is None:
            self._set_keys(set())
            return
        self.title.set_text(f"{role}: {title_of(plan.document, plan.nice, node)}")
        names = listed(step_of(plan, node).bag_names) or "no vertices"
        self.view.setAccessibleName(f"{role}, a table over {names}")
        self._summarise()
        self.view.scrollToTop()
        self._size_columns()

    def show_encoding(self, is_shown: bool) -> None:
        self.view.setColumnHidden(ENCODING, not is_shown)
        self._size_columns()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if not self.isHidden():
            self._size_columns()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._size_columns()

    def _summarise(self) -> None:
        model = self.model
        summary = count(self._tables.size(model.node) or 0, "row")
        if model.lens != Lens() and model.is_sized:
            summary += "; " + (model.note or f"{figure(model.rowCount())} listed")
        self.summary.set_text(summary if self._has_table else "")
        self.view.message = self._why_no_rows()
        self.view.viewport().update()

    def _why_no_rows(self) -> str:
        model = self.model
        result = self._session.result
        if not self._has_table:
            return f"The run ended here.\n{result.failure}" if result else ""
        fault = self._tables.fault(model.node, model.lens)
        if fault is not None:
            return f"The rows cannot be shown.\n{fault}"
        if model.rowCount() or not model.is_sized:
            return ""
        if self._tables.size(model.node):
            return "No row passes the filter."
        return "The table is empty: no partial solution comes this far."

    def _size_columns(self) -> None:
        metrics = self.fontMetrics()
        view = self.view
        header = view.horizontalHeader()
        view.verticalHeader().setDefaultSectionSize(metrics.height() + 5)
        header.setFont(sized(self.font(), 0.72 * metrics.height()))
        header.setFixedHeight(metrics.height() + 1)

        rows = self._rows_in_sight()
        digits = self._digits(rows)
        value_width = metrics.horizontalAdvance("0" * (digits + 1)) + 2 * PADDING
        heading = self.model.headerData(VALUE, Qt.Orientation.Horizontal)
        heading_width = header.fontMetrics().horizontalAdvance(heading)
        longest_encoding = max((len(row.encoding) for row in rows), default=0)
        fixed_metrics = QFontMetrics(fixed_font(self))
        encoding_width = fixed_metrics.horizontalAdvance("0" * (longest_encoding + 3))
        reason_width = max((metrics.horizontalAdvance(row.reason) for row in rows), default=0)

        header.setStretchLastSection(False)
        view.setColumnWidth(VALUE, max(value_width, heading_width + 2 * PADDING))
        view.setColumnWidth(ENCODING, encoding_width)
        view.setColumnWidth(REASON, reason_width + 3 * PADDING)
        self._fit_states(rows, digits)
        header.setStretchLastSection(True)

    def _fit_states(self, rows: list[ShownRow], digits: int) -> None:
        """Size the column of states. Its chips are shortened if they would not all be in sight."""
        view = self.view
        room = view.contentsRect().width() - view.verticalScrollBar().sizeHint().width()
        room -= view.columnWidth(VALUE)
        if self.model.lens.shows_dropped:
            room -= view.columnWidth(REASON) // 2
        self.model.has_short_chips = self._state_width(rows, digits) > room
        if self.model.has_short_chips:
            rows = [row.shortened() for row in rows]
        least = 9 * self.fontMetrics().height()
        view.setColumnWidth(STATE, max(self._state_width(rows, digits), least))
        view.viewport().update()
        self._set_keys({chip.key for row in rows for chip in row.chips if chip.key})

    def _set_keys(self, keys: set[str]) -> None:
        if keys != self.keys:
            self.keys = keys
            self.keys_changed.emit()

    def _digits(self, rows: list[ShownRow]) -> int:
        """Leave room for the answer too, so that the column seldom changes from step to step."""
        values = [row.value for row in rows]
        if self._session.solution is not None:
            values.append(self._session.solution.value)
        return max([_LEAST_DIGITS, *(len(value_text(value)) for value in values)])

    def _state_width(self, rows: list[ShownRow], digits: int) -> int:
        plan = self._session.plan
        widths = [row_width(self.font(), row) for row in rows]
        if plan is not None and self._has_table and self.model.node < len(plan.nice):
            step = step_of(plan, self.model.node)
            texts = self.model.words.widest_chips(step, plan.options, digits)
            widths.append(chips_width(self.font(), tuple(map(Chip, texts))))
        return round(max(widths, default=0)) + PADDING

    def _rows_in_sight(self) -> list[ShownRow]:
        first = max(self.view.rowAt(0), 0)
        rows = map(self.model.row, range(first, first + _MEASURED_ROWS))
        return [row for row in rows if row is not None]

    def _rows_arrived(self) -> None:
        if self.isHidden():
            return
        if self.model.learn_size():
            self._follow_selection()
        self._summarise()
        if self._rows_in_sight():
            self._size_columns()
        if self._is_waiting_to_pick:
            self._pick()

    def _pick(self) -> None:
        self._is_waiting_to_pick = False
        if self._is_following:
            return
        for index in self.view.selectionModel().selectedRows():
            row = self.model.row(index.row())
            if row is None:
                self._is_waiting_to_pick = True
            else:
                self._selection.pick_row(self.model.node, row)

    def _follow_selection(self) -> None:
        """Select the picked row, or bring into view the row that it came from."""
        explanation = self._selection.row
        model = self.model
        self._is_following = True
        position = None
        if explanation is not None and explanation.node == model.node:
            position = model.position_of(explanation.row)
        if position is not None and position < model.rowCount():
            self.view.selectRow(position)
        else:
            self.view.clearSelection()
        for node, number in explanation.sources if explanation else ():
            position = model.position_of(ShownRow((), 0, "", number))
            if node == model.node and position is not None:
                self.view.scrollTo(model.index(position, 0))
        self._is_following = False
        self.view.viewport().update()
