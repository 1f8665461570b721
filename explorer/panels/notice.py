"""A message across the top of the pictures. It interrupts nothing."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QToolButton, QWidget

from explorer.labels import plain_label
from explorer.theme import theme_of
from explorer.wording import sentence


class Notice(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label(wrap=True)
        self.label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.close_button = QToolButton(autoRaise=True)
        self.close_button.setText("Dismiss")
        self.close_button.setToolTip("Hide this message")
        self.close_button.clicked.connect(self.hide)
        self.choices: dict[str, QPushButton] = {}
        self._layout = layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 3, 4, 3)
        layout.addWidget(self.label, stretch=1)
        layout.addWidget(self.close_button)
        self.hide()

    def offer(self, message: str, choices: Mapping[str, Callable[[], object]]) -> None:
        """A message with a button for each choice."""
        self.say(message)
        for text, effect in choices.items():
            self.choices[text] = choice = QPushButton(text)
            choice.setToolTip(text)
            choice.clicked.connect(self.hide)
            choice.clicked.connect(lambda _, effect=effect: effect())
            self._layout.insertWidget(self._layout.count() - 1, choice)

    def say(self, message: object) -> None:
        while self.choices:
            self.choices.popitem()[1].deleteLater()
        self.label.setText(sentence(str(message)))
        self.show()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme_of(self).notice)
