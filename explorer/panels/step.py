"""The current step: one sentence on what it does, and its children's tables beside its own."""

import html

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QStackedLayout,
    QVBoxLayout,
    QWidget,
)

from explorer.labels import plain_label
from explorer.model.narration import explain, title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.tables import Tables
from explorer.panels.table import TablePane
from explorer.wording import sentence, short

_CHILD_ROLES = {0: [], 1: ["Child"], 2: ["Left child", "Right child"]}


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
        self.encoding = QCheckBox("Encoding")
        self.encoding.setToolTip("Show how the engine stores each row, beside its picture")
        for pane in (self.left, self.right, self.own):
            self.encoding.toggled.connect(pane.show_encoding)
        self.reason = plain_label(wrap=True)
        self.reason.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.solve_button = QPushButton("Solve")
        self.solve_button.setToolTip("Run the DP. It can be stopped at any time.")
        self.solve_button.clicked.connect(session.solve)

        self._pages = QStackedLayout()
        self._pages.addWidget(self._tables_page())
        self._pages.addWidget(self._reason_page())
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        heading = QHBoxLayout()
        heading.addWidget(self.sentence, stretch=1)
        heading.addWidget(self.encoding)
        layout.addLayout(heading)
        layout.addLayout(self._pages, stretch=1)
        selection.step_changed.connect(self._show)
        selection.rows_wanted.connect(self._scroll_to)
        session.result_changed.connect(self._show)
        session.activity_changed.connect(self._show)
        self._show()

    def _tables_page(self) -> QWidget:
        page = QWidget()
        row = QHBoxLayout(page)
        row.setContentsMargins(0, 0, 0, 0)
        for widget in (self.left, self._signs[0], self.right, self._signs[1], self.own):
            is_table = isinstance(widget, TablePane)
            if is_table:
                widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
            row.addWidget(widget, stretch=int(is_table))
        return page

    def _reason_page(self) -> QWidget:
        page = QWidget()
        column = QVBoxLayout(page)
        column.addStretch()
        column.addWidget(self.reason)
        column.addWidget(self.solve_button, alignment=Qt.AlignmentFlag.AlignHCenter)
        column.addStretch()
        return page

    def _show(self) -> None:
        session, nice, step = self._session, self._selection.nice, self._selection.step
        has_table = nice is not None and self._tables.size(step) is not None
        self._pages.setCurrentIndex(0 if has_table else 1)
        if not has_table:
            self.reason.setText(self._why_no_table())
            self.solve_button.setVisible(session.can_solve)
        if self._shown != (state := (nice, step, session.result, has_table)):
            self._shown = state
            self._show_sentence()
            self._show_tables(nice.children(step) if nice and has_table else None)

    def _scroll_to(self, rows: dict[int, int]) -> None:
        for pane in (self.left, self.right, self.own):
            if pane.model.rowCount() and pane.model.node in rows:
                index = pane.model.index(rows[pane.model.node], 0)
                pane.view.scrollTo(index, pane.view.ScrollHint.PositionAtTop)
                if pane is self.own:
                    pane.view.setCurrentIndex(index)

    def _show_sentence(self) -> None:
        document, result = self._session.document, self._session.result
        nice, step = self._selection.nice, self._selection.step
        # Room for two lines at least, so that the tables seldom jump from step to step.
        self.sentence.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 2)
        if document is None or nice is None:
            self.sentence.clear()
            return
        title, text = title_of(document, nice, step), explain(document, nice, step, result)
        self.sentence.setText(f"<b>{html.escape(title)}.</b> {html.escape(text)}")

    def _show_tables(self, children: tuple[int, ...] | None) -> None:
        below = [*zip(_CHILD_ROLES[len(children or ())], children or (), strict=True)]
        for index, pane in enumerate((self.left, self.right)):
            pane.show_node(*(below[index] if index < len(below) else ("", None)))
        self.own.show_node("This step", None if children is None else self._selection.step)
        self._tables.ask()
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
            advice = "" if isinstance(plan.obstacle, ValueError) else " Try another decomposition."
            return sentence(str(plan.obstacle)) + advice
        if result is not None and not session.has_tables:
            return "The tables went with the solver's process. Solve again to see them."
        if result is not None:
            return f"The run ended in step {result.done + 1:,}, so only earlier steps have tables."
        return (
            f"Not solved yet: the joins may merge up to {short(plan.joincosts.sum())} pairs, "
            "which can take a while. Another decomposition may be far cheaper."
        )
