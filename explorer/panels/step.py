"""The current step: one sentence on what it does, and its children's tables beside its own."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import plain_label
from explorer.messages.rows import Lens
from explorer.model.narration import explain, roles_of, title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.panels.parts import button, column, row
from explorer.panels.quiz import Quiz
from explorer.panels.table import TablePane
from explorer.text.wording import sentence, short
from solver.options import Value
from solver.problems.steiner.options import OPTIONS

_TERMINAL_DP: dict[str, Value] = {"engine": "terminals"}
_TERMINAL_DP |= {name: True for name, option in OPTIONS.items() if option.section == "Terminal DP"}


class StepPanel(QWidget):
    def __init__(self, session: Session, selection: Selection, tables: Tables) -> None:
        super().__init__()
        self._session, self._selection, self._tables = session, selection, tables
        self._shown: object = None
        self.sentence = QLabel(wordWrap=True)
        self.sentence.setTextFormat(Qt.TextFormat.RichText)
        self.sentence.setAlignment(Qt.AlignmentFlag.AlignVCenter)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        policy.setHeightForWidth(True)
        self.sentence.setSizePolicy(policy)
        self.left, self.right, self.own = (TablePane(session, selection, tables) for _ in range(3))
        self._signs = QLabel("<big>×</big>"), QLabel("<big>→</big>")
        self.quiz = Quiz(session, selection)
        self.quiz.revealed.connect(self._reveal)
        self.is_quizzing, self._revealed = False, -1
        self.controls = self._make_controls()
        self.reason = plain_label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.solve_button = QPushButton("Solve")
        self.solve_button.setToolTip("Run the DP. It can be stopped at any time.")
        self.solve_button.clicked.connect(session.solve)

        self.remedies = {
            "reductions": button(
                "Reduce the graph",
                "Switch on the extended reductions",
                lambda: session.change({"reductions": "extended"}, "reductions"),
            ),
            "engine": button(
                "Use the terminal DP",
                "With all its pruning",
                lambda: session.change(_TERMINAL_DP, "terminal DP"),
            ),
        }
        self._pages = QStackedLayout()
        self._pages.addWidget(self._tables_page())
        self._pages.addWidget(self._reason_page())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        heading = QHBoxLayout()
        heading.addWidget(self.sentence, stretch=1)
        heading.addWidget(self.controls)
        layout.addLayout(heading)
        layout.addLayout(self._pages, stretch=1)
        selection.step_changed.connect(self._show)
        selection.rows_wanted.connect(self._scroll_to)
        session.result_changed.connect(self._show)
        session.activity_changed.connect(self._show)
        selection.row_changed.connect(self._show_sentence)
        selection.lineage_changed.connect(
            lambda: self.optimum.setChecked(selection.follows_optimum)
        )
        self._show()

    @property
    def lens(self) -> Lens:
        return Lens(self.filter.text().strip(), self.dropped.isChecked())

    def set_quiz(self, is_on: bool) -> None:
        self.is_quizzing, self._revealed = is_on, -1
        self._show()

    def _reveal(self) -> None:
        self._revealed = self._selection.step
        self._show()

    def _make_controls(self) -> QWidget:
        self.dropped, self.optimum, self.encoding = map(
            QCheckBox, ("Dropped", "Optimum", "Encoding")
        )
        self.dropped.setToolTip("Also list the rows that this step dropped, and why")
        self.optimum.setToolTip("In every table, select the row that the optimum was built on")
        self.encoding.setToolTip("Show how the engine stores each row, beside its picture")
        self.filter = QLineEdit(placeholderText="Filter: a !b cost<9", clearButtonEnabled=True)
        self.filter.setToolTip("Rows that use a, do not use b, and cost less than 9")
        self.filter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.follow = QToolButton()
        self.follow.setText("Follow down")
        self.follow.setToolTip("Go to the row that the selected one came from (D)")
        self.follow.clicked.connect(self._selection.follow_down)
        self.dropped.toggled.connect(self._show)
        self.filter.textChanged.connect(self._show)
        self.optimum.clicked.connect(self._selection.follow_optimum)
        for pane in (self.left, self.right, self.own):
            self.encoding.toggled.connect(pane.show_encoding)
        controls = QWidget()
        layout = column(
            row(self.dropped, self.optimum, self.encoding, stretch=()),
            row(self.filter, self.follow),
            stretch=(),
        )
        layout.setSpacing(0)
        controls.setLayout(layout)
        return controls

    def _tables_page(self) -> QWidget:
        page = QWidget()
        self._line = line = QHBoxLayout(page)
        line.setContentsMargins(0, 0, 0, 0)
        for widget in (self.left, self._signs[0], self.right, self._signs[1], self.own, self.quiz):
            is_table = not isinstance(widget, QLabel)
            if is_table:
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
            line.addWidget(widget, stretch=int(is_table))
        return page

    def _reason_page(self) -> QWidget:
        page = QWidget()
        lines = QVBoxLayout(page)
        lines.addStretch()
        lines.addWidget(self.reason)
        buttons = row(self.solve_button, *self.remedies.values(), stretch=())
        buttons.insertStretch(0)
        buttons.addStretch()
        lines.addLayout(buttons)
        lines.addStretch()
        return page

    def _show(self) -> None:
        session, nice, step = self._session, self._selection.nice, self._selection.step
        has_table = nice is not None and self._tables.size(step) is not None
        self._pages.setCurrentIndex(0 if has_table else 1)
        if not has_table:
            self.reason.setText(self._why_no_table())
            self.solve_button.setVisible(
                session.can_solve and not (session.result and session.result.is_without_tables)
            )
            is_hard = session.plan is not None and not (
                session.activity
                or (session.result and session.result.solution)
                or isinstance(session.plan.obstacle, ValueError)
            )
            for name, remedy in self.remedies.items():
                remedy.setVisible(is_hard and session.options[name] == OPTIONS[name].values[0])
        if self._shown != (
            state := (nice, step, session.result, has_table, self.lens, self._is_hidden)
        ):
            self._shown = state
            self._show_sentence()
            self._show_tables(roles_of(nice, step) if nice and has_table else [])

    @property
    def _is_hidden(self) -> bool:
        return self.is_quizzing and self._revealed != self._selection.step

    def _scroll_to(self, rows: dict[int, int]) -> None:
        self.filter.clear()
        self.dropped.setChecked(False)
        for pane in (self.left, self.right, self.own):
            if pane.model.rowCount() and pane.model.node in rows:
                index = pane.model.index(rows[pane.model.node], 0)
                pane.view.scrollTo(index, pane.view.ScrollHint.PositionAtTop)
                if pane is self.own:
                    pane.view.setCurrentIndex(index)

    def _show_sentence(self) -> None:
        plan, step, explanation = self._session.plan, self._selection.step, self._selection.row
        self.follow.setEnabled(bool(explanation and explanation.sources))
        # Room for two lines at least, so that the tables seldom jump from step to step.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        if plan is None or plan.nice is not self._selection.nice:
            self.sentence.clear()
            return
        title = title_of(plan.document, plan.nice, explanation.node if explanation else step)
        text = explain(
            plan.document, plan.nice, step, None if self._is_hidden else self._session.result
        )
        text = explanation.text if explanation and not self._is_hidden else text
        self.sentence.setText(f"<b>{html.escape(title)}.</b> {html.escape(text)}")

    def _show_tables(self, roles: list[tuple[str, int]]) -> None:
        below, is_asked = roles[:-1], bool(roles) and self._is_hidden
        for index, pane in enumerate((self.left, self.right)):
            role, node = below[index] if index < len(below) else ("", None)
            pane.show_node(role, node, Lens(self.lens.filter))
        role, node = roles[-1] if roles and not is_asked else ("", None)
        self.own.show_node(role, node, self.lens)
        self._line.setStretchFactor(self.own, 1 + self.lens.shows_dropped)
        self._tables.ask()
        self.quiz.setVisible(is_asked)
        if is_asked:
            self.quiz.ask_about(roles[-1][1])
        self._signs[0].setVisible(len(below) == 2)
        self._signs[1].setVisible(len(below) > 0)

    def _why_no_table(self) -> str:
        session, plan, result = self._session, self._session.plan, self._session.result
        if session.activity is not None:
            if session.activity.stage == "compile":
                return "The kernels are being compiled, which is done only once. Solving follows."
            return "Working. The tables appear when the solve ends or is stopped."
        if plan is None:
            return "Open a file, or choose a sample." if session.document is None else "Stopped."
        if plan.obstacle is not None:
            advice = (
                ""
                if isinstance(plan.obstacle, ValueError)
                else (
                    " Reductions may make it narrow enough, "
                    "and the terminal DP needs no decomposition."
                )
            )
            return sentence(str(plan.obstacle)) + advice
        if result is not None and result.is_without_tables:
            return "The terminal DP has no tables by bag. The Subsets panel steps through it."
        if result is not None and not session.has_tables:
            return "The tables went with the solver's process. Solve again to see them."
        if result is not None:
            return f"The run ended in step {result.done + 1:,}, so only earlier steps have tables."
        if plan.options["engine"] != "treewidth":
            return "Not solved yet: with this many terminals it can take a while."
        return (
            f"Not solved yet: the joins may merge up to {short(plan.joincosts.sum())} pairs, "
            "which can take a while. Another decomposition may be far cheaper."
        )
