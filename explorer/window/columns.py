"""Shows how a table's columns were read, and lets the user correct that."""

from collections.abc import Mapping
from contextlib import suppress
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QLabel,
    QSpinBox,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import plain_label
from explorer.look.theme import theme_of
from explorer.text.advice import without_flags
from explorer.text.wording import sentence
from solver.errors import InputError
from solver.graph.formats.table import parse_table
from solver.graph.formats.table_layout import SEPARATORS, Layout, rows_of
from solver.graph.weights import format_number

_SHOWN_LINES = 40
_SHOWN_COLUMNS = 50
_FIELDS_IN_A_ROW = 3
_SHOWN_TITLE = 20  # characters
_MARKS = {"": "as the weights suggest", ".": "point", ",": "comma"}


class ColumnsDialog(QDialog):
    chosen = Signal(Layout)

    def __init__(self, parent: QWidget, head: str, layout: Layout) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the table is read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(42 * self.fontMetrics().height(), 28 * self.fontMetrics().height())
        self._head = head
        self._guess = layout
        self.separator = _box_of(SEPARATORS, layout.separator)
        self.mark = _box_of(_MARKS, layout.decimal_mark)
        self.source = QComboBox()
        self.target = QComboBox()
        self.weight = QComboBox()
        self.first_line = QSpinBox(minimum=1, maximum=300)
        self.first_line.setValue(layout.first_line)
        self.table = QTableWidget()
        self.verdict = plain_label(wrap=True)
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(lambda: self.chosen.emit(self._layout()))
        self._arrange()
        self._list_columns(layout)
        if layout.doubt is not None and layout.weight is None and self.table.columnCount() > 2:
            self._unselect_weight()
        self.separator.activated.connect(self._change_separator)
        self.first_line.valueChanged.connect(self._show)
        for box in (self.mark, self.source, self.target, self.weight):
            box.activated.connect(self._show)

    def _arrange(self) -> None:
        fields: dict[str, QWidget] = {
            "Separator": self.separator,
            "First edge on line": self.first_line,
            "Decimal mark": self.mark,
            "From": self.source,
            "To": self.target,
            "Weight": self.weight,
        }
        grid = QGridLayout()
        lines = QVBoxLayout(self)
        for index, (label, field) in enumerate(fields.items()):
            field.setToolTip(label)
            row, place = divmod(index, _FIELDS_IN_A_ROW)
            grid.addWidget(QLabel(label), row, 2 * place, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, row, 2 * place + 1)
        lines.addLayout(grid)
        for part in (self.table, self.verdict, self.buttons):
            lines.addWidget(part)

    def _rows(self) -> list[tuple[int, list[str]]]:
        """Split the file's first lines into cells, and give each with its line's number."""
        with suppress(InputError):
            rows = islice(rows_of(self._head, self.separator.currentData()), _SHOWN_LINES)
            return [(line, cells[:_SHOWN_COLUMNS]) for line, cells in rows]
        return []

    def _list_columns(self, layout: Layout) -> None:
        """Offer the columns that the separator makes, and select those of the layout."""
        count = max([2, *(len(cells) for _, cells in self._rows())])
        names = [f"column {number + 1}" for number in range(count)]
        for number, title in enumerate(layout.titles[:count]):
            if title:
                names[number] = f"{number + 1}: {title[:_SHOWN_TITLE]}"
        self.table.setColumnCount(count)
        for box, column in (
            (self.source, layout.source),
            (self.target, layout.target),
            (self.weight, layout.weight),
        ):
            box.clear()
            box.addItems(names)
            if box is self.weight:
                box.addItem("none: all weigh 1")
            last = box.count() - 1
            box.setCurrentIndex(last if column is None else min(column, last))
        self._show()

    def _unselect_weight(self) -> None:
        """Where the reader cannot tell, nothing is selected, so that the user has to."""
        self.weight.setPlaceholderText("choose one")
        self.weight.setCurrentIndex(-1)
        self._show()

    def _change_separator(self) -> None:
        was_chosen = self.weight.currentIndex() >= 0
        self._list_columns(self._layout())
        if not was_chosen:
            self._unselect_weight()

    def _layout(self) -> Layout:
        """Return the layout that the fields now describe."""
        separator = self.separator.currentData()
        weight = self.weight.currentIndex()
        has_weight = weight not in (-1, self.weight.count() - 1)  # the last entry is "none"
        return Layout(
            separator,
            self.first_line.value(),
            self.source.currentIndex(),
            self.target.currentIndex(),
            weight if has_weight else None,
            self.mark.currentData(),
            self._guess.titles if separator == self._guess.separator else (),
        )

    def _show(self) -> None:
        """Show how the table would be read, and allow OK only if it can be."""
        layout = self._layout()
        self._fill_table(layout)
        try:
            self.verdict.setText(self._first_edge_text(layout))
            is_readable = True
        except InputError as error:
            self.verdict.setText(sentence(without_flags(str(error))))
            is_readable = False
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(is_readable)

    def _fill_table(self, layout: Layout) -> None:
        """Cells that are not read are greyed."""
        rows = self._rows()
        roles = {layout.source: "from", layout.target: "to", layout.weight: "weight"}
        titles = [
            f"{column + 1}: {roles.get(column, 'not used')}"
            for column in range(self.table.columnCount())
        ]
        self.table.clearContents()
        self.table.setRowCount(len(rows))
        self.table.setVerticalHeaderLabels([str(line) for line, _ in rows])
        self.table.setHorizontalHeaderLabels(titles)
        for index, (line, cells) in enumerate(rows):
            for column, cell in enumerate(cells):
                item = QTableWidgetItem(cell)
                self.table.setItem(index, column, item)
                if line < layout.first_line or column not in roles:
                    item.setForeground(theme_of(self).muted)

    def _first_edge_text(self, layout: Layout) -> str:
        """Describe the first edge, or raise `InputError` if the table cannot be read this way."""
        if self.weight.currentIndex() < 0:
            raise InputError("choose the column of the weights, or none, to open the file")
        if len({layout.source, layout.target, layout.weight}) < 3:
            raise InputError("from, to and weight must be different columns")
        graph = parse_table(self._head, layout, is_ragged=layout.weight is None).graph
        u, v = (graph.names[end] for end in graph.ends[0])
        weight = format_number(graph.weight_of_edge(0))
        return f"The first edge goes from {u} to {v}, and weighs {weight}."


def _box_of(texts: Mapping[str, str], chosen: str) -> QComboBox:
    """Make a box that shows the texts, and whose data are their keys."""
    box = QComboBox()
    for key, text in texts.items():
        box.addItem(text, key)
    box.setCurrentIndex(box.findData(chosen))
    return box
