"""Builds a tree decomposition by elimination, in the plan's order or in the user's own.

To eliminate a vertex is to take it out of the graph, and to join all its neighbours to each other.
The edges that this adds are its fill. The vertex and those neighbours make one bag.
"""

from itertools import combinations
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from explorer.documents.document import Document
from explorer.model.selection import Selection
from explorer.model.session import Session
from solver.decomposition.elimination import tree_from_order
from solver.graph.tree_decomposition import NO_PARENT, TreeDecomposition

MOST_VERTICES = 3000
LARGEST_BAG = 40


class Elimination(NamedTuple):
    """One step takes out a vertex, which had these neighbours, and adds these fill edges."""

    vertex: int
    neighbours: frozenset[int]
    fill: list[tuple[int, int]]


class Building(QObject):
    """It holds the steps so far, which the Build panel and the graph both show."""

    changed = Signal()

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(session)
        self._session = session
        self._selection = selection
        self.is_shown = False
        self.is_own = False
        self.steps: list[Elimination] = []
        self._neighbours: list[set[int]] = []  # in the graph as the steps have left it
        self._order: list[int] = []  # the plan's
        self._original: TreeDecomposition | None = None
        self._document: Document | None = None
        self._set_aside: list[int] = []  # the user's order, while an edit is being planned
        session.document_changed.connect(self._follow_document)
        session.opened.connect(self._forget_own_order)
        session.plan_changed.connect(self._follow_plan)

    @property
    def is_possible(self) -> bool:
        """Say whether the graph on show is the user's own, and small enough to follow."""
        plan = self._session.plan
        if plan is None or plan.reduction or not self._session.is_plan_current:
            return False
        is_small = plan.document.graph.vertex_count <= MOST_VERTICES
        return is_small and plan.original.largest_bag <= LARGEST_BAG

    @property
    def is_finished(self) -> bool:
        return len(self.steps) == len(self._neighbours)

    @property
    def width(self) -> int:
        """Return the width of the bags so far."""
        return max((len(step.neighbours) for step in self.steps), default=0)

    def show(self, is_shown: bool) -> None:
        self.is_shown = is_shown
        self._follow_plan()

    def set_own(self, is_own: bool) -> None:
        self.is_own = is_own
        self._forget_own_order()
        self.go_to(0)

    def go_to(self, count: int) -> None:
        """Have this many vertices eliminated. Only the plan's order can go forwards by itself."""
        while len(self.steps) > max(count, 0):
            self._put_back()
        if not self.is_own:
            while len(self.steps) < min(count, len(self._order)):
                self._eliminate(self._order[len(self.steps)])
            self._select_latest_bag()
        self.changed.emit()

    def eliminate(self, vertex: int) -> None:
        """Add a vertex that the user has clicked to their own order."""
        is_gone = any(step.vertex == vertex for step in self.steps)
        if self.is_own and self._neighbours and not is_gone:
            self._eliminate(vertex)
            self.changed.emit()

    def finish_greedily(self) -> None:
        """Eliminate the rest, each time taking the vertex with the fewest neighbours."""
        left = set(range(len(self._neighbours))) - {step.vertex for step in self.steps}
        while left:
            vertex = min(left, key=lambda v: (len(self._neighbours[v]), v))
            left.remove(vertex)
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

    def _put_back(self) -> None:
        """Undo the latest elimination."""
        vertex, neighbours, fill = self.steps.pop()
        for u, v in fill:
            self._neighbours[u].remove(v)
            self._neighbours[v].remove(u)
        for other in neighbours:
            self._neighbours[other].add(vertex)

    def _select_latest_bag(self) -> None:
        nice = self._selection.nice
        if self.steps and nice is not None:
            latest = self.steps[-1]
            bag = {latest.vertex, *latest.neighbours}
            self._selection.go_to_bag(nice.decomposition.closest_bag(bag))

    def _follow_document(self) -> None:
        """Put the user's order aside, until there is a plan for the edited graph."""
        before = self._document
        self._document = self._session.document
        order = self._own_order()
        if before is not None and self._document is not None and order:
            numbers = before.numbers_in(self._document)
            self._set_aside = [numbers[vertex] for vertex in order if vertex in numbers]
        self.steps = []
        self._neighbours = []
        self._order = []
        self._original = None
        self.changed.emit()

    def _own_order(self) -> list[int]:
        if self._set_aside:
            return self._set_aside
        return [step.vertex for step in self.steps] if self.is_own else []

    def _forget_own_order(self) -> None:
        self._set_aside = []

    def _follow_plan(self) -> None:
        """Start again for another decomposition. An order of the user's does not depend on it."""
        plan = self._session.plan
        is_wanted = self.is_shown and self.is_possible
        if is_wanted and plan is not None and plan.original != self._original:
            own_order = self._own_order()
            self._forget_own_order()
            self.steps = []
            self._neighbours = plan.document.graph.neighbours()
            self._original = plan.original
            self._order = _order_of(plan.original)
            for vertex in own_order:
                self._eliminate(vertex)
        self.changed.emit()


def _order_of(decomposition: TreeDecomposition) -> list[int]:
    """Return an order of elimination that gives these bags.

    It goes from the leaves inwards, and takes each vertex at the highest bag that holds it.
    """
    parent, top_down = decomposition.rooted(0)
    if all(above < bag for bag, above in enumerate(parent)):
        top_down.sort()  # our heuristics number their bags in reverse order of elimination
    bags = decomposition.bags
    order = []
    for bag in reversed(top_down):
        staying = () if parent[bag] == NO_PARENT else bags[parent[bag]]
        order += [vertex for vertex in bags[bag] if vertex not in staying]
    return order
