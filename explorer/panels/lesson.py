"""A lesson's page, and the frame that points at what to look at."""

import html
import re

from PySide6.QtCore import QEvent, QObject, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QFrame, QTextBrowser, QWidget

from explorer.look.painting import pen
from explorer.look.theme import theme_of
from explorer.model.lesson import LessonPlayer
from explorer.panels.parts import button, column, row


class LessonPanel(QWidget):
    def __init__(self, player: LessonPlayer) -> None:
        super().__init__()
        self._player = player
        self.text = QTextBrowser()
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setAccessibleName("Lesson")
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.text.document().setDocumentMargin(10)
        self.back = button("Back", "The previous page", lambda: self.turned(-1))
        self.next = button("Next", "The next page", lambda: self.turned(1))
        self.setLayout(column(self.text, row(self.back, self.next, stretch=(1, 1)), stretch=(1, 0)))
        player.changed.connect(self._show)

    def sizeHint(self) -> QSize:
        return QSize(16 * self.fontMetrics().height(), 300)

    def turned(self, pages: int) -> None:
        """Go on or back by so many pages. Going on from the last page ends the lesson."""
        player = self._player
        if player.lesson is not None and player.number + pages == len(player.lesson.pages):
            player.start(None)
        else:
            player.go_to(player.number + pages)

    def _show(self) -> None:
        player = self._player
        lesson = player.lesson
        if lesson is None:
            return
        page = player.number + 1
        title = f"<h3>{html.escape(lesson.title)}</h3>"
        place = f"<i>Page {page} of {len(lesson.pages)}</i>"
        paragraphs = "".join(map(_paragraph_html, player.text.split("\n\n")))
        self.text.setHtml(title + place + paragraphs)
        self.back.setEnabled(page > 1)
        self.next.setText("Finish" if page == len(lesson.pages) else "Next")


def _paragraph_html(text: str) -> str:
    """Words between asterisks become bold, and everything else stays text."""
    with_bold = re.sub(r"\*([^*]+)\*", r"<b>\1</b>", html.escape(text))
    return f"<p>{with_bold}</p>"


class Spotlight(QWidget):
    """A spotlight is a frame over one part of the window. Clicks pass through it."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.target: QWidget | None = None
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.hide()
        window.installEventFilter(self)

    def point_at(self, target: QWidget | None) -> None:
        self.target = target
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.UpdateRequest, QEvent.Type.LayoutRequest):
            self._follow()
        return False

    def _follow(self) -> None:
        """Lie over the target, unless that is hidden or floats in a window of its own."""
        target = self.target
        window = self.window()
        self.setVisible(target is not None and target.isVisible() and target.window() is window)
        if target is None or not self.isVisible():
            return
        corner = target.mapTo(window, target.rect().topLeft())
        place = target.rect().translated(corner)
        if place != self.geometry():
            self.setGeometry(place)
            self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme_of(self).spotlight, 4))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), 6, 6)
