"""The one selection that every view shows: a step, perhaps a row, and perhaps a vertex."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, QTimer, Signal

from explorer import sources
from explorer.model.costs import join_pairs
from explorer.model.session import Session
from explorer.worker.messages import Forest, Result, ShownRow
from explorer.worker.service import Service
from solver.decomposition.nice import Kind, NiceDecomposition

_PLAY_INTERVAL_MS = 900


class Side(IntEnum):
    """Where a vertex is, seen from a node. No edge joins a forgotten vertex to an unseen one."""

    UNSEEN = 0
    FORGOTTEN = 1
    IN_BAG = 2


class PickedRow(NamedTuple):
    node: int
    number: int
    row: ShownRow
    forest: Forest


class Selection(QObject):
    step_changed = Signal()
    row_changed = Signal()
    vertex_changed = Signal()
    playing_changed = Signal()
    preview_changed = Signal()
    rows_wanted = Signal(object)  # for some nodes on show, the row to scroll to
    zoom_wanted = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self.nice: NiceDecomposition | None = None
        self.step = 0
        self.row: PickedRow | None = None
        self._wanted_row: tuple[int, int] | None = None
        self._hovered: int | None = None
        self._pinned: int | None = None
        self.previewed: int | None = None  # a bag that is being considered as the root
        self._followed: Result | None = None
        self._is_untouched = True
        self._player = QTimer(self, interval=_PLAY_INTERVAL_MS)
        self._player.timeout.connect(self._play_on)
        session.document_changed.connect(self._start_afresh)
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
        """The nearest join after the step, or with -1 before it."""
        if self.nice is None:
            return None
        joins = np.flatnonzero(self.nice.kind == Kind.JOIN)[::direction]
        beyond = joins[(joins - self.step) * direction > 0]
        return int(beyond[0]) if len(beyond) else None

    def largest_join(self) -> int | None:
        pairs = join_pairs(self._session)
        return int(pairs.argmax()) if pairs is not None and pairs.any() else None

    def sides(self) -> NDArray[np.int8]:
        """The `Side` of every vertex."""
        assert self.nice is not None
        sides = np.full(len(self.nice.colour), Side.UNSEEN, dtype=np.int8)
        sides[self.nice.below(self.step, Kind.FORGET)] = Side.FORGOTTEN
        sides[self.nice.vertices(self.step)] = Side.IN_BAG
        return sides

    def _move(self, step: int) -> None:
        if step != self.step:
            self.step = step
            self.clear_row()
            self.step_changed.emit()

    def _start_afresh(self) -> None:
        self.nice, self._hovered, self._pinned, self._is_untouched = None, None, None, True
        self.set_playing(False)

    def _follow_plan(self) -> None:
        old, plan = self.nice, self._session.plan
        self.nice, self.previewed = plan.nice if plan else None, None
        if self.nice is None:
            self.step = 0
        elif old is None:
            self.step = self._opening_step()
        else:
            self.step, self._is_untouched = _same_place(old, self.step, self.nice), False
        self.clear_row()
        self.step_changed.emit()

    def _follow_result(self) -> None:
        self.clear_row()
        result, is_new = self._session.result, self._session.result is not self._followed
        self._followed = result
        if result is not None and is_new and result.solution is None:
            self.go_to(result.done)  # where it stuck
        elif result is not None and self._is_untouched and self.nice is not None:
            self._move(self._opening_step())

    def preview_root(self, bag: int | None) -> None:
        if bag != self.previewed:
            self.previewed = bag
            self.preview_changed.emit()

    def _opening_step(self) -> int:
        """A step whose table is worth reading."""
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

    def pick_row(self, node: int, number: int, row: ShownRow) -> None:
        def show(forest: Forest | Exception) -> None:
            if self._wanted_row == (node, number) and isinstance(forest, Forest):
                self.row = PickedRow(node, number, row, forest)
                self.row_changed.emit()

        if self._session.activity is None:
            self._wanted_row = node, number
            self._session.client.call(Service.forest, node, number, then=show)

    def clear_row(self) -> None:
        if self._wanted_row is not None:
            self.row = self._wanted_row = None
            self.row_changed.emit()

    # The vertex

    @property
    def vertex(self) -> int | None:
        """The vertex under the pointer, or else the one that was clicked."""
        return self._pinned if self._hovered is None else self._hovered

    def hover(self, vertex: int | None) -> None:
        if vertex != self._hovered:
            self._hovered = vertex
            self.vertex_changed.emit()

    def pin(self, vertex: int | None) -> None:
        self._pinned = vertex
        self.vertex_changed.emit()


def _same_place(old: NiceDecomposition, step: int, new: NiceDecomposition) -> int:
    """The node of `new` in the same bag, or the one most like it; if possible, the same step."""
    bag = int(old.home[step])
    if old.decomposition != new.decomposition:
        bag = new.decomposition.closest_bag(old.decomposition.bags[bag])
    alike = (new.home == bag) & (new.kind == old.kind[step]) & (new.subject == old.subject[step])
    if step < len(new) and alike[step]:
        return step
    if alike.any():
        return int(alike.argmax())
    top = int(new.top_node[bag])
    own = np.flatnonzero(new.home == bag)
    return top if new.home[top] == bag or not len(own) else int(own[0])
