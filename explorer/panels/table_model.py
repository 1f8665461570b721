"""The rows of one DP table, as Qt's item views want them."""

from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QModelIndex,
    QPersistentModelIndex,
    Qt,
)
from PySide6.QtWidgets import (
    QWidget,
)

from explorer.documents.document import Document
from explorer.look.labels import plain_tooltip
from explorer.messages.rows import Lens, ShownRow
from explorer.model.row_text import row_text
from explorer.model.session import Session
from explorer.model.tables import Tables
from solver.graph.weights import format_number

Index = QModelIndex | QPersistentModelIndex

COST, PARTITION, ENCODING, REASON = range(4)
_HEADINGS = [
    ("cost ", "The least weight of a forest below this node that connects the row's blocks"),
    (" used vertices, by block", "The vertices of one block are already connected to each other"),
    (" used | encoding", ""),
    (" why it was dropped", "The reason that the engine gave"),
]
_ENCODINGS = {
    "union-find": "One hexadecimal digit for each slot: the lowest slot of its block.",
    "adjacency": "One bit for each pair of slots, in the order 01, 02, 12, 03 and so on.",
    "cutrow": "Bit i is set if the slots in the binary number i form a union of blocks.",
    "connections": "For each link, its edge's rank by weight, and then its two slots.",
    "sets": "A Python set of sets of slots.",
}
_NO_INDEX = QModelIndex()


class TableModel(QAbstractTableModel):
    def __init__(self, session: Session, tables: Tables, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._tables = session, tables
        self.node, self.lens, self.note = 0, Lens(), ""
        self._size = 0
        self._is_sized = True

    @property
    def document(self) -> Document:
        assert self._session.plan is not None
        return self._session.plan.document

    def show_node(self, node: int | None, lens: Lens) -> None:
        self.beginResetModel()
        self.node, self.lens, self.note = node or 0, lens, ""
        self._is_sized = node is None or lens == Lens()
        self._size = 0 if node is None or not self._is_sized else self._tables.size(node) or 0
        self.endResetModel()
        self.learn_size()

    def learn_size(self) -> bool:
        """Under a lens, only the first page tells how many rows there are. True if it just did."""
        page = None if self._is_sized else self._tables.page(self.node, 0, self.lens)
        if page is not None:
            self.beginResetModel()
            self._size, self.note, self._is_sized = page.total, page.note, True
            self.endResetModel()
        return page is not None

    def row(self, position: int) -> ShownRow | None:
        page = (
            self._tables.page(self.node, position, self.lens)
            if 0 <= position < self._size
            else None
        )
        return page.rows[position - page.start] if page and position < page.total else None

    def position_of(self, row: ShownRow) -> int | None:
        return self._tables.position_of(self.node, row, self.lens)

    def rowCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else self._size

    def columnCount(self, parent: Index = _NO_INDEX) -> int:
        return 0 if parent.isValid() else 4

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        side = Qt.AlignmentFlag.AlignRight if section == COST else Qt.AlignmentFlag.AlignLeft
        answers: dict[int, Any] = {
            Qt.ItemDataRole.DisplayRole: _HEADINGS[section][0],
            Qt.ItemDataRole.ToolTipRole: _HEADINGS[section][1] or self._about_encoding(),
            Qt.ItemDataRole.TextAlignmentRole: side | Qt.AlignmentFlag.AlignVCenter,
        }
        return answers.get(role)

    def _about_encoding(self) -> str:
        result, plan = self._session.result, self._session.plan
        if result is None or plan is None:
            return ""
        document, nice = plan.document, plan.nice
        slots = sorted((nice.slot[v], document.name_of(v)) for v in nice.vertices(self.node))
        key = ", ".join(f"slot {slot} is {name}" for slot, name in slots)
        return plain_tooltip(
            f"{_ENCODINGS[str(result.options['representation'])]}\n"
            f"Before the bar, a bit for each slot says if it is used. Here {key}."
        )

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        if (row := self.row(index.row())) is None:
            return None
        blocks = row_text(self.document, row)
        if role == Qt.ItemDataRole.DisplayRole:
            return (format_number(row.cost), blocks, row.encoding, row.reason)[index.column()]
        fate = f"Dropped: {row.reason}." if row.reason else "Click to see why, and its forest."
        return plain_tooltip(f"{blocks}, at cost {format_number(row.cost)}\n{fate}")
