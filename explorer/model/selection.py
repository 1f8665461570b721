"""The one selection that every view shows: a step, perhaps a row, and perhaps a vertex."""

from collections.abc import Callable
from enum import IntEnum
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

from explorer.documents import sources
from explorer.documents.workspace import Workspace
from explorer.messages.rows import Explanation, ShownRow
from explorer.messages.solving import Plan, Result
from explorer.model.costs import join_pairs
from explorer.model.narration import words_of
from explorer.model.overlay import Overlay
from explorer.model.session import Session
from explorer.worker import row_requests
from solver.decomposition.nice import Kind, NiceDecomposition
from solver.errors import NoSolutionError, ProblemError

_PLAY_INTERVAL_MS = 900
_OPTIMUM = -1, 0  # the first row of the last node


class Side(IntEnum):
    """A side says where a vertex is, seen from a node. No edge joins the first two sides."""

    UNSEEN = 0
    FORGOTTEN = 1
    IN_BAG = 2
    PLAIN = 3  # when the graph is shown on its own


class _Question(NamedTuple):
    request: Callable[..., Explanation]
    arguments: tuple[object, ...]
    serial: int


class Selection(QObject):
    step_changed = Signal()
    row_changed = Signal()
    vertex_changed = Signal()
    editing_changed = Signal()
    lineage_changed = Signal()
    playing_changed = Signal()
    preview_changed = Signal()
    rows_wanted = Signal(object)  # for some nodes on show, the row to scroll to
    zoom_wanted = Signal()
    overlay_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.nice: NiceDecomposition | None = None
        self.step = 0
        self.row: Explanation | None = None
        self.lineage: tuple[int, int] | None = None  # a node and a row, whose ancestors are shown
        self._question: _Question | None = None  # it waits for its turn
        self._latest = 0  # the serial of the only question whose answer is still wanted
        self._is_asking = False
        self._plan: Plan | None = None
        self._saved_step: int | None = None
        self._hovered: int | None = None
        self.pinned: int | None = None
        self.is_editing = False
        self.overlay: Overlay | None = None
        self.previewed: int | None = None  # a bag that is being considered as the root
        self._followed: Result | None = None
        self._is_untouched = True  # the user has not chosen a step yet
        self._player = QTimer(self, interval=_PLAY_INTERVAL_MS)
        self._player.timeout.connect(self._play_on)
        session.document_changed.connect(self._drop_vertex)
        session.opened.connect(self._start_afresh)
        session.activity_changed.connect(self._resume)
        session.plan_changed.connect(self._follow_plan)
        session.result_changed.connect(self._follow_result)

    # The step

    @property
    def bag(self) -> int:
        return 0 if self.nice is None else int(self.nice.home[self.step])

    def go_to(self, step: int | None) -> None:
        if self.nice is not None and step is not None:
            self._is_untouched = False
            self._move(min(max(step, 0), len(self.nice) - 1))

    def go_to_bag(self, bag: int) -> None:
        if self.nice is not None:
            self.go_to(int(self.nice.top_node[bag]))

    def next_join(self, direction: int = 1) -> int | None:
        """Return the nearest join after the step, or with -1 before it."""
        if self.nice is None:
            return None
        joins = np.flatnonzero(self.nice.kind == Kind.JOIN)[::direction]
        beyond = joins[(joins - self.step) * direction > 0]
        return int(beyond[0]) if len(beyond) else None

    def largest_join(self) -> int | None:
        pairs = join_pairs(self._session)
        return int(pairs.argmax()) if pairs is not None and pairs.any() else None

    def sides(self) -> NDArray[np.int8]:
        """Return the `Side` of every vertex."""
        assert self.nice is not None
        sides = np.full(len(self.nice.slot), Side.UNSEEN, dtype=np.int8)
        sides[self.nice.below(self.step, Kind.FORGET)] = Side.FORGOTTEN
        sides[self.nice.vertices(self.step)] = Side.IN_BAG
        return sides

    def _move(self, step: int) -> None:
        if step != self.step:
            self.step = step
            self._show_lineage()
            self.step_changed.emit()

    def _drop_vertex(self) -> None:
        self._hovered = self.pinned = None
        self.set_overlay(None)
        self.clear_row()

    def _start_afresh(self, saved: Workspace | None) -> None:
        self.nice = None
        self._plan = None
        self._is_untouched = saved is None
        self._saved_step = saved.step if saved else None
        self.set_playing(False)

    def _follow_plan(self) -> None:
        old = self._plan
        plan = self._session.plan
        self._plan = plan
        if _is_reduced(old) or _is_reduced(plan):  # then the vertices have other numbers
            self._hovered = self.pinned = None
        if _is_reduced(plan):
            self.set_editing(False)
        self.nice = plan.nice if plan else None
        self.previewed = None
        if plan is None:
            self.step = 0
        elif old is not None:
            self.step = _same_place(old, self.step, plan)
            self._is_untouched = False
        elif self._saved_step is not None:
            self.step = min(self._saved_step, len(plan.nice) - 1)
        else:
            self.step = self._opening_step()
        self.clear_row()
        self.step_changed.emit()

    def _follow_result(self) -> None:
        if not (self.follows_optimum and words_of(self._session).has_optimum):
            self._set_lineage(None)
        self._show_lineage()
        result = self._session.result
        is_new = result is not self._followed
        self._followed = result
        if result is None or self.nice is None:
            return
        if is_new and result.solution is None and (result.done or _is_rules_fault(result)):
            self._go_to_failure(result)
        elif self._is_untouched:
            self._move(self._opening_step())

    def _go_to_failure(self, result: Result) -> None:
        """Go to the first empty table if there is no solution, or else to where the run stuck."""
        empty = np.flatnonzero(result.figures.rows[: result.done] == 0)
        if isinstance(result.failure, NoSolutionError) and len(empty):
            self.go_to(int(empty[0]))
        else:
            self.go_to(result.done)

    def preview_root(self, bag: int | None) -> None:
        if bag != self.previewed:
            self.previewed = bag
            self.preview_changed.emit()

    def _opening_step(self) -> int:
        """Choose a step whose table is worth reading."""
        assert self.nice is not None and self._session.document is not None
        sample = sources.samples().get(self._session.document.source)
        joins = np.flatnonzero(self.nice.kind == Kind.JOIN)
        if sample and sample.opening_join and sample.opening_join <= len(joins):
            return int(joins[sample.opening_join - 1])
        join = self.largest_join()
        is_edge = self.nice.kind == Kind.EDGE
        return int((self.nice.size * is_edge).argmax()) if join is None else join

    # Playing

    @property
    def is_playing(self) -> bool:
        return self._player.isActive()

    def set_playing(self, playing: bool) -> None:
        if playing and self.nice is not None:
            if self.step == len(self.nice) - 1:
                self.go_to(0)
            self._player.start()
        else:
            self._player.stop()
        self.playing_changed.emit()

    def _play_on(self) -> None:
        self.go_to(self.step + 1)
        if self.nice is None or self.step == len(self.nice) - 1:
            self.set_playing(False)

    # The row

    def pick_row(self, node: int, row: ShownRow | int) -> None:
        """Picking another row ends following the last one."""
        self._set_lineage(None)
        self._ask(row_requests.explanation, node, row)

    def show_explanation(self, explanation: Explanation | None) -> None:
        self._latest += 1
        if explanation != self.row:
            self.row = explanation
            self.row_changed.emit()

    def clear_row(self) -> None:
        self.show_explanation(None)

    @property
    def follows_optimum(self) -> bool:
        return self.lineage == _OPTIMUM

    def follow_optimum(self, is_on: bool) -> None:
        self._set_lineage(_OPTIMUM if is_on else None)
        self._show_lineage()

    def follow_down(self) -> None:
        """Go to where the picked row came from, and keep showing its ancestors."""
        explanation = self.row
        if explanation is None or not explanation.sources:
            return
        first_source = explanation.sources[0]
        if self.lineage is None:
            number = explanation.row.number
            # A candidate is in no table, so its lineage starts with the row that it came from.
            self._set_lineage(first_source if number is None else (explanation.node, number))
        is_in_own_table = explanation.node == self.step
        self.go_to(first_source[0] if is_in_own_table else explanation.node)

    def _set_lineage(self, lineage: tuple[int, int] | None) -> None:
        if lineage != self.lineage:
            self.lineage = lineage
            self.lineage_changed.emit()

    def _show_lineage(self) -> None:
        self.clear_row()
        result = self._session.result
        if self.lineage is None or self.nice is None or result is None:
            return
        if self.follows_optimum and result.solution is None:
            return
        top, number = self.lineage
        top %= len(self.nice)
        is_below_top = self.nice.first[top] <= self.step <= top
        if is_below_top and top < result.done:
            self._ask(row_requests.ancestor, top, number, self.step)

    def _ask(self, request: Callable[..., Explanation], *arguments: object) -> None:
        """Ask one question at a time, and then the latest, so that scrubbing skips the rest."""
        self._latest += 1
        self._question = _Question(request, arguments, self._latest)
        self._send()

    def _send(self) -> None:
        session = self._session
        question = self._question
        is_worker_ready = session.activity is None and session.has_tables
        if question is None or self._is_asking or not is_worker_ready:
            return
        self._question = None
        if question.serial == self._latest:
            self._is_asking = True
            answered = partial(self._answered, question.serial)
            session.client.call(question.request, *question.arguments, then=answered)

    def _answered(self, serial: int, reply: Explanation | Exception) -> None:
        self._is_asking = False
        if serial == self._latest and isinstance(reply, Explanation):
            self.show_explanation(reply)
        elif serial == self._latest and isinstance(reply, ProblemError):
            self._session.failed.emit(reply)
        self._send()

    def _resume(self) -> None:
        self._is_asking = False
        self._send()

    # The vertex

    @property
    def vertex(self) -> int | None:
        """This is the vertex under the pointer, or else the one that was clicked."""
        return self.pinned if self._hovered is None else self._hovered

    def set_editing(self, is_editing: bool) -> None:
        if is_editing != self.is_editing:
            self.is_editing = is_editing
            self.pin(None)
            self.editing_changed.emit()

    def set_overlay(self, overlay: Overlay | None) -> None:
        if overlay is not self.overlay:
            self.overlay = overlay
            self.overlay_changed.emit()

    def hover(self, vertex: int | None) -> None:
        if vertex != self._hovered:
            self._hovered = vertex
            self.vertex_changed.emit()

    def pin(self, vertex: int | None) -> None:
        self.pinned = vertex
        self.vertex_changed.emit()


def _is_reduced(plan: Plan | None) -> bool:
    return plan is not None and plan.solver_plan.reduction is not None


def _is_rules_fault(result: Result) -> bool:
    return isinstance(result.failure, ProblemError)


def _same_place(before: Plan, step: int, after: Plan) -> int:
    """Return the node of the new plan that is most like a step of the old one.

    It is in the same bag, or in the bag most like it. If possible, it does the same there.
    """
    old = before.nice
    new = after.nice
    bag = int(old.home[step])
    if old.decomposition != new.decomposition:
        vertices = before.document.vertices_in(after.document, old.decomposition.bags[bag])
        bag = new.decomposition.closest_bag(vertices)
    alike = (new.home == bag) & (new.kind == old.kind[step]) & (new.subject == old.subject[step])
    if step < len(new) and alike[step]:
        return step
    if alike.any():
        return int(alike.argmax())
    top = int(new.top_node[bag])
    own = np.flatnonzero(new.home == bag)
    if new.home[top] != bag and len(own):
        return int(own[0])
    return top
