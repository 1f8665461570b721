"""Stands in for a step's table, and asks what is in it."""

import html
from fractions import Fraction

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QTextBrowser, QWidget

from explorer.messages.rows import NO, YES, Question
from explorer.model.narration import words_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.parts import button, column, row
from explorer.worker import row_requests
from solver.errors import Stopped
from solver.graph.weights import parse_weight


class Quiz(QWidget):
    revealed = Signal()  # the table is to be shown

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._questions: list[Question] = []
        self._node: int | None = None
        self._is_answered = False
        self.right = 0
        self.asked = 0
        self.text = QTextBrowser()
        self.text.setFrameShape(QFrame.Shape.StyledPanel)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.value = QLineEdit()
        self.value.setToolTip("Your answer")
        self.value.returnPressed.connect(lambda: self._answer(self.value.text()))
        self.yes = button("Yes", "The row stays", lambda: self._answer(YES))
        self.no = button("No", "The row is dropped", lambda: self._answer(NO))
        self.next = button("Next", "The next question", self._next)
        self.reveal = button("Show table", "Stop asking about this step", self.revealed.emit)
        answers = row(self.value, self.yes, self.no, self.next, self.reveal, stretch=(1, 1, 1, 1))
        self.setLayout(column(self.text, answers, stretch=(1, 0)))

    @property
    def question(self) -> Question | None:
        return self._questions[0] if self._questions else None

    def ask_about(self, node: int) -> None:
        """Fetch the questions about a node's table, and put the first."""

        def receive(reply: list[Question] | Exception) -> None:
            if node != self._node or isinstance(reply, Stopped):
                return
            if isinstance(reply, Exception):
                self._session.failed.emit(reply)
            else:
                self._questions = reply
            self._show_question()

        self._node = node
        self._questions = []
        self._offer(None)
        self.text.clear()
        self.value.setPlaceholderText(f"{words_of(self._session).value_name}, then Enter")
        self._session.client.call(row_requests.questions, node, then=receive)

    def _show_question(self) -> None:
        if self.question is None:
            self.revealed.emit()
            return
        self._is_answered = False
        self.text.setHtml(f"<b>{html.escape(self.question.text)}</b>")
        self.value.clear()
        self._offer(self.yes if self.question.answer in (YES, NO) else self.value)

    def _offer(self, control: QWidget | None) -> None:
        """Show only this way of going on. The button Yes brings the button No."""
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        for own in (self.value, self.yes, self.next):
            own.setVisible(own is control)
        self.no.setVisible(control is self.yes)
        if control is not None and had_focus:
            control.setFocus()

    def _answer(self, given: str) -> None:
        question = self.question
        given = given.strip()
        if question is None or self._is_answered or not given:
            return
        self._is_answered = True
        self.asked += 1
        if _agree(given, question.answer):
            self.right += 1
            verdict = "Right."
        else:
            verdict = html.escape(f"Not {given}: the answer is {question.answer}.")
        why = html.escape(question.explanation.text)
        self.text.setHtml(f"<b>{verdict}</b> {why} <i>({self.right} of {self.asked} right)</i>")
        self._selection.show_explanation(question.explanation)
        self._offer(self.next)

    def _next(self) -> None:
        self._questions = self._questions[1:]
        self._selection.clear_row()
        self._show_question()


def _agree(given: str, answer: str) -> bool:
    """Compare two answers as numbers if they are, so that 4.0 will do for 4."""
    try:
        return _number(given) == _number(answer)
    except (ValueError, ArithmeticError):
        return given == answer


def _number(text: str) -> Fraction:
    """Read a number as a weight is read, except that it may be negative."""
    if text.startswith(("-", "−")):
        return -Fraction(parse_weight(text[1:]))
    return Fraction(parse_weight(text))
