"""Where the pairs of one join go: by number of used vertices, by rule, and by group."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QStackedLayout, QTabWidget

from explorer.look.labels import plain_label
from explorer.look.theme import theme_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.figure_table import Column, FigureTable
from explorer.panels.parts import LazyPanel, clear_plot, new_plot
from explorer.text.wording import figure
from explorer.worker import row_requests
from solver.decomposition.nice import Kind
from solver.problems.steiner.bagdp.run import JoinGroups

_HEAVIEST = 200
_FUNNEL = {
    "skipped_cycle": "after cycle detection",
    "skipped_last_join": "after last join",
    "skipped_last_bag": "after last bags",
    "skipped_bound": "after the join's bounds",
    "": "pairs merged",
    "cyclic": "without a cycle",
    "duplicate": "without duplicates",
    "refined": "after refinement",
    "dependent": "after table reduction",
}


def funnel_of(figures: Any) -> tuple[list[str], list[int], list[int]]:
    """The stages that removed something, what each left, and what each removed."""
    stages, left, removed = ["possible pairs"], [int(figures.possible)], [0]
    for name, stage in _FUNNEL.items():
        if not name or figures[name]:
            stages.append(stage)
            removed.append(int(figures[name]) if name else 0)
            left.append(left[-1] - removed[-1])
    return [*stages, "rows kept"], [*left, int(figures.rows)], [*removed, 0]


class JoinDetail(LazyPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self._is_asking = False
        self._groups: JoinGroups | None = None
        self._heaviest = np.zeros(0, dtype=np.int64)
        self.sizes = new_plot("Pairs by used vertices", "Pale: possible pairs. Dark: pairs merged.")
        self.funnel = FigureTable("Funnel", stretch=1)
        self.groups = FigureTable("Groups", sort=3, stretch=0)
        self.groups.setToolTip("Click a group to see its rows")
        self.groups.clicked.connect(lambda index: self._show_rows(self.groups.item_at(index)))
        self.groups.opened.connect(self._show_rows)
        self.tabs = QTabWidget(documentMode=True)
        for widget, title in (
            (self.funnel, "Funnel"),
            (self.sizes, "By size"),
            (self.groups, "Groups"),
        ):
            self.tabs.addTab(widget, title)
        self.message = plain_label(wrap=True)
        self.message.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._pages = QStackedLayout(self)
        self._pages.addWidget(self.tabs)
        self._pages.addWidget(self.message)
        for signal in (selection.step_changed, session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)
        session.activity_changed.connect(lambda: setattr(self, "_is_asking", False))

    def refresh(self) -> None:
        session, nice, step = self._session, self._selection.nice, self._selection.step
        result, self._groups = session.result, None
        is_join = nice is not None and nice.kind[step] == Kind.JOIN
        self._pages.setCurrentIndex(0 if is_join and result and step <= result.done else 1)
        self.message.setText(
            "This join has not run." if is_join else "Select a join to see where its pairs go."
        )
        if not is_join or result is None or step > result.done:
            return
        stages, left, removed = funnel_of(result.figures[step])
        self.funnel.show_columns(
            [
                Column(
                    "stage" if step < result.done else "stage, so far",
                    "In the order of the rules",
                    stages,
                ),
                Column("left", "Pairs, and once merged, rows", np.array(left), figure, "size"),
                Column("removed", "By this stage", np.where(removed, removed, np.nan), figure),
            ]
        )
        self.groups.show_columns([])
        clear_plot(self.sizes, "used vertices", "pairs")
        if session.has_tables and session.activity is None and not self._is_asking:
            self._is_asking = True
            session.client.call(
                row_requests.join_groups, step, then=lambda r: self._receive(step, r)
            )

    def _receive(self, step: int, groups: JoinGroups | Exception) -> None:
        self._is_asking = False
        if step != self._selection.step:
            self.invalidate()
        elif isinstance(groups, JoinGroups):
            self._groups = groups
            self._plot_sizes(groups)
            self._list_groups(groups)

    def _plot_sizes(self, groups: JoinGroups) -> None:
        theme, used = theme_of(self), np.bitwise_count(groups.used)
        clear_plot(self.sizes, "used vertices", "pairs")
        for values, colour in (
            (groups.left * groups.right, theme.rule),
            (groups.pairs, theme.cost_ramp[1]),
        ):
            heights = np.bincount(used, values, minlength=1)
            self.sizes.addItem(
                pg.BarGraphItem(
                    x=np.arange(len(heights)),
                    height=heights,
                    width=0.8,
                    brush=colour,
                    pen=pg.mkPen(None),
                )
            )
        self.sizes.getAxis("bottom").setTicks([[(k, str(k)) for k in range(len(heights))]])

    def _list_groups(self, groups: JoinGroups) -> None:
        assert self._session.plan is not None
        document, nice = self._session.plan.document, self._session.plan.nice
        self._heaviest = top = np.lexsort((groups.left * groups.right, groups.pairs))[::-1][
            :_HEAVIEST
        ]
        bag = [
            (document.name_of(v), int(nice.slot[v]))
            for v in nice.vertices(self._selection.step)
            if not document.graph.is_terminal[v]
        ]
        names = [
            " ".join(name for name, c in bag if used >> c & 1) or "none"
            for used in groups.used[top]
        ]
        self.groups.show_columns(
            [
                Column("also uses", "The vertices that its rows use besides the terminals", names),
                Column("left", "Rows of the left child", groups.left[top]),
                Column("right", "Rows of the right child", groups.right[top]),
                Column("pairs", "Pairs merged", groups.pairs[top], bar="size"),
                Column("rows", "Rows kept", groups.rows[top]),
            ]
        )

    def _show_rows(self, item: int) -> None:
        if self._groups is not None and self._selection.nice is not None:
            step = self._selection.step
            nodes = *self._selection.nice.children(step), step
            starts = self._groups.starts[self._heaviest[item]].tolist()
            self._selection.rows_wanted.emit(
                {n: s for n, s in zip(nodes, starts, strict=True) if s >= 0}
            )
