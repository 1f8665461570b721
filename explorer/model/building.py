"""A tree decomposition being built by elimination, in the plan's order or in the user's own."""

from itertools import combinations
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from explorer.documents.document import Document
from explorer.model.selection import Selection
from explorer.model.session import Session
from solver.decomposition.elimination import tree_from_order
from solver.graph.tree_decomposition import NO_PARENT, TreeDecomposition

MOST_VERTICES, LARGEST_BAG = 3000, 40


class Elimination(NamedTuple):
    vertex: int
    neighbours: frozenset[int]
    fill: list[tuple[int, int]]


class Building(QObject):
    changed = Signal()

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(session)
        self._session, self._selection = session, selection
        self.is_shown = False
        self.is_own = False
        self.steps: list[Elimination] = []
        self._neighbours: list[set[int]] = []
        self._order: list[int] = []
        self._original: TreeDecomposition | None = None
        self._document: Document | None = None
        self._set_aside: list[int] = []
        session.document_changed.connect(self._follow_document)
        session.opened.connect(self._forget_own_order)
        session.plan_changed.connect(self._follow_plan)

    @property
    def is_possible(self) -> bool:
        plan = self._session.plan
        if plan is None or plan.reduction or not self._session.is_plan_current:
            return False
        return (
            plan.document.graph.vertex_count <= MOST_VERTICES
            and plan.original.largest_bag <= LARGEST_BAG
        )

    @property
    def is_finished(self) -> bool:
        return len(self.steps) == len(self._neighbours)

    @property
    def width(self) -> int:
        return max((len(step.neighbours) for step in self.steps), default=0)

    def show(self, is_shown: bool) -> None:
        self.is_shown = is_shown
        self._follow_plan()

    def set_own(self, is_own: bool) -> None:
        self.is_own = is_own
        self._forget_own_order()
        self.go_to(0)

    def go_to(self, count: int) -> None:
        """Back, or on in the plan's order."""
        while len(self.steps) > max(count, 0):
            vertex, neighbours, fill = self.steps.pop()
            for u, v in fill:
                self._neighbours[u].remove(v)
                self._neighbours[v].remove(u)
            for other in neighbours:
                self._neighbours[other].add(vertex)
        while not self.is_own and len(self.steps) < min(count, len(self._order)):
            self._eliminate(self._order[len(self.steps)])
        if self.steps and not self.is_own and self._selection.nice is not None:
            bag = {self.steps[-1].vertex, *self.steps[-1].neighbours}
            self._selection.go_to_bag(self._selection.nice.decomposition.closest_bag(bag))
        self.changed.emit()

    def eliminate(self, vertex: int) -> None:
        if self.is_own and self._neighbours and all(step.vertex != vertex for step in self.steps):
            self._eliminate(vertex)
            self.changed.emit()

    def finish_greedily(self) -> None:
        left = set(range(len(self._neighbours))) - {step.vertex for step in self.steps}
        while left:
            left.remove(vertex := min(left, key=lambda v: (len(self._neighbours[v]), v)))
            self._eliminate(vertex)
        self.changed.emit()

    def use_own(self) -> None:
        """Add the decomposition of the user's order to their own ones, and solve on it."""
        assert self.is_finished
        order = [step.vertex for step in self.steps]
        self._session.use_built(tree_from_order(order, self._neighbours))

    def _eliminate(self, vertex: int) -> None:
        around = self._neighbours[vertex]
        fill = [(u, v) for u, v in combinations(sorted(around), 2) if v not in self._neighbours[u]]
        for other in around:
            self._neighbours[other] |= around - {other}
            self._neighbours[other].remove(vertex)
        self.steps.append(Elimination(vertex, frozenset(around), fill))

    def _follow_document(self) -> None:
        """Put the user's order aside, until there is a plan for the edited graph."""
        before, self._document = self._document, self._session.document
        if before is not None and self._document is not None and (order := self._own_order()):
            numbers = before.numbers_in(self._document)
            self._set_aside = [numbers[vertex] for vertex in order if vertex in numbers]
        self.steps, self._neighbours, self._order, self._original = [], [], [], None
        self.changed.emit()

    def _own_order(self) -> list[int]:
        return self._set_aside or [step.vertex for step in self.steps if self.is_own]

    def _forget_own_order(self) -> None:
        self._set_aside = []

    def _follow_plan(self) -> None:
        """Start again for another decomposition. An order of the user's does not depend on it."""
        plan = self._session.plan
        if (
            self.is_shown
            and self.is_possible
            and plan is not None
            and plan.original != self._original
        ):
            own_order = self._own_order()
            self._forget_own_order()
            self.steps, self._neighbours = [], plan.document.graph.neighbours()
            self._original, self._order = plan.original, _order_of(plan.original)
            for vertex in own_order:
                self._eliminate(vertex)
        self.changed.emit()


def _order_of(decomposition: TreeDecomposition) -> list[int]:
    """From the leaves inwards. Our heuristics number their bags in reverse order of elimination."""
    parent, order = decomposition.rooted(0)
    if all(above < bag for bag, above in enumerate(parent)):
        order.sort()
    bags = decomposition.bags
    return [
        v
        for b in order[::-1]
        for v in bags[b]
        if parent[b] == NO_PARENT or v not in bags[parent[b]]
    ]
