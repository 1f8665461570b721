"""Shows how a table's columns were read, and lets the user correct that."""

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

_SHOWN_LINES, _SHOWN_COLUMNS = 40, 50
_SHOWN_TITLE = 20  # characters
_MARKS = {"": "as the weights suggest", ".": "point", ",": "comma"}


class ColumnsDialog(QDialog):
    chosen = Signal(Layout)

    def __init__(self, parent: QWidget, head: str, layout: Layout) -> None:
        super().__init__(parent)
        self.setWindowTitle("How the table is read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(42 * self.fontMetrics().height(), 28 * self.fontMetrics().height())
        self._head, self._guess = head, layout
        self.separator, self.mark, self.source, self.target, self.weight = (
            QComboBox() for _ in range(5)
        )
        for box, choices, value in (
            (self.separator, SEPARATORS, layout.separator),
            (self.mark, _MARKS, layout.decimal_mark),
        ):
            for key, text in choices.items():
                box.addItem(text, key)
            box.setCurrentIndex(box.findData(value))
        self.first_line = QSpinBox(minimum=1, maximum=300)
        self.first_line.setValue(layout.first_line)
        self.table, self.verdict = QTableWidget(), plain_label(wrap=True)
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
        grid, lines = QGridLayout(), QVBoxLayout(self)
        for index, (label, field) in enumerate(fields.items()):
            field.setToolTip(label)
            grid.addWidget(QLabel(label), index // 3, index % 3 * 2, Qt.AlignmentFlag.AlignRight)
            grid.addWidget(field, index // 3, index % 3 * 2 + 1)
        lines.addLayout(grid)
        for part in (self.table, self.verdict, self.buttons):
            lines.addWidget(part)

    def _rows(self) -> list[tuple[int, list[str]]]:
        with suppress(InputError):
            rows = islice(rows_of(self._head, self.separator.currentData()), _SHOWN_LINES)
            return [(line, cells[:_SHOWN_COLUMNS]) for line, cells in rows]
        return []

    def _list_columns(self, layout: Layout) -> None:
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
            box.addItems(names + ["none: all weigh 1"] * (box is self.weight))
            box.setCurrentIndex(min(count if column is None else column, box.count() - 1))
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
        separator, weight = self.separator.currentData(), self.weight.currentIndex()
        return Layout(
            separator,
            self.first_line.value(),
            self.source.currentIndex(),
            self.target.currentIndex(),
            None if weight in (-1, self.weight.count() - 1) else weight,
            self.mark.currentData(),
            self._guess.titles if separator == self._guess.separator else (),
        )

    def _show(self) -> None:
        layout, rows = self._layout(), self._rows()
        roles = {layout.source: "from", layout.target: "to", layout.weight: "weight"}
        self.table.clearContents()
        self.table.setRowCount(len(rows))
        self.table.setVerticalHeaderLabels([str(line) for line, _ in rows])
        self.table.setHorizontalHeaderLabels(
            [f"{c + 1}: {roles.get(c, 'not used')}" for c in range(self.table.columnCount())]
        )
        for index, (line, cells) in enumerate(rows):
            for column, cell in enumerate(cells):
                self.table.setItem(index, column, item := QTableWidgetItem(cell))
                if line < layout.first_line or column not in roles:
                    item.setForeground(theme_of(self).muted)
        try:
            if self.weight.currentIndex() < 0:
                raise InputError("choose the column of the weights, or none, to open the file")
            if len(roles) < 3:
                raise InputError("from, to and weight must be different columns")
            graph = parse_table(self._head, layout, is_ragged=layout.weight is None).graph
            u, v = (graph.names[end] for end in graph.ends[0])
            weight = format_number(graph.weights.number(graph.weights.units[0]))
            self.verdict.setText(f"The first edge goes from {u} to {v}, and weighs {weight}.")
            is_readable = True
        except InputError as error:
            self.verdict.setText(sentence(without_flags(str(error))))
            is_readable = False
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(is_readable)
