"""Chooses a group of the current step, and one of the three pictures of it."""

from PySide6.QtWidgets import QComboBox, QScrollArea, QStackedWidget, QTabBar

from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.parts import LazyPanel, button, caption, column, row
from explorer.problems.steiner.groups import GroupExplanation, group_explanation
from explorer.problems.steiner.panels.group.elimination import CutMatrix
from explorer.problems.steiner.panels.group.lattice import Lattice
from explorer.problems.steiner.panels.group.pair_grid import PairGrid
from explorer.problems.steiner.rows import has_links
from explorer.worker import row_requests

_MOST_LISTED = 400


class GroupPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session, self._selection = session, selection
        self.group: GroupExplanation | None = None
        self._wanted: frozenset[int] | None = None
        self._listed: list[frozenset[int]] = []
        self._is_asking = False
        self.grid, self.matrix, self.lattice = self._pictures = (
            PairGrid(selection),
            CutMatrix(selection),
            Lattice(selection),
        )
        self.tabs, self._stack = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        for picture, title in zip(self._pictures, ("Pairs", "Elimination", "Lattice"), strict=True):
            self.tabs.addTab(title)
            self._stack.addWidget(scroller := QScrollArea(widgetResizable=True))
            scroller.setWidget(picture)
        self.groups = QComboBox(minimumContentsLength=10)
        self.groups.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.groups.setToolTip("The group, by the vertices that its rows use")
        self.caption = caption()
        self.back = button("Back", "Take back a move of the elimination", lambda: self.move_by(-1))
        self.next = button("Next", "Make the next move of the elimination", lambda: self.move_by(1))
        top = row(self.tabs, self.groups, self.caption, self.back, self.next, stretch=(0, 0, 1))
        self.setLayout(column(top, self._stack))
        self.tabs.currentChanged.connect(self._show)
        self.groups.activated.connect(lambda index: self.want(self._listed[index]))
        selection.row_changed.connect(self._follow_row)
        session.plan_changed.connect(lambda: setattr(self, "group", None))
        session.activity_changed.connect(lambda: setattr(self, "_is_asking", False))
        for signal in (selection.step_changed, session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)

    def want(self, vertices: frozenset[int] | None) -> None:
        self._wanted = vertices
        self.invalidate()

    def move_by(self, moves: int) -> None:
        self.matrix.move_number = min(
            max(self.matrix.move_number + moves, 0), len(self.matrix.moves) - 1
        )
        self._show()
        scroller = self._stack.currentWidget()
        assert isinstance(scroller, QScrollArea)
        scroller.ensureVisible(0, self.matrix.row_top(), 0, int(2 * self.matrix.line))

    def _follow_row(self) -> None:
        explanation = self._selection.row
        if explanation is not None and explanation.row.number is not None and not self.isVisible():
            self.want(frozenset(explanation.row.group))

    def refresh(self) -> None:
        session, step, wanted = self._session, self._selection.step, self._wanted

        def receive(reply: GroupExplanation | Exception | None) -> None:
            self._is_asking = False
            if (step, wanted) != (self._selection.step, self._wanted):
                self.invalidate()
            elif not isinstance(reply, Exception):
                self.group = reply
                self._show()

        if session.result is None or step >= session.result.done or not session.has_tables:
            self.group = None
            self._show()
        elif session.activity is None and not self._is_asking:
            self._is_asking = True
            session.client.call(
                row_requests.ask_reader, group_explanation, step, wanted, then=receive
            )

    def _show(self) -> None:
        group, plan, picture = (
            self.group,
            self._session.plan,
            self._pictures[self.tabs.currentIndex()],
        )
        self._stack.setCurrentIndex(self.tabs.currentIndex())
        self.groups.clear()
        for control in (self.back, self.next):
            control.setVisible(picture is self.matrix and group is not None)
        is_drawn = group is not None and (
            picture is self.grid or not any(map(has_links, group.distinct))
        )
        picture.setVisible(is_drawn)
        if group is None or plan is None or not is_drawn:
            self.caption.setText(
                "Connection-based rows hold no partitions."
                if group
                else "This step has no table yet."
            )
            return
        every = max(1, len(group.groups) // _MOST_LISTED)
        self._listed = list(dict.fromkeys([*group.groups[::every], group.vertices]))
        self.groups.addItems(
            [" ".join(map(plan.document.name_of, sorted(g))) or "none" for g in self._listed]
        )
        self.groups.setCurrentIndex(self._listed.index(group.vertices))
        picture.show_group(plan.document, group)
        self.caption.setText(picture.caption(plan.document, group))
        self.back.setEnabled(self.matrix.move_number > 0)
        self.next.setEnabled(self.matrix.move_number < len(self.matrix.moves) - 1)
