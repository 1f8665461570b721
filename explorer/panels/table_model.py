"""The rows of one DP table, as Qt's item views want them."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QWidget

from explorer.look.labels import plain_tooltip
from explorer.messages.rows import Lens, ShownRow
from explorer.model.narration import step_of, words_of
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.problems.interface import Label
from explorer.text.wording import sentence, value_text

Index = QModelIndex | QPersistentModelIndex

COLUMNS = VALUE, STATE, ENCODING, REASON = range(4)
_NO_INDEX = QModelIndex()


class TableModel(QAbstractTableModel):
    def __init__(self, session: Session, tables: Tables, parent: QWidget) -> None:
        super().__init__(parent)
        self._session = session
        self._tables = tables
        self.words = words_of(session)
        self.node = 0
        self.lens = Lens()
        self.note = ""  # this says so if the listing was cut short
        self.is_sized = True
        self.has_short_chips = False  # the chips are drawn in their short form
        self._size = 0

    def show_node(self, node: int | None, lens: Lens) -> None:
        """Show a node's table through a lens, or with None show nothing."""
        self.beginResetModel()
        self.words = words_of(self._session)
        self.node = node or 0
        self.lens = lens
        self.note = ""
        self._size = 0
        size = None if node is None else self._tables.size(node)
        self.is_sized = size is None or lens == Lens()
        if self.is_sized:
            self._size = size or 0
        self.endResetModel()
        self.learn_size()

    def learn_size(self) -> bool:
        """Under a lens, only the first page tells how many rows there are. Say if it just did."""
        if self.is_sized:
            return False
        page = self._tables.page(self.node, 0, self.lens)
        if page is None:
            return False
        self.beginResetModel()
        self._size = page.total
        self.note = page.note
        self.is_sized = True
        self.endResetModel()
        return True

    def row(self, position: int) -> ShownRow | None:
        """Return the row at a position, or None if it has not arrived."""
        if not 0 <= position < self._size:
            return None
        page = self._tables.page(self.node, position, self.lens)
        if page is None or position >= page.total:
            return None
        return page.rows[position - page.start]

    def position_of(self, row: ShownRow) -> int | None:
        return self._tables.position_of(self.node, row, self.lens)

    def rowCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else self._size

    def columnCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else len(COLUMNS)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        if role == Qt.ItemDataRole.DisplayRole:
            text = self._heading(section).text
            return f"{text} " if section == VALUE else f" {text}"
        if role == Qt.ItemDataRole.ToolTipRole:
            return plain_tooltip(self._heading(section).tip or self._about_encoding())
        if role == Qt.ItemDataRole.TextAlignmentRole:
            side = Qt.AlignmentFlag.AlignRight if section == VALUE else Qt.AlignmentFlag.AlignLeft
            return side | Qt.AlignmentFlag.AlignVCenter
        return None

    def _heading(self, column: int) -> Label:
        headings = {
            VALUE: Label(self.words.value_name, self.words.value_tip),
            STATE: self.words.state_heading,
            ENCODING: Label(self.words.encoding_heading, ""),
            REASON: self.words.reason_heading,
        }
        return headings[column]

    def _about_encoding(self) -> str:
        result = self._session.result
        plan = self._session.plan
        if result is None or plan is None:
            return ""
        return self.words.encoding_tip(step_of(plan, self.node), result.options)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self.row(index.row())
        if row is None:
            return None
        if role == Qt.ItemDataRole.ToolTipRole:
            return self._tooltip(row)
        return (value_text(row.value), row.text, row.encoding, row.reason)[index.column()]

    def _tooltip(self, row: ShownRow) -> str:
        if row.is_dropped:
            fate = f"Dropped: {row.reason}."
        elif row.is_summand:
            fate = sentence(row.reason)
        else:
            fate = self.words.row_invitation
        value = f"{self.words.value_name} {value_text(row.value)}"
        return plain_tooltip(f"{row.text}, at {value}\n{fate}")
