"""Stands in for a step's table, and asks what is in it."""

import html
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QTextBrowser, QWidget

from explorer.messages.rows import Question
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.parts import button, column, row
from explorer.worker import row_requests
from solver.graph.weights import parse_weight


class Quiz(QWidget):
    revealed = Signal()

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self._questions: list[Question] = []
        self._node: int | None = None
        self._is_answered = False
        self.right = self.asked = 0
        self.text = QTextBrowser()
        self.text.setFrameShape(QFrame.Shape.StyledPanel)
        self.text.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.cost = QLineEdit(placeholderText="cost, then Enter")
        self.cost.setToolTip("Your answer")
        self.cost.returnPressed.connect(lambda: self._answer(self.cost.text()))
        self.yes = button("Yes", "The row stays", lambda: self._answer("yes"))
        self.no = button("No", "The row is dropped", lambda: self._answer("no"))
        self.next = button("Next", "The next question", self._next)
        self.reveal = button("Show table", "Stop asking about this step", self.revealed.emit)
        answers = row(self.cost, self.yes, self.no, self.next, self.reveal, stretch=(1, 1, 1, 1))
        self.setLayout(column(self.text, answers, stretch=(1, 0)))

    @property
    def question(self) -> Question | None:
        return self._questions[0] if self._questions else None

    def ask_about(self, node: int) -> None:
        def receive(reply: list[Question] | Exception) -> None:
            if node == self._node and isinstance(reply, list):
                self._questions = reply
                self._show_question()

        self._node, self._questions = node, []
        self._offer(None)
        self.text.clear()
        self._session.client.call(row_requests.questions, node, then=receive)

    def _show_question(self) -> None:
        if self.question is None:
            self.revealed.emit()
            return
        self._is_answered = False
        self.text.setHtml(f"<b>{html.escape(self.question.text)}</b>")
        self.cost.clear()
        self._offer(self.yes if self.question.answer in ("yes", "no") else self.cost)

    def _offer(self, control: QWidget | None) -> None:
        had_focus = self.isAncestorOf(self.window().focusWidget() or self.window())
        for own in (self.cost, self.yes, self.next):
            own.setVisible(own is control)
        self.no.setVisible(control is self.yes)
        if control is not None and had_focus:
            control.setFocus()

    def _answer(self, given: str) -> None:
        question, given = self.question, given.strip()
        if question is None or self._is_answered or not given:
            return
        try:
            is_right = Decimal(parse_weight(given)) == Decimal(question.answer)
        except (ValueError, ArithmeticError):
            is_right = given == question.answer
        self._is_answered, self.asked, self.right = True, self.asked + 1, self.right + is_right
        verdict = (
            "Right." if is_right else f"Not {html.escape(given)}: the answer is {question.answer}."
        )
        why = html.escape(question.explanation.text)
        self.text.setHtml(f"<b>{verdict}</b> {why} <i>({self.right} of {self.asked} right)</i>")
        self._selection.show_explanation(question.explanation)
        self._offer(self.next)

    def _next(self) -> None:
        self._questions = self._questions[1:]
        self._selection.clear_row()
        self._show_question()
