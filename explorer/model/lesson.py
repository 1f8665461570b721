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
from explorer.model.narration import subject_of
from explorer.model.row_text import row_text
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
        self._session, self._selection = session, selection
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
        self.lesson, self._totals, self._figures, self.is_preparing = lesson, {}, {}, False
        if lesson is None:
            self.changed.emit()
        else:
            self.go_to(0)

    def go_to(self, number: int) -> None:
        assert self.lesson is not None
        session, page = self._session, self.lesson.pages[number]
        is_open = session.document is not None and session.document.source == page.instance
        is_open = is_open and session.problem is page.problem
        is_workspace = page.instance.endswith(ENDING)  # whose own options the page's only amend
        must_open = is_workspace or not is_open or session.document is not session.opened_document
        if must_open and self._figures and not self.may_discard():
            return
        self.number, self._figures, self.is_preparing = number, {}, True
        if must_open:
            launch = Launch(page.instance, page.options, problem=page.problem)
            session.start(replace(launch, overrides=page.stated, limits=session.limits))
        elif session.options != page.options:
            session.change(page.options, "lesson")
        self._soon.start()
        self.changed.emit()

    def _end_if_left(self) -> None:
        document = self._session.document
        if self.lesson is not None and document and document.source != self.page.instance:
            self.start(None)

    def _proceed(self) -> None:
        session, selection = self._session, self._selection
        if not self.is_preparing or session.activity is not None:
            return
        self.is_preparing, page, plan = False, self.page, session.plan
        if plan is not None and plan.document.source == page.instance:
            try:
                selection.follow_optimum(False)
                selection.go_to(_step_of(page, plan, selection))
                selection.pin(plan.document.vertex_named(page.vertex))
                self.page_ready.emit(page)
                selection.follow_optimum(page.optimum)
                if session.result and 0 < page.row <= session.result.figures.rows[selection.step]:
                    selection.pick_row(selection.step, page.row - 1)
                self._figures = self._figures_of(plan)
            except InputError as error:
                session.failed.emit(InputError(f"page {self.number + 1}: {error}"))
        self.changed.emit()

    def _note_row(self) -> None:
        explanation, plan = self._selection.row, self._session.plan
        if self.lesson and explanation and plan and self._figures and "row" not in self._figures:
            self._figures |= {
                "row": row_text(plan.document, explanation.row),
                "row_cost": format_number(explanation.row.cost),
            }
            self.changed.emit()

    def _figures_of(self, plan: Plan) -> dict[str, str]:
        graph, nice, step, result = (
            plan.document.graph,
            plan.nice,
            self._selection.step,
            self._session.result,
        )
        costs = plan.shape.joincosts.by_root
        numbers = {
            "vertices": graph.vertex_count,
            "edges": graph.edge_count,
            "terminals": len(graph.terminals),
            "width": nice.decomposition.largest_bag - 1,
            "bags": len(costs),
            "steps": len(nice),
            "joins": (nice.kind == Kind.JOIN).sum(),
            "root": nice.root + 1,
            "joincost": costs[nice.root],
            "best_root": plan.shape.joincosts.best_root + 1,
            "best_joincost": costs.min(),
            "worst_root": costs.argmax() + 1,
            "worst_joincost": costs.max(),
        }
        texts = {"bag": listed(map(plan.document.name_of, nice.vertices(step))) or "nothing"}
        if result is not None and result.solution is not None:
            own, total = result.figures[step], result.solution
            sides = [*result.figures.rows[list(nice.children(step))], 0, 0]
            numbers |= {
                "rows": total.rows,
                "pairs": total.pairs,
                "left_rows": sides[0],
                "right_rows": sides[1],
            }
            numbers |= {
                "step_rows": own.rows,
                "step_pairs": own.pairs,
                "dependent": own.dependent,
                "stranded": own.stranded,
            }
            texts |= {
                "optimum": format_number(total.value),
                "step_share": f"{own.pairs / max(total.pairs, 1):.0%}",
            }
            self._totals[self.number] = figure(total.rows), figure(total.pairs)
        texts |= zip(
            ("previous_rows", "previous_pairs"), self._totals.get(self.number - 1, ()), strict=False
        )
        return texts | {name: figure(number) for name, number in numbers.items()}


def _spellings(document: Document) -> list[Document]:
    """A page may call the vertices by the names on show, or by the ids in their file."""
    ids = document.instance.aliases
    if ids is None:
        return [document]
    instance = replace(document.instance, graph=replace(document.graph, names=ids))
    return [document, replace(document, instance=instance)]


def _step_of(page: Page, plan: Plan, selection: Selection) -> int:
    """A number, `last`, `largest join`, or a kind with a count or a subject, such as `forget b`."""
    nice, (word, _, which) = plan.nice, str(page.step).partition(" ")
    nodes = [n for n in range(len(nice)) if Kind(nice.kind[n]).name == word.upper()]
    subjects = {which, which.replace("-", "–")}
    named = [
        node
        for document in _spellings(plan.document)
        for node in nodes
        if subject_of(document, nice, node) in subjects
    ]
    found: int | None = None
    if isinstance(page.step, int):
        found = page.step - 1 if 1 <= page.step <= len(nice) else None
    elif page.step in ("last", "largest join"):
        found = len(nice) - 1 if page.step == "last" else selection.largest_join()
    elif named or (which.isdecimal() and 1 <= int(which) <= len(nodes)):
        found = named[0] if named else nodes[int(which) - 1]
    if found is None:
        raise InputError(f"there is no step {page.step!r}")
    return found
