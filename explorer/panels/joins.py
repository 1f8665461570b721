"""The list of joins, what the figures say about them, and what would help."""

import re
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QSizePolicy, QSplitter, QStackedWidget

from explorer.look.labels import plain_label
from explorer.messages.solving import Plan, Result
from explorer.model.costs import Floats, over_subtrees, rows_in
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
from explorer.problems.advisers import adviser_for
from explorer.text.comparisons import OPERATORS
from explorer.text.wording import duration, figure
from solver.decomposition.nice import Kind, NiceDecomposition

_COMPARISON = re.compile(
    r"(?P<title>[a-z_]+)(?P<operator><=|>=|<|>|=)(?P<number>\d+\.?\d*)(?P<unit>k|M|G|%|ms|s)?"
)
_UNITS = {None: 1, "k": 1e3, "M": 1e6, "G": 1e9, "%": 0.01, "ms": 1e-3, "s": 1}
_PREDICTED = "predicted"
_TIME = "time"
# The list and the side share the width in these proportions, for each page of the side.
_WIDTHS = ([6500, 3500], [4500, 3500])


class _Measured(NamedTuple):
    """These are the figures of each join, with NaN for one that has not run."""

    rows_in: Floats
    rows_out: Floats
    pairs: Floats
    seconds: Floats
    share: Floats
    subtree: Floats


def _measured(nice: NiceDecomposition, result: Result | None, joins: NDArray[Any]) -> _Measured:
    if result is None:
        return _Measured(*np.full((len(_Measured._fields), len(joins)), np.nan))
    has_started = joins <= result.done

    def of_joins(values: NDArray[Any]) -> Floats:
        return np.where(has_started, values[joins], np.nan)

    nanoseconds = result.figures.nanoseconds
    return _Measured(
        rows_in=of_joins(rows_in(nice, result)),
        rows_out=of_joins(result.figures.rows),
        pairs=of_joins(result.figures.pairs),
        seconds=of_joins(nanoseconds / 1e9),
        share=of_joins(nanoseconds / max(nanoseconds.sum(), 1)),
        subtree=of_joins(over_subtrees(nice, nanoseconds) / 1e9),
    )


class JoinsPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection, experiments: Experiments) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._experiments = experiments
        self._joins = np.zeros(0, dtype=np.int64)
        self._titles: list[str] = []  # of the columns on show
        self._was_measured: bool | None = None
        self.diagnosis = plain_label(wrap=True)
        self.diagnosis.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Minimum)
        self.table = FigureTable("Joins", sort=0)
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
        self.detail = JoinDetail(session, selection)
        self.remedies = TrialsTable(session, experiments, HELP)
        self._side = QStackedWidget()
        self._arrange()

        self.table.picked.connect(lambda item: selection.go_to(int(self._joins[item])))
        self.table.opened.connect(lambda item: selection.zoom_wanted.emit())
        self.filter.textChanged.connect(self.invalidate)
        session.result_changed.connect(self.invalidate)
        session.plan_changed.connect(lambda: self._side.setCurrentIndex(0))
        selection.step_changed.connect(self._show_step)

    def _arrange(self) -> None:
        """Put the list on the left. The side shows a join's detail, or else the remedies."""
        heading = row(
            plain_label("Click a change to apply it."),
            csv_button(self._session, lambda: self.remedies),
            button("Back", "Back to the selected join", lambda: self._side.setCurrentIndex(0)),
        )
        self._side.addWidget(self.detail)
        self._side.addWidget(holding(column(heading, self.remedies)))
        above_list = row(self.filter, csv_button(self._session, lambda: self.table))
        halves = QSplitter()
        halves.addWidget(holding(column(above_list, self.table)))
        halves.addWidget(holding(column(self._side, stretch=(1,))))
        halves.setSizes(_WIDTHS[0])
        self._side.currentChanged.connect(lambda page: halves.setSizes(_WIDTHS[page]))
        self.setLayout(column(row(self.diagnosis, self.help_button), halves))

    def _ask_for_help(self) -> None:
        self._side.setCurrentIndex(1)
        self._experiments.try_remedies(HELP)

    def refresh(self) -> None:
        plan = self._session.plan
        if plan is None:
            self._joins = self._joins[:0]
            self.table.show_columns([])
            return
        self._joins = np.flatnonzero(plan.nice.kind == Kind.JOIN)
        columns = self._columns(plan)
        self.table.show_columns(columns, np.flatnonzero(self._passing(plan, columns)))
        self._keep_order([column.title for column in columns])
        self._show_step()

    def _keep_order(self, titles: list[str]) -> None:
        """Sort by the same title as before. The order by cost is by time, once that is known."""
        header = self.table.horizontalHeader()
        section = header.sortIndicatorSection()
        sorted_by = self._titles[section] if 0 <= section < len(self._titles) else _TIME
        is_measured = self._session.measured is not None
        has_news = is_measured != self._was_measured
        if sorted_by not in titles or (has_news and sorted_by in (_PREDICTED, _TIME)):
            sorted_by = _TIME if is_measured else _PREDICTED
        self._titles = titles
        self._was_measured = is_measured
        header.setSortIndicator(titles.index(sorted_by), header.sortIndicatorOrder())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_step()

    def _columns(self, plan: Plan) -> list[Column]:
        joins = self._joins
        nice = plan.nice
        own_columns = [
            Column(own.title, own.about, own.values[joins], str)
            for own in adviser_for(plan.driver).node_figures(plan)
        ]
        measured = _measured(nice, self._session.measured, joins)
        return [
            Column("step", "The join's place in the run", joins + 1, figure),
            Column("bag", "The bag that it belongs to", nice.home[joins] + 1, str),
            Column("size", "Its vertices", nice.size[joins], str),
            *own_columns,
            Column("share", "Of the run's time", measured.share, "{:.1%}".format, "size"),
            Column("rows in", "The rows of both children", measured.rows_in),
            Column("rows out", "The rows of its own table", measured.rows_out),
            Column("pairs", "The pairs that it merged", measured.pairs),
            Column(
                _PREDICTED, "The pairs that the joincost expects", np.ceil(plan.joincosts[joins])
            ),
            Column(_TIME, "Its own time", measured.seconds, duration),
            Column("subtree", "Its time with everything below it", measured.subtree, duration),
        ]

    def _passing(self, plan: Plan, columns: list[Column]) -> NDArray[np.bool_]:
        """Say for each join whether it meets every word of the filter."""
        passes = np.ones(len(self._joins), dtype=np.bool_)
        by_title = {column.title.replace(" ", "_"): column.values for column in columns}
        without_spaces_in_tests = re.sub(r"\s*([<>=]+)\s*", r"\1", self.filter.text())
        for word in without_spaces_in_tests.split():
            test = _COMPARISON.fullmatch(word)
            vertex = plan.document.vertex_named(word)
            if test is not None and test["title"] in by_title:
                threshold = float(test["number"]) * _UNITS[test["unit"]]
                passes &= OPERATORS[test["operator"]](by_title[test["title"]], threshold)
            elif vertex is not None:
                passes &= plan.nice.holding(vertex)[self._joins]
            else:
                passes[:] = False
        return passes

    def _show_step(self) -> None:
        if self.isVisible():
            step = self._selection.step
            self.diagnosis.setText(diagnosis(self._session, step))
            found = np.flatnonzero(self._joins == step)
            self.table.select(int(found[0]) if len(found) else None)
