"""The toolbar above the pictures, and the stepping controls below them."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QComboBox,
    QHBoxLayout,
    QLabel,
    QSpinBox,
    QToolBar,
    QToolButton,
    QWidget,
)

from explorer.look.labels import plain_label, plain_tooltip
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import MEASURES, Shading
from explorer.panels.options import OptionBox
from explorer.panels.timeline import Timeline
from solver.problems.steiner.options import OPTIONS


def _button(action: QAction, with_text: bool) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


class MainToolBar(QToolBar):
    def __init__(self, session: Session, shading: Shading, actions: Mapping[str, QAction]) -> None:
        super().__init__("Toolbar", movable=False)
        self._session = session
        self.setObjectName("toolbar")
        self.setIconSize(QSize(16, 16))
        self.toggleViewAction().setVisible(False)
        self.decomposition = OptionBox(session, OPTIONS["decomposition"])
        self.root = QSpinBox(minimum=1)
        self.root.setKeyboardTracking(False)
        self.root.setAccessibleName("Root")
        self.root.setToolTip(plain_tooltip("The root bag's number. Or double-click a bag."))
        self.root.setMinimumWidth(72)
        self.root.valueChanged.connect(lambda number: session.choose_root(number - 1))
        self.root.editingFinished.connect(self.root.clearFocus)  # so that the arrows step again
        self.measure = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.measure.setAccessibleName("Colour by")
        self.measure.setToolTip("What the colours of the trees and the timeline show")
        for index, (name, about) in enumerate(MEASURES.items()):
            self.measure.addItem(name)
            self.measure.setItemData(index, about, Qt.ItemDataRole.ToolTipRole)
        self.measure.textActivated.connect(shading.set_measure)
        shading.changed.connect(lambda: self.measure.setCurrentText(shading.measure))
        actions["best_root"].setIconText("Best")
        actions["edit"].setIconText("Edit")
        names = ("open", "samples", "edit", "best_root", "solve", "stop")
        self.buttons = {name: _button(actions[name], with_text=True) for name in names}
        self.buttons["samples"].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        groups: list[list[QWidget]] = [
            [self.buttons["open"], self.buttons["samples"], self.buttons["edit"]],
            [QLabel(" Decomposition  "), self.decomposition, QLabel("    Root  "), self.root],
            [self.buttons["solve"], self.buttons["stop"]],
            [QLabel(" Colour by  "), self.measure],
        ]
        groups[1].append(self.buttons["best_root"])
        for index, group in enumerate(groups):
            if index:
                self.addSeparator()
            for widget in group:
                self.addWidget(widget)
        session.plan_changed.connect(self._show_root)
        self._show_root()

    def _show_root(self) -> None:
        plan = self._session.plan
        self.root.setEnabled(plan is not None)
        if plan is not None:
            self.root.blockSignals(True)
            self.root.setMaximum(len(plan.nice.decomposition.bags))
            self.root.setValue(plan.nice.root + 1)
            self.root.blockSignals(False)


class StepBar(QWidget):
    def __init__(
        self,
        session: Session,
        selection: Selection,
        shading: Shading,
        actions: Mapping[str, QAction],
    ) -> None:
        super().__init__()
        self._selection = selection
        self.timeline = Timeline(session, selection, shading)
        self.position = plain_label()
        self.position.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.buttons: dict[str, QToolButton] = {}
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 2, 8, 2)
        layout.setSpacing(1)
        for name in ("first", "previous", "play", "next", "last", "next_join", "largest_join"):
            self.buttons[name] = _button(actions[name], name == "play" or name.endswith("join"))
            layout.addWidget(self.buttons[name])
        layout.addSpacing(6)
        layout.addWidget(self.timeline, stretch=1)
        layout.addSpacing(6)
        layout.addWidget(self.position)
        selection.step_changed.connect(self._show_position)

    def _show_position(self) -> None:
        steps = len(self._selection.nice or ())
        widest = f"step {steps:,} of {steps:,}"
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance(widest) + 4)
        self.position.setText(f"step {self._selection.step + 1:,} of {steps:,}" if steps else "")
