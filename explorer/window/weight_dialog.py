"""Asks which attribute of a file's edges is their weight, and whether arcs count as edges."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import plain_label
from explorer.text.wording import figure
from solver.graph.formats.choices import NO_WEIGHT, AttributeSummary, Choices

_MOST_ROWS_IN_VIEW = 9


class WeightDialog(QDialog):
    """It starts on the reader's guess. `is_refused` says that the file needs an answer to open."""

    changed = Signal(Choices)  # the file has to be read again, with these

    def __init__(
        self,
        parent: QWidget,
        file_name: str,
        summary: AttributeSummary,
        choices: Choices,
        is_refused: bool,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"How {file_name} is read")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setMinimumWidth(34 * self.fontMetrics().height())
        self._summary = summary
        self._choices = choices
        self._is_refused = is_refused
        self._names = [*(attribute.name for attribute in summary.weights), NO_WEIGHT]
        # Only a format without named weights, such as STP, leaves no weight to ask about.
        self._asks_weight = bool(summary.weights) or not summary.has_one_way_arcs
        self.weights = self._list_weights()
        self.undirected = QCheckBox("Treat as &undirected")
        self.undirected.setToolTip("Take every arc as an edge, which a tree may use either way")
        self.undirected.setChecked(summary.has_one_way_arcs or choices.undirected)
        self.verdict = plain_label(wrap=True)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self._arrange()
        self._select_guess()
        self.weights.itemSelectionChanged.connect(self._show_verdict)
        self.weights.itemDoubleClicked.connect(self.buttons.button(standard.Ok).click)
        self.undirected.toggled.connect(self._show_verdict)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.accepted.connect(self._hand_over)
        self._show_verdict()

    def _list_weights(self) -> QTreeWidget:
        weights = QTreeWidget(self)
        weights.setRootIsDecorated(False)
        weights.setAllColumnsShowFocus(True)
        weights.setAccessibleName("Weight")
        weights.setHeaderLabels(["Weight", "Edges that have it", "Some values"])
        total = self._summary.edge_count
        for attribute in self._summary.weights:
            share = f"{figure(attribute.edge_count)} of {figure(total)}"
            QTreeWidgetItem(weights, [attribute.name, share, ", ".join(attribute.samples)])
        QTreeWidgetItem(weights, [NO_WEIGHT, "", "Every edge weighs 1"])
        header = weights.header()
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        rows = min(len(self._names), _MOST_ROWS_IN_VIEW) + 1
        weights.setFixedHeight(header.sizeHint().height() + rows * weights.sizeHintForRow(0))
        return weights

    def _arrange(self) -> None:
        question = plain_label("Which attribute of the edges is their weight?")
        arcs = plain_label(
            "Some arcs lead only one way, or weigh differently on the way back. "
            "Bagwise solves only undirected graphs.",
            wrap=True,
        )
        layout = QVBoxLayout(self)
        for part in (question, self.weights):
            layout.addWidget(part)
            part.setVisible(self._asks_weight)
        for other in (arcs, self.undirected):
            layout.addWidget(other)
            other.setVisible(self._summary.has_one_way_arcs)
        layout.addWidget(self.verdict)
        layout.addStretch()
        layout.addWidget(self.buttons)

    def _select_guess(self) -> None:
        """Where the reader cannot tell, nothing is selected, so that the user has to."""
        guess = self._summary.chosen or NO_WEIGHT
        if not self._summary.is_in_doubt and guess in self._names:
            self.weights.setCurrentIndex(self.weights.model().index(self._names.index(guess), 0))

    def _weight(self) -> str | None:
        """Return the name that is selected, if any is."""
        selected = self.weights.selectionModel().selectedRows()
        return self._names[selected[0].row()] if selected else None

    def _show_verdict(self) -> None:
        """Say what the choices would do, and allow OK only if the file would open."""
        weight = self._weight()
        is_ready = False
        if self._asks_weight and weight is None:
            text = "Choose a weight to open the file."
        elif self._summary.has_one_way_arcs and not self.undirected.isChecked():
            text = "The file cannot be opened as a directed graph."
        else:
            is_ready = True
            text = self._effect_of(weight) if self._asks_weight else "Every arc becomes an edge."
        self.verdict.setText(text)
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(is_ready)

    def _effect_of(self, weight: str | None) -> str:
        for attribute in self._summary.weights:
            if attribute.name == weight:
                is_partial = attribute.edge_count < self._summary.edge_count
                rest = " An edge without it weighs 1." if is_partial else ""
                return f"The weights are those of “{weight}”.{rest}"
        return "Every edge weighs 1."

    def _hand_over(self) -> None:
        """Have the file read again, unless it is already open in just this way."""
        weight = self._weight() if self._asks_weight else self._choices.weight
        if self._is_refused or weight != (self._summary.chosen or NO_WEIGHT):
            undirected = self.undirected.isChecked()
            self.changed.emit(replace(self._choices, weight=weight, undirected=undirected))
