"""The icons in `resources/icons`, drawn in the theme's ink."""

from importlib import resources

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer

from explorer.look.theme import Theme

_PIXELS = 64


def icon(name: str, theme: Theme) -> QIcon:
    drawing = (resources.files("explorer.resources") / "icons" / f"{name}.svg").read_text()
    result = QIcon()
    for mode, colour in ((QIcon.Mode.Normal, theme.ink), (QIcon.Mode.Disabled, theme.faded)):
        pixmap = QPixmap(_PIXELS, _PIXELS)
        pixmap.fill(Qt.GlobalColor.transparent)
        with QPainter(pixmap) as painter:
            QSvgRenderer(drawing.replace("currentColor", colour.name()).encode()).render(painter)
        result.addPixmap(pixmap, mode)
    return result
