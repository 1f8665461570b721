"""Small pieces that the profiler's panels share."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QFileDialog,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import plain_label
from explorer.look.painting import sized
from explorer.look.theme import theme_of
from explorer.model.experiments import Experiments
from explorer.model.overlay import Overlay
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import FigureTable
from explorer.text.wording import figure, short
from solver.errors import InputError


def _fill(
    layout: QBoxLayout, parts: tuple[QWidget | QBoxLayout, ...], stretched: tuple[int, ...]
) -> None:
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for index, part in enumerate(parts):
        stretch = stretched[index] if index < len(stretched) else 0
        if isinstance(part, QWidget):
            layout.addWidget(part, stretch)
        else:
            layout.addLayout(part, stretch)


def row(*parts: QWidget | QBoxLayout, stretch: tuple[int, ...] = (1,)) -> QHBoxLayout:
    """Put parts side by side. `stretch` gives the first ones their shares of the spare room."""
    layout = QHBoxLayout()
    _fill(layout, parts, stretch)
    return layout


def column(*parts: QWidget | QBoxLayout, stretch: tuple[int, ...] = (0, 1)) -> QVBoxLayout:
    """Stack parts. `stretch` gives the first ones their shares of the spare room."""
    layout = QVBoxLayout()
    _fill(layout, parts, stretch)
    return layout


def holding(layout: QBoxLayout) -> QWidget:
    """Wrap a layout in a widget that takes whatever room it is given."""
    widget = QWidget()
    widget.setLayout(layout)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return widget


def button(text: str, tip: str, command: Callable[[], object]) -> QPushButton:
    result = QPushButton(text)
    result.setToolTip(tip)
    result.clicked.connect(command)
    return result


def csv_button(session: Session, table: Callable[[], FigureTable]) -> QPushButton:
    """Make a button that exports whichever table is on show when it is pressed."""

    def export() -> None:
        name = f"{session.name}-{table().accessibleName().lower()}.csv".replace(" ", "-")
        path, _ = QFileDialog.getSaveFileName(result, "Export as CSV", name, "CSV (*.csv)")
        if not path:
            return
        try:
            table().export(Path(path))
        except InputError as error:
            session.failed.emit(error)

    result = button("CSV…", "Export this table", export)
    result.setFixedWidth(result.fontMetrics().horizontalAdvance("CSV…") * 2)
    result.setEnabled(False)
    session.document_changed.connect(lambda: result.setEnabled(True))
    return result


class ExperimentButton(QPushButton):
    """It starts an experiment. While that runs, it shows the progress and can stop it."""

    def __init__(
        self,
        session: Session,
        experiments: Experiments,
        kind: str,
        text: str,
        tip: str,
        start: Callable[[], None],
    ) -> None:
        super().__init__(text)
        self._experiments = experiments
        self._kind = kind
        self._text = text
        self.setToolTip(tip)
        self.clicked.connect(lambda: self._toggle(start))
        experiments.changed.connect(self._show)
        session.activity_changed.connect(self._show)
        self._show()

    def _toggle(self, start: Callable[[], None]) -> None:
        """Another experiment makes way, and keeps what it has measured."""
        was_running = self._experiments.running == self._kind
        self._experiments.stop()
        if not was_running:
            start()

    def _show(self) -> None:
        experiments = self._experiments
        is_running = experiments.running == self._kind
        self.setEnabled(is_running or experiments.can_start)
        progress = f"Stop ({figure(experiments.done(self._kind))} of {figure(experiments.wanted)})"
        self.setText(progress if is_running else self._text)


class LazyPanel(QWidget):
    """It catches up once for any number of changes, and only while it can be seen."""

    def __init__(self) -> None:
        super().__init__()
        self._is_stale = True
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._catch_up)

    def refresh(self) -> None:
        """Show the model as it is now."""
        raise NotImplementedError

    def invalidate(self) -> None:
        """Note that the model has changed. The panel is refreshed soon, or when next shown."""
        self._is_stale = True
        self._soon.start()

    def showEvent(self, event: QShowEvent) -> None:
        self._catch_up()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.FontChange):
            self.invalidate()

    def _catch_up(self) -> None:
        if self._is_stale and self.isVisible():
            self._is_stale = False
            self.refresh()


class OverlayPanel(LazyPanel):
    """While it is on show, it may put a picture of its own on the graph."""

    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection

    def show_overlay(self, overlay: Overlay | None) -> None:
        if self.isVisible():
            self._selection.set_overlay(overlay)

    def hideEvent(self, event: QHideEvent) -> None:
        self._selection.set_overlay(None)
        self.invalidate()


def caption() -> QLabel:
    """Make a label that wraps its text, and never makes its panel wider."""
    label = plain_label(wrap=True)
    label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
    return label


class _ShortAxis(pg.AxisItem):  # type: ignore[misc]
    """Its ticks are written as briefly as the tables' figures are."""

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [short(value) if value >= 0 else "" for value in values]


def new_plot(name: str, tip: str) -> Any:
    """Make a plot that stays as it is drawn: it has no menu, and cannot be panned."""
    plot = pg.PlotWidget(axisItems={side: _ShortAxis(side) for side in ("left", "bottom")})
    plot.setAccessibleName(name)
    plot.setToolTip(tip)
    plot.setMenuEnabled(False)
    plot.setMouseEnabled(False, False)
    plot.hideButtons()
    plot.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
    return plot


def clear_plot(plot: Any, across: str, up: str) -> None:
    """Empty a plot, and label its axes in the current theme and font."""
    panel = plot.parentWidget()
    theme = theme_of(panel)
    plot.clear()
    plot.setBackground(theme.paper)
    font = sized(panel.font(), 0.72 * panel.fontMetrics().height())
    for side, label in (("bottom", across), ("left", up)):
        axis = plot.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(theme.faded)
        axis.setTextPen(theme.muted)
        axis.setStyle(tickFont=font, maxTickLevel=0)
        axis.label.setFont(font)
        axis.setLabel(label, color=theme.muted.name())
