"""Stands in for a step's tables: it says why there are none, and offers ways to get them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from explorer.look.labels import plain_label
from explorer.model.missing_tables import changes_for_tables, is_about_input, why_no_table
from explorer.model.narration import words_of
from explorer.model.session import Session
from explorer.panels.parts import button, row
from explorer.problems.interface import Remedy


class NoTable(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.reason = plain_label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.solve_button = button(
            "Solve", "Run the DP. It can be stopped at any time.", session.solve
        )
        self.tables_button = button(
            "Solve with tables",
            "Change as few options as it takes to run the DP on every step, and solve again",
            self._solve_with_tables,
        )
        self.remedies: dict[str, QPushButton] = {}  # each is made when it is first offered

        self._buttons = row(self.solve_button, self.tables_button, stretch=())
        self._buttons.insertStretch(0)
        self._buttons.addStretch()
        lines = QVBoxLayout(self)
        lines.addStretch()
        lines.addWidget(self.reason)
        lines.addLayout(self._buttons)
        lines.addStretch()

    def refresh(self) -> None:
        session = self._session
        is_without_tables = session.result is not None and session.result.is_without_tables
        self.reason.setText(why_no_table(session))
        self.solve_button.setVisible(session.can_solve and not is_without_tables)
        self.tables_button.setVisible(session.can_solve and is_without_tables)
        offered = {remedy.name: remedy for remedy in self._helpful_remedies()}
        for name, remedy in offered.items():
            if name not in self.remedies:
                self._add_button(remedy)
        for name, remedy_button in self.remedies.items():
            remedy_button.setVisible(name in offered)

    def _helpful_remedies(self) -> list[Remedy]:
        """Remedies are for an instance that is too hard as it stands."""
        session = self._session
        plan = session.plan
        if plan is None or session.activity is not None or is_about_input(plan.obstacle):
            return []
        if session.result is not None and session.result.solution is not None:
            return []
        return words_of(session).remedies(plan.options)

    def _add_button(self, remedy: Remedy) -> None:
        def apply() -> None:
            self._session.change(remedy.changes, remedy.name)

        self.remedies[remedy.name] = button(remedy.label.text, remedy.label.tip, apply)
        self._buttons.insertWidget(self._buttons.count() - 1, self.remedies[remedy.name])

    def _solve_with_tables(self) -> None:
        session = self._session
        if session.plan is not None:
            session.change(changes_for_tables(session.plan), "tables")
            session.solve()
