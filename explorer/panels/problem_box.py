"""The toolbar's list of problems."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QStyle, QStyleOptionComboBox, QStylePainter

from explorer.documents.problem_names import file_of
from explorer.look.labels import plain_tooltip
from explorer.model.session import Session
from solver.dp.driver import Driver

_ROOM = 12  # characters; the toolbar must fit on a small screen, whatever a class is called
_LIST_MARGIN = 40  # pixels


class ProblemBox(QComboBox):
    """It lists the built-in problems and the files opened so far, and then ways to get another."""

    def __init__(self, session: Session, commands: Sequence[QAction]) -> None:
        super().__init__(minimumContentsLength=_ROOM)
        self._session = session
        self._commands = commands
        self._entries: list[Driver | QAction | None] = []  # None stands for the separator
        self.setAccessibleName("Problem")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.activated.connect(self._choose)
        session.problem_changed.connect(self._show)
        self._show()

    def showPopup(self) -> None:
        """A file may have been read again while another problem was chosen."""
        self._show()
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + _LIST_MARGIN)
        super().showPopup()

    def paintEvent(self, event: object) -> None:
        """Draw the box as Qt does, but end a long title with an ellipsis."""
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        room = self.style().subControlRect(
            QStyle.ComplexControl.CC_ComboBox, option, QStyle.SubControl.SC_ComboBoxEditField, self
        )
        option.currentText = self.fontMetrics().elidedText(
            self.currentText(), Qt.TextElideMode.ElideRight, room.width()
        )
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(QStyle.ComplexControl.CC_ComboBox, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def _show(self) -> None:
        problems = self._session.problems
        present = self._session.problem
        uses_of_title = Counter(problem.title for problem in problems)
        self.clear()
        for problem in problems:
            path = file_of(problem)
            is_ambiguous = path is not None and uses_of_title[problem.title] > 1
            title = f"{problem.title} ({path.name})" if path and is_ambiguous else problem.title
            self._add(title, _description(problem))
        self.insertSeparator(self.count())
        for command in self._commands:
            self._add(command.text().replace("&", ""), command.toolTip())
        self._entries = [*problems, None, *self._commands]
        self.setCurrentIndex(problems.index(present) if present in problems else -1)
        self.setToolTip(plain_tooltip(_description(present)))

    def _add(self, text: str, tip: str) -> None:
        self.addItem(text)
        self.setItemData(self.count() - 1, plain_tooltip(tip), Qt.ItemDataRole.ToolTipRole)

    def _choose(self, index: int) -> None:
        entry = self._entries[index]
        if isinstance(entry, Driver):
            self._session.choose_problem(entry)
        self._show()  # a command's entry never stays selected
        if isinstance(entry, QAction):
            entry.trigger()


def _description(problem: Driver) -> str:
    text = f"{problem.title}. {problem.about}".strip()
    path = file_of(problem)
    return text if path is None else f"{text}\n{path}"
