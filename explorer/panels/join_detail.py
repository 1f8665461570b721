"""Where the pairs of one join go: by stage, by group, and by the size of the group."""

from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout, QTabWidget

from explorer.look.labels import plain_label
from explorer.look.theme import theme_of
from explorer.messages.joins import GroupList, PairsBySize, Stage
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import LazyPanel, clear_plot, new_plot
from explorer.problems.advisers import adviser_for
from explorer.text.wording import figure
from explorer.worker.service import Service
from solver.decomposition.nice import Kind
from solver.errors import ProblemError

_PAIRS_COLUMN = 3  # of the list of groups


class JoinDetail(LazyPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self._is_asking = False
        self._groups: GroupList | None = None
        self.funnel = FigureTable("Funnel", stretch=1)
        self.sizes = new_plot("Pairs by size of group", "Pale: possible pairs. Dark: pairs merged.")
        self.groups = FigureTable("Groups", sort=_PAIRS_COLUMN, stretch=0)
        self.groups.setToolTip("Click a group to see its rows")
        self.groups.clicked.connect(lambda index: self._show_rows(self.groups.item_at(index)))
        self.groups.opened.connect(self._show_rows)
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.funnel, "Funnel")
        self.tabs.addTab(self.sizes, "By size")
        self.tabs.addTab(self.groups, "Groups")
        self._offer_sizes(False)
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.tabs)
        self._pages.addWidget(self.message)
        for signal in (selection.step_changed, session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)
        session.activity_changed.connect(self._stop_waiting)
        session.problem_changed.connect(lambda: self._offer_sizes(False))

    def _stop_waiting(self) -> None:
        """New work makes the client drop the answer to any question that is still open."""
        self._is_asking = False

    def _offer_sizes(self, has_sizes: bool) -> None:
        self.tabs.setTabVisible(self.tabs.indexOf(self.sizes), has_sizes)

    def refresh(self) -> None:
        session = self._session
        plan = session.plan
        result = session.measured
        step = self._selection.step
        self._groups = None
        if plan is None or plan.nice.kind[step] != Kind.JOIN:
            self._say("Select a join to see where its pairs go.")
            return
        if result is None or step > result.done:
            self._say("This join has not run.")
            return

        self._pages.setCurrentWidget(self.tabs)
        stages = adviser_for(plan.driver).funnel(plan, result, step)
        self._list_stages(stages, is_finished=step < result.done)
        self.groups.show_columns([])
        clear_plot(self.sizes, "", "pairs")
        if session.has_tables and session.activity is None and not self._is_asking:
            self._is_asking = True
            session.client.call(Service.join_groups, step, then=partial(self._receive, step))

    def _say(self, message: str) -> None:
        self.message.setText(message)
        self._pages.setCurrentWidget(self.message)

    def _list_stages(self, stages: list[Stage], is_finished: bool) -> None:
        title = "stage" if is_finished else "stage, so far"
        left = np.array([stage.left for stage in stages])
        removed = np.array([stage.removed or np.nan for stage in stages])
        self.funnel.show_columns(
            [
                Column(title, "In the order of the rules", [stage.name for stage in stages]),
                Column("left", "Pairs, and once merged, rows", left, figure, "size"),
                Column("removed", "By this stage", removed, figure),
            ]
        )

    def _receive(self, step: int, groups: GroupList | Exception) -> None:
        self._is_asking = False
        if step != self._selection.step:
            self.invalidate()
        elif isinstance(groups, GroupList):
            self._groups = groups
            self._list_groups(groups)
            self._offer_sizes(groups.by_size is not None)
            if groups.by_size is not None:
                self._plot_sizes(groups.by_size)
        elif isinstance(groups, ProblemError):
            self._session.failed.emit(groups)

    def _plot_sizes(self, pairs: PairsBySize) -> None:
        theme = theme_of(self)
        sizes = range(len(pairs.possible))
        clear_plot(self.sizes, pairs.label, "pairs")
        for heights, colour in ((pairs.possible, theme.rule), (pairs.merged, theme.cost_ramp[1])):
            bars = pg.BarGraphItem(
                x=np.array(sizes), height=heights, width=0.8, brush=colour, pen=pg.mkPen(None)
            )
            self.sizes.addItem(bars)
        self.sizes.getAxis("bottom").setTicks([[(size, str(size)) for size in sizes]])

    def _list_groups(self, groups: GroupList) -> None:
        self.groups.show_columns(
            [
                Column(groups.title, groups.about, groups.names),
                Column("left", "Rows of the left child", groups.left),
                Column("right", "Rows of the right child", groups.right),
                Column("pairs", "Pairs merged", groups.pairs, bar="size"),
                Column("rows", "Rows kept", groups.rows),
            ]
        )

    def _show_rows(self, item: int) -> None:
        """Have the Step panel scroll its three tables to this group."""
        nice = self._selection.nice
        if self._groups is None or nice is None:
            return
        step = self._selection.step
        nodes = [*nice.children(step), step]
        starts = zip(nodes, self._groups.starts[item].tolist(), strict=True)
        self._selection.rows_wanted.emit({node: start for node, start in starts if start >= 0})
