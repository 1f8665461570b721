"""A dialog that asks for a few whole numbers, which may depend on a choice."""

from collections.abc import Mapping

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

Fields = Mapping[str, tuple[int, int, int]]  # by label: the usual value, the least and the most


class NumbersDialog(QDialog):
    chosen = Signal(str, object)  # the choice, and its numbers by their labels

    def __init__(self, parent: QWidget, title: str, choices: Mapping[str, Fields]) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(22 * self.fontMetrics().height())
        self._choices = choices
        self._form = QFormLayout()
        self.fields: dict[str, QSpinBox] = {}
        self.choice = QComboBox()
        self.choice.addItems(list(choices))
        self.choice.currentTextChanged.connect(self._show_fields)
        self.buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        self.buttons.accepted.connect(self._accept)
        self.buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(self.choice)
        layout.addLayout(self._form)
        layout.addStretch()
        layout.addWidget(self.buttons)
        self.choice.setVisible(len(choices) > 1)
        self._show_fields(self.choice.currentText())

    def _show_fields(self, choice: str) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.fields = {}
        for label, (usual, least, most) in self._choices[choice].items():
            box = QSpinBox(minimum=least, maximum=most)
            self.fields[label] = box
            box.setValue(usual)
            box.setToolTip(f"From {least:,} to {most:,}")
            self._form.addRow(label.capitalize(), box)

    def _accept(self) -> None:
        choice = self.choice.currentText()
        values = {label: box.value() for label, box in self.fields.items()}
        self.hide()  # first, since whoever gets the numbers may open a dialog of their own
        self.chosen.emit(choice, values)
        self.accept()
