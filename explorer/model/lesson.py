"""Plays a lesson: sets up each page, and fills the run's figures into its text."""

from collections.abc import Callable
from dataclasses import replace
from string import Template

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.documents.document import Document
from explorer.documents.lessons import FIGURES, Lesson, Page
from explorer.documents.workspace import ENDING
from explorer.messages.opening import Launch
from explorer.messages.solving import Plan
from explorer.model.narration import step_of, subject_of, words_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.text.wording import figure, listed
from solver.decomposition.nice import Kind
from solver.errors import InputError
from solver.graph.weights import format_number


class LessonPlayer(QObject):
    changed = Signal()
    page_ready = Signal(Page)  # the run is there, so the window can take its part of the state

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(session)
        self._session = session
        self._selection = selection
        self.lesson: Lesson | None = None
        self.number = 0
        self.is_preparing = False
        self._figures: dict[str, str] = {}
        self._totals: dict[int, tuple[str, str]] = {}  # by page: its rows and pairs
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._proceed)
        self.may_discard: Callable[[], bool] = lambda: True
        session.opened.connect(self._end_if_left)
        session.activity_changed.connect(self._soon.start)
        selection.row_changed.connect(self._note_row)

    @property
    def page(self) -> Page:
        assert self.lesson is not None
        return self.lesson.pages[self.number]

    @property
    def text(self) -> str:
        """The figures are those of the page as it was set up, whatever the user does since."""
        return Template(self.page.text).safe_substitute(dict.fromkeys(FIGURES, "…") | self._figures)

    def start(self, lesson: Lesson | None) -> None:
        """Begin a lesson, or with None end the present one."""
        self.lesson = lesson
        self._totals = {}
        self._figures = {}
        self.is_preparing = False
        if lesson is None:
            self.changed.emit()
        else:
            self.go_to(0)

    def go_to(self, number: int) -> None:
        assert self.lesson is not None
        session = self._session
        page = self.lesson.pages[number]
        must_open = self._must_open(page)
        if must_open and self._figures and not self.may_discard():
            return
        self.number = number
        self._figures = {}
        self.is_preparing = True
        if must_open:
            launch = Launch(page.instance, page.options, problem=page.problem)
            session.start(replace(launch, overrides=page.stated, limits=session.limits))
        elif session.options != page.options:
            session.change(page.options, "lesson")
        self._soon.start()
        self.changed.emit()

    def _must_open(self, page: Page) -> bool:
        """Say whether a change of options is not enough to set up the page."""
        session = self._session
        document = session.document
        if page.instance.endswith(ENDING):  # the page's options only amend a workspace's own
            return True
        if document is None or document.source != page.instance:
            return True
        return session.problem is not page.problem or document is not session.opened_document

    def _end_if_left(self) -> None:
        document = self._session.document
        if self.lesson is not None and document and document.source != self.page.instance:
            self.start(None)

    def _proceed(self) -> None:
        """Set up the page, once the solve that it needs has ended."""
        session = self._session
        if not self.is_preparing or session.activity is not None:
            return
        self.is_preparing = False
        plan = session.plan
        if plan is not None and plan.document.source == self.page.instance:
            try:
                self._select(self.page, plan)
                self._figures = self._figures_of(plan)
            except InputError as error:
                session.failed.emit(InputError(f"page {self.number + 1}: {error}"))
        self.changed.emit()

    def _select(self, page: Page, plan: Plan) -> None:
        selection = self._selection
        result = self._session.result
        selection.follow_optimum(False)
        selection.go_to(_node_of(page, plan, selection))
        selection.pin(plan.document.vertex_named(page.vertex))
        self.page_ready.emit(page)
        selection.follow_optimum(page.optimum)
        if result is not None and 0 < page.row <= result.figures.rows[selection.step]:
            selection.pick_row(selection.step, page.row - 1)

    def _note_row(self) -> None:
        """The page's row arrives after its other figures."""
        explanation = self._selection.row
        if self.lesson and explanation and self._figures and "row" not in self._figures:
            self._figures["row"] = explanation.row.text
            self._figures["row_cost"] = format_number(explanation.row.value)
            self.changed.emit()

    def _figures_of(self, plan: Plan) -> dict[str, str]:
        result = self._session.result
        step = step_of(plan, self._selection.step)
        numbers = _numbers_of_plan(plan)
        numbers.update(words_of(self._session).lesson_figures(step, result))
        texts = {"bag": listed(step.bag_names) or "nothing"}
        if result is not None and result.solution is not None:
            solution = result.solution
            own = result.figures[step.node]
            numbers.update(rows=solution.rows, pairs=solution.pairs)
            numbers.update(step_rows=own.rows, step_pairs=own.pairs, left_rows=0, right_rows=0)
            children = plan.nice.children(step.node)
            for name, child in zip(("left_rows", "right_rows"), children, strict=False):
                numbers[name] = result.figures.rows[child]
            texts["optimum"] = format_number(solution.value)
            texts["step_share"] = f"{own.pairs / max(solution.pairs, 1):.0%}"
            self._totals[self.number] = figure(solution.rows), figure(solution.pairs)
        if self.number - 1 in self._totals:
            texts["previous_rows"], texts["previous_pairs"] = self._totals[self.number - 1]
        return texts | {name: figure(number) for name, number in numbers.items()}


def _numbers_of_plan(plan: Plan) -> dict[str, float]:
    graph = plan.document.graph
    nice = plan.nice
    costs = plan.shape.joincosts.by_root
    return {
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "width": nice.decomposition.largest_bag - 1,
        "bags": len(costs),
        "steps": len(nice),
        "joins": (nice.kind == Kind.JOIN).sum(),
        "root": nice.root + 1,
        "joincost": costs[nice.root],
        "best_root": plan.shape.joincosts.best_root + 1,
        "best_joincost": costs.min(),
        "worst_root": int(costs.argmax()) + 1,
        "worst_joincost": costs.max(),
    }


def _spellings(document: Document) -> list[Document]:
    """A page may call the vertices by the names on show, or by the ids in their file."""
    ids = document.instance.aliases
    if ids is None:
        return [document]
    instance = replace(document.instance, graph=replace(document.graph, names=ids))
    return [document, replace(document, instance=instance)]


def _node_of(page: Page, plan: Plan, selection: Selection) -> int:
    """Find a page's step: a number, `last`, `largest join`, or words such as `forget b`."""
    found: int | None
    if isinstance(page.step, int):
        found = page.step - 1 if 1 <= page.step <= len(plan.nice) else None
    elif page.step == "last":
        found = len(plan.nice) - 1
    elif page.step == "largest join":
        found = selection.largest_join()
    else:
        found = _node_of_kind(page.step, plan)
    if found is None:
        raise InputError(f"there is no step {page.step!r}")
    return found


def _node_of_kind(words: str, plan: Plan) -> int | None:
    """Find a node by its kind, and then its subject or its place among those of that kind."""
    nice = plan.nice
    kind, _, which = words.partition(" ")
    nodes = [node for node in range(len(nice)) if Kind(nice.kind[node]).name == kind.upper()]
    subjects = {which, which.replace("-", "–")}
    for document in _spellings(plan.document):
        for node in nodes:
            if subject_of(document, nice, node) in subjects:
                return node
    if which.isdecimal() and 1 <= int(which) <= len(nodes):
        return nodes[int(which) - 1]
    return None
