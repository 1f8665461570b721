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
        player = self._player
        if player.lesson is not None and player.number + pages == len(player.lesson.pages):
            player.start(None)
        else:
            player.go_to(player.number + pages)

    def _show(self) -> None:
        player, lesson = self._player, self._player.lesson
        if lesson is None:
            return
        paragraphs = (
            re.sub(r"\*([^*]+)\*", r"<b>\1</b>", html.escape(p)) for p in player.text.split("\n\n")
        )
        heading = (
            f"<h3>{html.escape(lesson.title)}</h3><i>Page "
            f"{player.number + 1} of {len(lesson.pages)}</i>"
        )
        self.text.setHtml(heading + "".join(f"<p>{paragraph}</p>" for paragraph in paragraphs))
        self.back.setEnabled(player.number > 0)
        self.next.setText("Finish" if player.number + 1 == len(lesson.pages) else "Next")


class Spotlight(QWidget):
    """A frame over one part of the window, which clicks pass through."""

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
        target = self.target
        self.setVisible(
            target is not None and target.isVisible() and target.window() is self.window()
        )
        if target is not None and self.isVisible():
            place = target.rect().translated(target.mapTo(self.window(), target.rect().topLeft()))
            if place != self.geometry():
                self.setGeometry(place)
                self.raise_()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(pen(theme_of(self).spotlight, 4))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(2, 2, -2, -2), 6, 6)
