"""Chooses a group of the current step, and one of the three pictures of it."""

from PySide6.QtWidgets import QComboBox, QScrollArea, QStackedWidget, QTabBar

from explorer.documents.document import Document
from explorer.documents.lessons import PICTURES, Page
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.parts import LazyPanel, button, caption, column, row
from explorer.problems.steiner.groups import GroupExplanation, group_explanation
from explorer.problems.steiner.panels.group.elimination import CutMatrix
from explorer.problems.steiner.panels.group.lattice import Lattice
from explorer.problems.steiner.panels.group.pair_grid import PairGrid
from explorer.problems.steiner.rows import has_links
from explorer.text.wording import side_by_side
from explorer.worker import row_requests

_MOST_LISTED = 400


class GroupPanel(LazyPanel):
    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__()
        self._session = session
        self._selection = selection
        self.group: GroupExplanation | None = None
        self._wanted: frozenset[int] | None = None
        self._listed: list[frozenset[int]] = []  # the groups in the box
        self._is_asking = False
        self.grid = PairGrid(selection)
        self.matrix = CutMatrix(selection)
        self.lattice = Lattice(selection)
        self._pictures = self.grid, self.matrix, self.lattice
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self._stack = QStackedWidget()
        for picture, title in zip(self._pictures, ("Pairs", "Elimination", "Lattice"), strict=True):
            self.tabs.addTab(title)
            scroller = QScrollArea(widgetResizable=True)
            scroller.setWidget(picture)
            self._stack.addWidget(scroller)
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
        session.plan_changed.connect(self._forget_group)
        session.activity_changed.connect(self._forget_request)
        for signal in (selection.step_changed, session.result_changed, session.activity_changed):
            signal.connect(self.invalidate)

    def _forget_group(self) -> None:
        self.group = None

    def _forget_request(self) -> None:
        """Other work drops the request that was under way."""
        self._is_asking = False

    def show_page(self, page: Page) -> None:
        """Show the picture and the group that a lesson's page asks for."""
        assert self._session.plan is not None
        self.tabs.setCurrentIndex(PICTURES.index(page.picture))
        vertices = map(self._session.plan.document.vertex_named, page.group.split())
        self.want(frozenset(vertex for vertex in vertices if vertex is not None) or None)

    def want(self, vertices: frozenset[int] | None) -> None:
        """Show the group that uses these vertices, at every step that has it."""
        self._wanted = vertices
        self.invalidate()

    def move_by(self, moves: int) -> None:
        last = len(self.matrix.moves) - 1
        self.matrix.move_number = min(max(self.matrix.move_number + moves, 0), last)
        self._show()
        scroller = self._stack.currentWidget()
        assert isinstance(scroller, QScrollArea)
        scroller.ensureVisible(0, self.matrix.row_top(), 0, int(2 * self.matrix.line))

    def _follow_row(self) -> None:
        explanation = self._selection.row
        if explanation is not None and explanation.row.number is not None and not self.isVisible():
            self.want(frozenset(explanation.row.group))

    def refresh(self) -> None:
        session = self._session
        step = self._selection.step
        wanted = self._wanted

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
        group = self.group
        plan = self._session.plan
        picture = self._pictures[self.tabs.currentIndex()]
        self._stack.setCurrentIndex(self.tabs.currentIndex())
        self.groups.clear()
        for control in (self.back, self.next):
            control.setVisible(picture is self.matrix and group is not None)
        if group is None or plan is None:
            picture.hide()
            self.caption.setText("This step has no table yet.")
            return
        if picture is not self.grid and any(map(has_links, group.distinct)):
            picture.hide()
            self.caption.setText("Connection-based rows hold no partitions.")
            return
        picture.show()
        self._list_groups(plan.document, group)
        picture.show_group(plan.document, group)
        self.caption.setText(picture.caption(plan.document, group))
        self.back.setEnabled(self.matrix.move_number > 0)
        self.next.setEnabled(self.matrix.move_number < len(self.matrix.moves) - 1)

    def _list_groups(self, document: Document, group: GroupExplanation) -> None:
        """Fill the box. Of very many groups, it lists an even sample and the one on show."""
        stride = max(1, len(group.groups) // _MOST_LISTED)
        self._listed = list(dict.fromkeys([*group.groups[::stride], group.vertices]))
        for vertices in self._listed:
            self.groups.addItem(side_by_side(map(document.name_of, sorted(vertices))) or "none")
        self.groups.setCurrentIndex(self._listed.index(group.vertices))
