"""A message across the top of the pictures. It interrupts nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from explorer.look.labels import plain_label, plain_tooltip
from explorer.look.theme import theme_of
from explorer.text.wording import sentence

_MOST_REMARKS = 4  # on show; the tooltip has them all


class Notice(QWidget):
    """A notice has one message, which the next replaces, and above that any number of remarks."""

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setText("Dismiss")
        self.close_button.setToolTip("Hide this message")
        self.close_button.clicked.connect(self.dismiss)
        self.remark_button = QPushButton(self)
        self.remark_button.hide()
        self.remark_button.clicked.connect(lambda: self._remark_effect())
        self._remark_effect: Callable[[], object] = lambda: None
        self._message = ""
        self._remarks: list[str] = []
        self.choices: dict[str, QPushButton] = {}
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(8, 3, 4, 3)
        self._layout.addWidget(self.label, stretch=1)
        self._layout.addWidget(self.remark_button)
        self._layout.addWidget(self.close_button)
        self.hide()

    def offer(self, message: str, choices: Mapping[str, Callable[[], object]]) -> None:
        """Show a message with a button for each choice."""
        self.say(message)
        for text, effect in choices.items():
            choice = QPushButton(text)
            self.choices[text] = choice
            choice.setToolTip(text)
            choice.clicked.connect(self.dismiss)
            choice.clicked.connect(lambda _, effect=effect: effect())
            self._layout.insertWidget(self._layout.count() - 1, choice)

    def say(self, message: object) -> None:
        """Show a message, such as an error, in the place of the last one."""
        self._drop_choices()
        self._message = sentence(str(message))
        self._refresh()

    def remark(self, text: str) -> None:
        """Add a line that later messages leave standing, such as a reader's warning."""
        if sentence(text) not in self._remarks:
            self._remarks.append(sentence(text))
        self._refresh()

    def set_remark_button(self, text: str, effect: Callable[[], object]) -> None:
        """Show a button that stays as long as the remarks do."""
        self._remark_effect = effect
        self.remark_button.setText(text)
        self.remark_button.setToolTip(text)
        self.remark_button.show()

    def take_back_remarks(self) -> None:
        self.remark_button.hide()
        self._remarks = []
        self._refresh()

    def take_back_message(self) -> None:
        self._drop_choices()
        self._message = ""
        self._refresh()

    def dismiss(self) -> None:
        self.take_back_message()
        self.take_back_remarks()

    def _drop_choices(self) -> None:
        while self.choices:
            _, button = self.choices.popitem()
            button.hide()
            button.deleteLater()

    def _refresh(self) -> None:
        lines = self._remarks[:_MOST_REMARKS]
        more = len(self._remarks) - len(lines)
        if more > 0:
            lines.append(f"Point here to read {more} more.")
        if self._message:
            lines.append(self._message)
        self.label.setText("\n".join(lines))
        self.label.setToolTip(plain_tooltip("\n".join(self._remarks)) if more else "")
        self.setVisible(bool(lines))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme_of(self).notice)
