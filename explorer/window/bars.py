"""The toolbar above the pictures, and the stepping controls below them."""

from collections.abc import Mapping

from PySide6.QtCore import QEvent, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent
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
from explorer.panels.problem_box import ProblemBox
from explorer.panels.timeline import Timeline

_FOR_ANOTHER_PROBLEM = ("open_problem", "new_problem")
_GIVE_UP_WORDS = ("open", "edit", "stop", "samples", "solve")  # in this order


def _button(action: QAction, with_text: bool) -> QToolButton:
    button = QToolButton(autoRaise=True)
    button.setDefaultAction(action)
    if with_text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button


def _root_box(session: Session) -> QSpinBox:
    box = QSpinBox(minimum=1)
    box.setKeyboardTracking(False)
    box.setAccessibleName("Root")
    box.setToolTip(plain_tooltip("The root bag's number. Or double-click a bag."))
    box.setMinimumWidth(72)
    box.valueChanged.connect(lambda number: session.choose_root(number - 1))
    box.editingFinished.connect(box.clearFocus)  # so that the arrows step again
    return box


def _measure_box(shading: Shading) -> QComboBox:
    box = QComboBox(sizeAdjustPolicy=QComboBox.SizeAdjustPolicy.AdjustToContents)
    box.setAccessibleName("Colour by")
    box.setToolTip("What the colours of the trees and the timeline show")
    for index, (name, about) in enumerate(MEASURES.items()):
        box.addItem(name)
        box.setItemData(index, about, Qt.ItemDataRole.ToolTipRole)
    box.textActivated.connect(shading.set_measure)
    shading.changed.connect(lambda: box.setCurrentText(shading.measure))
    return box


class MainToolBar(QToolBar):
    """Where the window is too narrow for it, the buttons that have an icon give up their words."""

    def __init__(self, session: Session, shading: Shading, actions: Mapping[str, QAction]) -> None:
        super().__init__("Toolbar", movable=False)
        self.buttons: dict[str, QToolButton] = {}
        self._session = session
        self.setObjectName("toolbar")
        self.setIconSize(QSize(16, 16))
        self.toggleViewAction().setVisible(False)
        self.problem = ProblemBox(session, [actions[name] for name in _FOR_ANOTHER_PROBLEM])
        self.decomposition = OptionBox(session, session.problem.table.options["decomposition"])
        self.root = _root_box(session)
        self.measure = _measure_box(shading)
        actions["best_root"].setIconText("Best")
        actions["edit"].setIconText("Edit")
        for name in ("open", "samples", "edit", "best_root", "solve", "stop"):
            self.buttons[name] = _button(actions[name], with_text=True)
        self.buttons["samples"].setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._arrange()
        session.plan_changed.connect(self._show_root)
        session.options_changed.connect(self._fit)  # the list of decompositions may have grown
        self._show_root()

    def _arrange(self) -> None:
        buttons = self.buttons
        groups: list[list[QWidget]] = [
            [buttons["open"], buttons["samples"], buttons["edit"]],
            [QLabel(" Problem  "), self.problem],
            [
                QLabel(" Decomposition  "),
                self.decomposition,
                QLabel("    Root  "),
                self.root,
                buttons["best_root"],
            ],
            [buttons["solve"], buttons["stop"]],
            [QLabel(" Colour by  "), self.measure],
        ]
        for group in groups:
            if group is not groups[0]:
                self.addSeparator()
            for widget in group:
                self.addWidget(widget)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FontChange:
            QTimer.singleShot(0, self, self._fit)  # once the children have the font too
        return super().event(event)

    def _fit(self) -> None:
        """Give the buttons their words, and then take those away one by one until all fits."""
        layout = self.layout()
        assert layout is not None
        for name in _GIVE_UP_WORDS:
            self.buttons[name].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        for name in _GIVE_UP_WORDS:
            layout.invalidate()
            if layout.sizeHint().width() <= self.width():
                return
            self.buttons[name].setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)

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
            has_text = name in ("play", "next_join", "largest_join")
            self.buttons[name] = _button(actions[name], has_text)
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
