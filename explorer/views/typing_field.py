"""A small text field that lies over a picture while a name or a weight is typed."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from explorer.views.graph import GraphView

_WIDTH_IN_TEXT_HEIGHTS = 6


class TypingField(QLineEdit):
    """Enter or a click elsewhere accepts the text, and Escape drops it."""

    def __init__(self, view: GraphView) -> None:
        super().__init__(view)
        self._view = view
        self._accept: Callable[[str], None] | None = None
        self._first_text = ""
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()
        self.editingFinished.connect(self._finish)

    def ask(self, centre: QPointF, text: str, hint: str, accept: Callable[[str], None]) -> None:
        """Show the field. `accept` gets what was typed, unless that is still `text`."""
        view = self._view
        self._accept = accept
        self._first_text = text
        self.setText(text)
        self.setPlaceholderText(hint)
        self.resize(_WIDTH_IN_TEXT_HEIGHTS * view.text_pixels, self.sizeHint().height())
        left = _start_within(view.width(), centre.x(), self.width())
        top = _start_within(view.height(), centre.y(), self.height())
        self.move(left, top)
        self.show()
        self.setFocus()
        self.selectAll()

    def cancel(self) -> None:
        """Hide the field, and give the keys back to the picture."""
        self._accept = None
        if self.isVisible():
            self._view.setFocus()
            self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.cancel()
        else:
            super().keyPressEvent(event)

    def _finish(self) -> None:
        accept = self._accept
        self.cancel()
        if accept is not None and self.text() != self._first_text:
            accept(self.text())


def _start_within(room: int, centre: float, length: int) -> int:
    """Return where something starts that is as near to `centre` as the room allows."""
    return int(min(max(centre - length / 2, 0), room - length))
