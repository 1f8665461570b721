"""A bar above the pictures, for what there is to say about the user's own problem."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QFontDatabase, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QLabel,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import menu_text, plain_label, plain_tooltip
from explorer.look.theme import theme_of

_MOST_LINES = 7  # any more are scrolled to, so that the pictures keep their room
_PROGRESS_STEPS = 1000
_PROGRESS_WIDTH = 120
_STRIPE_WIDTH = 4


@dataclass(frozen=True)
class Message:
    """A message is all that the bar shows at one time. Its texts are plain."""

    heading: str
    details: str = ""
    code: str = ""  # a line of the user's file
    tip: str = ""
    is_error: bool = False
    is_quiet: bool = False  # it only says how things stand, and asks for no attention
    is_busy: bool = False
    fraction: float | None = None  # of the work that is done, if that is known
    buttons: Mapping[str, Callable[[], object]] = field(default_factory=dict)


class ProblemBar(QWidget):
    """Unlike a notice, its message stays while the user steps, edits or changes options."""

    def __init__(self) -> None:
        super().__init__()
        self.message: Message | None = None
        self.buttons: dict[str, QPushButton] = {}
        self.heading = _selectable_label()
        self.code = _selectable_label()
        self.details = _selectable_label()
        self.progress = QProgressBar(textVisible=False)
        self.progress.setFixedWidth(_PROGRESS_WIDTH)

        self._texts = QWidget()
        lines = QVBoxLayout(self._texts)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(2)
        for label in (self.heading, self.code, self.details):
            lines.addWidget(label)
        self._scroller = QScrollArea(widgetResizable=True)
        self._scroller.setFrameShape(QFrame.Shape.NoFrame)
        self._scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._scroller.setWidget(self._texts)
        self._scroller.viewport().setAutoFillBackground(False)
        self._texts.setAutoFillBackground(False)

        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(_STRIPE_WIDTH + 6, 3, 4, 3)
        self._row.addWidget(self._scroller, stretch=1)
        self._row.addWidget(self.progress)
        self.hide()

    @property
    def text(self) -> str:
        """Return all the words on show."""
        if self.message is None:
            return ""
        return "\n".join(label.text() for label in (self.heading, self.code, self.details))

    def show_message(self, message: Message | None) -> None:
        """Show a message in the place of the last one. None hides the bar."""
        self.message = message
        self.setVisible(message is not None)
        if message is None:
            return
        texts = {
            self.heading: message.heading,
            self.code: message.code,
            self.details: message.details,
        }
        for label, text in texts.items():
            label.setText(text)
            label.setVisible(bool(text))
        self.heading.setToolTip(plain_tooltip(message.tip) if message.tip else "")
        self._show_progress(message)
        if list(message.buttons) != list(self.buttons):  # a button may be half clicked
            self._replace_buttons(message)
        self._set_fonts()
        self._fit_height()
        self.update()

    def _show_progress(self, message: Message) -> None:
        """A range that is empty makes Qt show work of unknown length."""
        self.progress.setVisible(message.is_busy)
        if message.fraction is None:
            self.progress.setRange(0, 0)
        else:
            self.progress.setRange(0, _PROGRESS_STEPS)
            self.progress.setValue(round(message.fraction * _PROGRESS_STEPS))

    def _replace_buttons(self, message: Message) -> None:
        for button in self.buttons.values():
            button.hide()
            button.deleteLater()
        self.buttons = {}
        for text in message.buttons:
            button = QPushButton(menu_text(text))
            button.setToolTip(plain_tooltip(text))
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # the arrow keys keep stepping
            button.clicked.connect(lambda _, text=text: self._press(text))
            self._row.addWidget(button)
            button.show()
            self.buttons[text] = button

    def _press(self, text: str) -> None:
        if self.message is not None and text in self.message.buttons:
            self.message.buttons[text]()

    def _set_fonts(self) -> None:
        heading_font = self.font()
        heading_font.setBold(self.message is not None and not self.message.is_quiet)
        self.heading.setFont(heading_font)
        code_font = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        code_font.setPointSizeF(self.font().pointSizeF())
        self.code.setFont(code_font)

    def _fit_height(self) -> None:
        """Be as high as the wrapped text needs, up to a limit."""
        self._row.activate()
        needed = self._texts.heightForWidth(self._scroller.width())
        most = _MOST_LINES * (self.fontMetrics().lineSpacing() + 1)
        self._scroller.setFixedHeight(min(max(needed, 0), most))

    def minimumSizeHint(self) -> QSize:
        """The bar never makes the window wider."""
        return QSize(0, super().minimumSizeHint().height())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_height()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._set_fonts()
            self._fit_height()

    def paintEvent(self, event: QPaintEvent) -> None:
        if self.message is None or self.message.is_quiet:
            return
        theme = theme_of(self)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme.notice)
            if self.message.is_error:
                painter.fillRect(0, 0, _STRIPE_WIDTH, self.height(), theme.loss)


def _selectable_label() -> QLabel:
    label = plain_label(wrap=True)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setMinimumWidth(1)  # or else one long path would push the rest of the text out of sight
    return label
