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

from explorer.labels import plain_tooltip
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.worker.messages import ShownRow
from solver.weights import format_number

Index = QModelIndex | QPersistentModelIndex

COST, PARTITION, ENCODING = 0, 1, 2
_HEADINGS = [
    ("cost ", "The least weight of a forest below this node that connects the row's blocks"),
    (" used vertices, by block", "The vertices of one block are already connected to each other"),
    (" used | encoding", ""),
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
        return 0 if parent.isValid() else 3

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
        document, result, plan = self._session.document, self._session.result, self._session.plan
        if document is None or result is None or plan is None:
            return ""
        nice = plan.nice
        colours = sorted((nice.colour[v], document.name_of(v)) for v in nice.vertices(self.node))
        key = ", ".join(f"slot {colour} is {name}" for colour, name in colours)
        return plain_tooltip(
            f"{_ENCODINGS[str(result.options['representation'])]}\n"
            f"Before the bar, a bit for each slot says if it is used. Here {key}."
        )

    def link_texts(self, row: ShownRow) -> list[str]:
        assert self._session.document is not None
        name = self._session.document.name_of
        return [f"{name(min(u, v))}–{name(max(u, v))} +{format_number(w)}" for u, v, w in row.links]

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        if (row := self.row(index.row())) is None:
            return None
        blocks = " ".join(f"{{{text}}}" for text in self.block_texts(row)) or self.empty_text(row)
        blocks += "".join(f" ({text})" for text in self.link_texts(row))
        if role == Qt.ItemDataRole.DisplayRole:
            return (format_number(row.cost), blocks, row.encoding)[index.column()]
        return plain_tooltip(
            f"Row {index.row() + 1:,}: {blocks}, at cost {format_number(row.cost)}\n"
            "Click to draw its forest on the graph."
        )
