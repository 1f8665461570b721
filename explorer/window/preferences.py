"""What is remembered between starts: the look, the layout and the recent files."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QApplication, QProxyStyle, QToolTip

from explorer.look.theme import DARK, LIGHT

_MOST_RECENT = 8
# The text grows by these factors.
_LARGER = 1.35
_PRESENTING = 1.55
_USUAL_POINTS = 9.5


def _is_dark(option: Any) -> bool:
    return bool(option.palette.base().color() == DARK.paper)


class _Style(QProxyStyle):
    """This is Qt's style Fusion, with two parts made visible on a dark window."""

    def drawPrimitive(self, element: Any, option: Any, painter: Any, widget: Any = None) -> None:
        """Fusion outlines a check box in a shade that vanishes on a dark window."""
        super().drawPrimitive(element, option, painter, widget)
        if element == QProxyStyle.PrimitiveElement.PE_IndicatorCheckBox and _is_dark(option):
            painter.setPen(DARK.muted)
            painter.drawRect(option.rect.adjusted(0, 0, -1, -1))

    def drawComplexControl(
        self, control: Any, option: Any, painter: Any, widget: Any = None
    ) -> None:
        """Fusion draws a slider's groove in a shade that vanishes on a dark window."""
        if control == QProxyStyle.ComplexControl.CC_Slider and _is_dark(option):
            groove = self.subControlRect(
                control, option, QProxyStyle.SubControl.SC_SliderGroove, widget
            )
            painter.fillRect(groove.adjusted(0, -1, 0, 1), DARK.faded)
        super().drawComplexControl(control, option, painter, widget)


class Preferences:
    """Without `settings`, nothing is read or written."""

    def __init__(self, settings: QSettings | None) -> None:
        self._settings = settings
        self._values: dict[str, Any] = {}

    def _get(self, key: str) -> Any:
        if key in self._values:
            return self._values[key]
        return None if self._settings is None else self._settings.value(key)

    def set(self, key: str, value: object) -> None:
        self._values[key] = value
        if self._settings is not None:
            self._settings.setValue(key, value)

    def flag(self, key: str, default: bool = False) -> bool:
        """Return a setting that is on or off. The settings' file gives it back as text."""
        value = self._get(key)
        return default if value is None else str(value).lower() == "true"

    def state(self, key: str) -> QByteArray:
        """Return a layout as Qt saved it, or an empty one."""
        value = self._get(key)
        return value if isinstance(value, QByteArray) else QByteArray()

    @property
    def is_dark(self) -> bool:
        return self.flag("dark", QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark)

    @property
    def recent_files(self) -> list[str]:
        value = self._get("recent")
        if isinstance(value, str):  # Qt gives a list of one back as its only entry
            return [value]
        return [str(entry) for entry in value or []]

    def remember_file(self, path: Path) -> None:
        files = dict.fromkeys([str(path.resolve()), *self.recent_files])
        self.set("recent", list(files)[:_MOST_RECENT])

    def apply_look(self, is_presenting: bool = False) -> None:
        """Give the whole application its colours and the size of its text."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        if application.property("usual_font") is None:
            application.setStyle(_Style("Fusion"))  # the one that follows a palette everywhere
            application.setProperty("usual_font", application.font())
        font = QFont(application.property("usual_font"))
        points = max(font.pointSizeF(), _USUAL_POINTS)
        if is_presenting:
            points *= _PRESENTING
        elif self.flag("larger_text"):
            points *= _LARGER
        font.setPointSizeF(points)
        palette = (DARK if self.is_dark else LIGHT).palette()
        for target in (application, QToolTip):
            target.setFont(font)
            target.setPalette(palette)
