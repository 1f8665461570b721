"""The list of joins, what the figures say about them, and what would help."""

import re
from typing import Any

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QSplitter, QStackedWidget

from explorer.look.labels import plain_label
from explorer.model.costs import over_subtrees, rows_in
from explorer.model.diagnosis import diagnosis
from explorer.model.experiments import HELP, Experiments
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.join_detail import JoinDetail
from explorer.panels.parts import (
    ExperimentButton,
    LazyPanel,
    button,
    column,
    csv_button,
    holding,
    row,
)
from explorer.panels.trials import TrialsTable
from explorer.text.comparisons import OPERATORS
from explorer.text.wording import duration, figure
from solver.decomposition.nice import Kind
from solver.problems.steiner.costs.size_bounds import node_terminals

_COMPARISON = re.compile(r"([a-z_]+)(<=|>=|<|>|=)(\d+\.?\d*)(k|M|G|%|ms|s)?")
_UNITS = {None: 1, "k": 1e3, "M": 1e6, "G": 1e9, "%": 0.01, "ms": 1e-3, "s": 1}
_PREDICTED, _TIME = 8, 9


class JoinsPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection, experiments: Experiments) -> None:
        super().__init__()
        self._session, self._selection, self._experiments = session, selection, experiments
        self._joins = np.zeros(0, dtype=np.int64)
        self._was_solved: bool | None = None
        self.diagnosis = plain_label(wrap=True)
        self.diagnosis.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.table = FigureTable("Joins", sort=_TIME)
        self.filter = QLineEdit(
            placeholderText="Filter: a vertex, size>8, share>1%", clearButtonEnabled=True
        )
        self.filter.setToolTip(
            "Vertices that a join must hold, and tests such as pairs>10k or rows_out<50"
        )
        self.help_button = ExperimentButton(
            session,
            experiments,
            HELP,
            "What would help?",
            "Try other roots, options and decompositions in the background",
            self._ask_for_help,
        )
        self.detail, self.remedies = (
            JoinDetail(session, selection),
            TrialsTable(session, experiments, HELP),
        )
        self._side = QStackedWidget()
        self._side.addWidget(self.detail)
        heading = row(
            plain_label("Click a change to apply it."),
            csv_button(session, lambda: self.remedies),
            button("Back", "Back to the selected join", lambda: self._side.setCurrentIndex(0)),
        )
        self._side.addWidget(holding(column(heading, self.remedies)))
        halves = QSplitter()
        halves.addWidget(
            holding(column(row(self.filter, csv_button(session, lambda: self.table)), self.table))
        )
        halves.addWidget(holding(column(self._side, stretch=(1,))))
        halves.setSizes([6500, 3500])
        self._side.currentChanged.connect(lambda page: halves.setSizes([6500 - 2000 * page, 3500]))
        self.setLayout(column(row(self.diagnosis, self.help_button), halves))

        self.table.picked.connect(lambda item: selection.go_to(int(self._joins[item])))
        self.table.opened.connect(lambda item: selection.zoom_wanted.emit())
        self.filter.textChanged.connect(self.invalidate)
        session.result_changed.connect(self.invalidate)
        session.plan_changed.connect(lambda: self._side.setCurrentIndex(0))
        selection.step_changed.connect(self._show_step)

    def _ask_for_help(self) -> None:
        self._side.setCurrentIndex(1)
        self._experiments.try_remedies(HELP)

    def refresh(self) -> None:
        if self._session.plan is None:
            self._joins = self._joins[:0]
            self.table.show_columns([])
            return
        self._joins = np.flatnonzero(self._session.plan.nice.kind == Kind.JOIN)
        columns, is_solved = self._columns(), self._session.result is not None
        self.table.show_columns(columns, np.flatnonzero(self._passing(columns)))
        header = self.table.horizontalHeader()
        if is_solved != self._was_solved and header.sortIndicatorSection() in (_PREDICTED, _TIME):
            header.setSortIndicator(_TIME if is_solved else _PREDICTED, header.sortIndicatorOrder())
        self._was_solved = is_solved
        self._show_step()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_step()

    def _columns(self) -> list[Column]:
        plan, result, joins = self._session.plan, self._session.result, self._joins
        assert plan is not None
        nice = plan.nice
        measured = np.full((6, len(joins)), np.nan)
        if result is not None:
            figures, time = result.figures, result.figures.nanoseconds
            series = [rows_in(nice, result), figures.rows, figures.pairs, time / 1e9]
            series += [time / max(time.sum(), 1), over_subtrees(nice, time) / 1e9]
            measured = np.where(joins <= result.done, np.array(series)[:, joins], np.nan)
        taken, rows, pairs, seconds, share, subtree = measured
        return [
            Column("step", "The join's place in the run", joins + 1, figure),
            Column("bag", "The bag that it belongs to", nice.home[joins] + 1, str),
            Column("size", "Its vertices", nice.size[joins], str),
            Column(
                "terminals",
                "Each spares four fifths of the pairs",
                node_terminals(plan.document.graph, nice)[joins],
                str,
            ),
            Column("share", "Of the run's time", share, "{:.1%}".format, "size"),
            Column("rows in", "The rows of both children", taken),
            Column("rows out", "The rows of its own table", rows),
            Column("pairs", "The pairs that it merged", pairs),
            Column(
                "predicted", "The pairs that the joincost expects", np.ceil(plan.joincosts[joins])
            ),
            Column("time", "Its own time", seconds, duration),
            Column("subtree", "Its time with everything below it", subtree, duration),
        ]

    def _passing(self, columns: list[Column]) -> Any:
        assert self._session.plan is not None
        document, nice = self._session.plan.document, self._session.plan.nice
        passes = np.ones(len(self._joins), dtype=np.bool_)
        by_title = {column.title.replace(" ", "_"): column.values for column in columns}
        for word in re.sub(r"\s*([<>=]+)\s*", r"\1", self.filter.text()).split():
            if (test := _COMPARISON.fullmatch(word)) and test[1] in by_title:
                passes &= OPERATORS[test[2]](by_title[test[1]], float(test[3]) * _UNITS[test[4]])
            elif (vertex := document.vertex_named(word)) is not None:
                passes &= nice.holding(vertex)[self._joins]
            else:
                passes[:] = False
        return passes

    def _show_step(self) -> None:
        if self.isVisible():
            step = self._selection.step
            self.diagnosis.setText(diagnosis(self._session, step))
            found = np.flatnonzero(self._joins == step)
            self.table.select(int(found[0]) if len(found) else None)
