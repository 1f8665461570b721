"""Labels and tooltips in which a user's text stays text, whatever it looks like."""

import html

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel


def plain_tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it HTML that shows exactly this text."""
    return "<qt>" + html.escape(text).replace("\n", "<br>") + "</qt>"


def plain_label(text: str = "", wrap: bool = False) -> QLabel:
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    return label


def menu_text(text: str) -> str:
    """In a menu or on a button, a single & would underline the next letter."""
    return text.replace("&", "&&")


class ElidedLabel(QLabel):
    """This is one line that never widens its layout. The tooltip has the whole of it."""

    def __init__(self, drops_parts: bool = False) -> None:
        """With `drops_parts`, a list that is too long loses whole items instead of letters."""
        super().__init__()
        self._drops_parts = drops_parts
        self.setTextFormat(Qt.TextFormat.PlainText)

    def set_text(self, text: str) -> None:
        self.setText(text)
        self.setToolTip(text and plain_tooltip(text))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, super().minimumSizeHint().height())

    def paintEvent(self, event: QPaintEvent) -> None:
        text = self.text()
        while self._drops_parts and self.fontMetrics().horizontalAdvance(text) > self.width():
            text = text.rpartition(", ")[0]
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)
