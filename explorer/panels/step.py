"""The current step: one sentence on what it does, and its children's tables beside its own."""

import html

from PySide6.QtCore import Qt
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QSizePolicy,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from explorer.look.labels import ElidedLabel, plain_tooltip
from explorer.messages.rows import Lens
from explorer.model.narration import narration_of, roles_of, title_of, words_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.panels.no_table import NoTable
from explorer.panels.parts import column, row
from explorer.panels.quiz import Quiz
from explorer.panels.table import TablePane
from solver.errors import ProblemError

# The tables share the width in these proportions.
_USUAL_SHARE = 3
_SHARE_WITH_REASONS = 6
_JOIN_SHARE_WITH_SHORT_REASONS = 4


class StepPanel(QWidget):
    def __init__(self, session: Session, selection: Selection, tables: Tables) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._tables = tables
        self._shown: object = None  # all that the tables on show depend on
        self._problem_name = ""  # of the problem that the filter was typed for
        self.is_quizzing = False
        self._revealed_step: int | None = None

        self.sentence = _sentence_label()
        self.left = TablePane(session, selection, tables)
        self.right = TablePane(session, selection, tables)
        self.own = TablePane(session, selection, tables)
        self._panes = self.left, self.right, self.own
        self._times = QLabel("<big>×</big>")
        self._arrow = QLabel("<big>→</big>")
        self.row_meaning = ElidedLabel()
        self.row_meaning.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.quiz = Quiz(session, selection)
        self.no_table = NoTable(session)
        self.controls = self._make_controls()
        self._arrange()

        for pane in self._panes:
            pane.keys_changed.connect(self._show_row_meaning)
        self.quiz.revealed.connect(self._reveal)
        selection.step_changed.connect(self._show)
        selection.rows_wanted.connect(self._scroll_to)
        selection.row_changed.connect(self._show_sentence)
        selection.lineage_changed.connect(self._show_lineage)
        session.plan_changed.connect(self._use_words)
        session.result_changed.connect(self._show)
        session.activity_changed.connect(self._show)
        self._use_words()
        self._show()

    @property
    def lens(self) -> Lens:
        return Lens(self.filter.text().strip(), self.dropped.isChecked())

    def set_quiz(self, is_on: bool) -> None:
        self.is_quizzing = is_on
        self._revealed_step = None
        self._show()

    def _reveal(self) -> None:
        self._revealed_step = self._selection.step
        self._show()

    # The parts

    def _make_controls(self) -> QWidget:
        self.dropped = QCheckBox("Dropped")
        self.dropped.toggled.connect(self._show)
        self.optimum = QCheckBox("Optimum")
        self.optimum.setToolTip("In every table, select the row that the optimum was built on")
        self.optimum.clicked.connect(self._selection.follow_optimum)
        self.encoding = QCheckBox("Encoding")
        self.encoding.setToolTip("Show how the engine stores each row, beside its picture")
        for pane in self._panes:
            self.encoding.toggled.connect(pane.show_encoding)
        self.filter = QLineEdit(clearButtonEnabled=True)
        self.filter.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.filter.textChanged.connect(self._show)
        self.follow = QToolButton()
        self.follow.setText("Follow down")
        self.follow.setToolTip("Go to the row that the selected one came from (D)")
        self.follow.clicked.connect(self._selection.follow_down)

        switches = row(self.dropped, self.optimum, self.encoding, stretch=())
        layout = column(switches, row(self.filter, self.follow), stretch=())
        layout.setSpacing(0)
        controls = QWidget()
        controls.setLayout(layout)
        return controls

    def _arrange(self) -> None:
        self._line = QHBoxLayout()
        for widget in (self.left, self._times, self.right, self._arrow, self.own, self.quiz):
            if isinstance(widget, QLabel):
                self._line.addWidget(widget)
            else:
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
                self._line.addWidget(widget, stretch=_USUAL_SHARE)
        self._tables_page = QWidget()
        lines = QVBoxLayout(self._tables_page)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.addLayout(self._line, stretch=1)
        lines.addWidget(self.row_meaning)
        self._line.setSpacing(lines.spacing())
        lines.setSpacing(0)
        self._pages = QStackedLayout()
        self._pages.addWidget(self._tables_page)
        self._pages.addWidget(self.no_table)

        heading = QHBoxLayout()
        heading.addWidget(self.sentence, stretch=1)
        heading.addWidget(self.controls)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(heading)
        layout.addLayout(self._pages, stretch=1)

    def _use_words(self) -> None:
        """Label the controls in the problem's words, and hide those that it has no use for."""
        words = words_of(self._session)
        self.dropped.setToolTip(words.dropped_tip)
        self.optimum.setVisible(words.has_optimum)
        self.encoding.setVisible(bool(words.encoding_heading))
        if not words.encoding_heading:
            self.encoding.setChecked(False)
        hint = f"Filter: {words.filter_hint.text}"
        self.filter.setPlaceholderText(hint)
        self.filter.setToolTip(plain_tooltip(words.filter_hint.tip))
        # Three switches leave room enough for the filter. With fewer, it has to ask for its own.
        needed = 0 if words.encoding_heading else self.fontMetrics().horizontalAdvance(hint + "MMM")
        self.filter.setMinimumWidth(needed)
        self._show_row_meaning()
        self.row_meaning.setVisible(bool(words.row_meaning))
        plan = self._session.plan
        if plan is not None and plan.driver.name != self._problem_name:
            self._problem_name = plan.driver.name
            self.filter.clear()

    # What they show

    def _show_row_meaning(self) -> None:
        """Say what a row means, after the key to any short names in the tables."""
        text = words_of(self._session).row_meaning
        keys = sorted({key for pane in self._panes for key in pane.keys})
        if keys:
            text = f"In the chips, {'; '.join(keys)}. {text}"
        self.row_meaning.set_text(text)

    def _show(self) -> None:
        nice = self._selection.nice
        step = self._selection.step
        has_tables = nice is not None and (self._has_own_table or self._is_where_rules_failed)
        self._pages.setCurrentWidget(self._tables_page if has_tables else self.no_table)
        if not has_tables:
            self.no_table.refresh()
        shown = (nice, step, self._session.result, has_tables, self.lens, self._is_asking)
        if shown != self._shown:
            self._shown = shown
            self._show_sentence()
            self._show_tables(roles_of(nice, step) if nice and has_tables else [])

    @property
    def _has_own_table(self) -> bool:
        return self._tables.size(self._selection.step) is not None

    @property
    def _is_where_rules_failed(self) -> bool:
        """At that step, the children's tables help to find the mistake."""
        result = self._session.result
        if result is None or not self._session.has_tables:
            return False
        return isinstance(result.failure, ProblemError) and self._selection.step == result.done

    @property
    def _is_asking(self) -> bool:
        """Say whether the quiz hides the step's own table."""
        is_revealed = self._revealed_step == self._selection.step
        return self.is_quizzing and not is_revealed and self._has_own_table

    def _show_lineage(self) -> None:
        self.optimum.setChecked(self._selection.follows_optimum)

    def _scroll_to(self, rows: dict[int, int]) -> None:
        self.filter.clear()
        self.dropped.setChecked(False)
        for pane in self._panes:
            if pane.model.rowCount() and pane.model.node in rows:
                index = pane.model.index(rows[pane.model.node], 0)
                pane.view.scrollTo(index, pane.view.ScrollHint.PositionAtTop)
                if pane is self.own:
                    pane.view.setCurrentIndex(index)

    def _show_sentence(self) -> None:
        plan = self._session.plan
        step = self._selection.step
        explanation = self._selection.row
        self.follow.setEnabled(bool(explanation and explanation.sources))
        # There is room for two lines at least, so that the tables seldom jump from step to step.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        if plan is None or plan.nice is not self._selection.nice:
            self.sentence.clear()
            return
        title = title_of(plan.document, plan.nice, explanation.node if explanation else step)
        if self._is_asking:
            text = narration_of(plan, step, None)
        elif explanation is not None:
            text = explanation.text
        else:
            text = narration_of(plan, step, self._session.result)
        self.sentence.setText(f"<b>{html.escape(title)}.</b> {html.escape(text)}")

    def _show_tables(self, roles: list[tuple[str, int]]) -> None:
        """Show the tables with these roles. The last is the step's own."""
        children = roles[:-1]
        for place, pane in enumerate((self.left, self.right)):
            if place < len(children):
                pane.show_node(*children[place], Lens(self.lens.filter))
            else:
                pane.show_node("", None, Lens())
        is_asking = bool(roles) and self._is_asking
        if roles and not is_asking:
            self.own.show_node(*roles[-1], self.lens)
        else:
            self.own.show_node("", None, self.lens)
        self._line.setStretchFactor(self.own, self._own_share(is_join=len(children) == 2))
        self._tables.ask()
        self.quiz.setVisible(is_asking)
        if is_asking:
            self.quiz.ask_about(self._selection.step)
        self._times.setVisible(len(children) == 2)
        self._arrow.setVisible(len(children) > 0)

    def _own_share(self, is_join: bool) -> int:
        """Return the share of the width that the step's own table gets."""
        if not self.lens.shows_dropped:
            return _USUAL_SHARE
        if is_join and words_of(self._session).has_short_reasons:
            return _JOIN_SHARE_WITH_SHORT_REASONS
        return _SHARE_WITH_REASONS


def _sentence_label() -> QLabel:
    """Make a label that grows taller with its text, and never wider."""
    label = QLabel(wordWrap=True)
    label.setTextFormat(Qt.TextFormat.RichText)
    label.setAlignment(Qt.AlignmentFlag.AlignVCenter)
    policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
    policy.setHeightForWidth(True)
    label.setSizePolicy(policy)
    return label
