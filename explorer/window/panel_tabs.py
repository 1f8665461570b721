"""The panels under the pictures, one at a time, with their tabs down the left side."""

from collections.abc import Mapping

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)


class _Tab(QToolButton):
    def sizeHint(self) -> QSize:
        """A tab is lower than usual, so that all of them fit on a small screen."""
        return QSize(super().sizeHint().width(), self.fontMetrics().height() + 6)


class PanelTabs(QWidget):
    """Tabs beside the panels cost no height, which a small screen has least of."""

    switched = Signal(str)

    def __init__(self, panels: Mapping[str, QWidget], actions: Mapping[str, QAction]) -> None:
        super().__init__()
        self._panels = panels
        self._actions = actions
        self.tabs: dict[str, QToolButton] = {}
        self.current = ""
        self.tab_bar = QWidget()
        self._stack = QStackedWidget()
        group = QActionGroup(self)
        tabs = QVBoxLayout(self.tab_bar)
        tabs.setContentsMargins(0, 0, 0, 0)
        tabs.setSpacing(1)
        for name, panel in panels.items():
            self._stack.addWidget(panel)
            group.addAction(actions[name])
            tab = _Tab(autoRaise=True)
            self.tabs[name] = tab
            tab.setDefaultAction(actions[name])
            tab.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
            tab.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            tabs.addWidget(tab)
        tabs.addStretch()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(3, 2, 6, 2)
        layout.addWidget(self.tab_bar)
        layout.addWidget(self._stack, stretch=1)
        self.show_panel(next(iter(panels)))

    def follow_actions(self) -> None:
        """Keep only the tabs whose commands are visible. The first panel replaces a hidden one."""
        for name, tab in self.tabs.items():
            tab.setVisible(self._actions[name].isVisible())
        if not self._actions[self.current].isVisible():
            self.show_panel(next(iter(self._panels)))

    def show_panel(self, name: str) -> None:
        """Show a panel, unless it is another problem's."""
        if not self._actions[name].isVisible():
            return
        self._actions[name].setChecked(True)
        self._stack.setCurrentWidget(self._panels[name])
        if name != self.current:
            self.current = name
            self.switched.emit(name)
