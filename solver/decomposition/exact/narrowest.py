"""Closes the bounds on the treewidth, working only on the piece that is widest so far.

The graph starts as one piece. Heuristics narrow a piece, and its safe separators split it. If it is
still wider than the lower bound, an exact search decides whether it fits that bound. A failure
raises the bound by one. The treewidth is proven once no piece is wider than the bound.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.decomposition import portfolio
from solver.decomposition.elimination import tree_from_order
from solver.decomposition.exact import KERNEL_FAMILY, safe_separators
from solver.decomposition.exact.bits import (
    Adjacency,
    Elimination,
    adjacency_of,
    contraction_bound,
    eliminated,
    members,
    order_for,
    width_of,
)
from solver.errors import LimitError
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.runtime import compiling
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import Progress, Supervisor

EXACT_KERNELS = Kernels(
    "exact", "solver.decomposition.exact.decide:touch_every_kernel", family=KERNEL_FAMILY
)

_HEURISTICS = 3  # in a row that split nothing, before the exact search
_MOST_HEURISTIC_EDGES = 30_000
_NEARLY_ALL = 0.97  # a part with this share of its piece's vertices gets no fresh heuristics


class Standing(NamedTuple):
    """This is the best decomposition so far, with a lower bound on the treewidth."""

    decomposition: TreeDecomposition
    lower: int
    separators: list[list[int]]  # the safe ones

    @property
    def is_proven(self) -> bool:
        return self.lower >= self.decomposition.largest_bag - 1


@dataclass(eq=False)
class _Piece:
    graph: Adjacency
    elimination: Elimination  # the narrowest that is known
    width: int
    tried: int = 0  # how many heuristics it has had

    def improve(self, elimination: Elimination) -> None:
        """Keep an elimination if it is narrower."""
        width = width_of(elimination)
        if width < self.width:
            self.elimination = elimination
            self.width = width


class Narrowing:
    """This is one search. Its `standing` may be asked for at any time, also from another thread."""

    def __init__(
        self,
        graph: Graph,
        supervisor: Supervisor,
        on_change: Callable[[Standing], None] | None = None,
    ) -> None:
        self._graph = graph
        self._supervisor = supervisor
        self._on_change = on_change
        self.lower = min(graph.vertex_count - 1, 0)  # the empty graph has width -1
        self._pieces: list[_Piece] = []
        self._separators: list[int] = []

    def run(self) -> Standing:
        """Search until the treewidth is proven. `on_change` is told whenever a bound moves."""
        supervisor = self._supervisor
        supervisor.reserve(self._graph.vertex_count**2 // 4)  # two copies of the adjacency's bits
        whole = adjacency_of(self._graph)
        elimination = eliminated(whole, None, supervisor)
        self._pieces = [_Piece(whole, elimination, width_of(elimination))]
        if whole:
            self.lower = contraction_bound(whole, supervisor)

        first_lower = self.lower
        told_bounds = None
        while True:
            widest = max(self._pieces, key=lambda piece: (piece.width, -len(piece.graph)))
            if widest.width <= self.lower:
                return self.standing()
            closed = (self.lower - first_lower) / (widest.width - first_lower)
            supervisor.progress = Progress("decompose", closed)
            if self._on_change is not None and told_bounds != (self.lower, widest.width):
                told_bounds = (self.lower, widest.width)
                self._on_change(self.standing())
            if widest.tried <= _HEURISTICS:
                self._try_heuristic(widest)
            else:
                self._decide(widest)

    def _try_heuristic(self, piece: _Piece) -> None:
        """Try the piece's next heuristic, and split the piece at that one's safe separators."""
        supervisor = self._supervisor
        elimination = self._heuristic(piece) if piece.tried else piece.elimination
        piece.tried += 1
        piece.improve(elimination)
        if piece.width <= self.lower:
            return
        split = safe_separators.split(piece.graph, elimination, self.lower, supervisor)
        if not split.separators:
            return
        parts = [_Piece(graph, own, width_of(own), tried=1) for graph, own in split.pieces]
        for part in parts:
            if part.width <= self.lower:
                continue
            inherited_order = (v for v in piece.elimination if v in part.graph)
            part.improve(eliminated(part.graph, inherited_order, supervisor))
            if len(part.graph) > _NEARLY_ALL * len(piece.graph):
                part.tried = piece.tried
            self.lower = max(self.lower, contraction_bound(part.graph, supervisor))
        self._pieces = [other for other in self._pieces if other is not piece] + parts
        self._separators += split.separators

    def _heuristic(self, piece: _Piece) -> Elimination:
        """Ask goatd for min-fill, and at last for its portfolio. Without it, use min-degree."""
        edge_count = sum(map(int.bit_count, piece.graph.values())) // 2
        if not portfolio.has_goatd() or edge_count > _MOST_HEURISTIC_EDGES:
            return eliminated(piece.graph, None, self._supervisor)
        vertices = sorted(piece.graph)
        edges = [(u, v) for u in vertices for v in members(piece.graph[u]) if u < v]
        goatd = portfolio.Goatd(len(vertices), np.searchsorted(vertices, edges))
        seed = piece.tried
        tree = goatd.portfolio(seed) if piece.tried == _HEURISTICS else goatd.min_fill(seed)
        bags = (sum(1 << vertices[number] for number in bag) for bag in tree.bags)
        return eliminated(piece.graph, order_for(vertices, bags), self._supervisor)

    def _decide(self, piece: _Piece) -> None:
        """Either narrow the piece to the lower bound, or prove that bound too low."""
        from solver.decomposition.exact.decide import bags_within  # which loads numba

        bags = bags_within(piece.graph, self.lower, self._supervisor)
        if bags is None:
            self.lower += 1
        else:
            piece.improve(eliminated(piece.graph, order_for(piece.graph, bags), self._supervisor))

    def standing(self) -> Standing:
        """Put the pieces' decompositions together, and check the result."""
        vertices = range(self._graph.vertex_count)
        lower = self.lower
        pieces = self._pieces
        if not pieces:
            return Standing(TreeDecomposition.of([vertices], []), lower, [])
        elimination = pieces[0].elimination
        if len(pieces) > 1:
            bags = [
                neighbours | 1 << v
                for piece in pieces
                for v, neighbours in piece.elimination.items()
            ]
            never_stopped = Supervisor()  # a standing is also wanted after a limit
            whole = adjacency_of(self._graph)
            elimination = eliminated(whole, order_for(vertices, bags), never_stopped)
        tree = tree_from_order(list(elimination), [set(members(elimination[v])) for v in vertices])
        fault = decomposition_fault(self._graph, tree)
        if fault:
            raise AssertionError(
                f"the decomposition is not valid, which is a bug in Bagwise: {fault}"
            )
        separators = [members(bits) for bits in dict.fromkeys(self._separators) if bits]
        return Standing(tree, lower, separators)


def narrowest(graph: Graph, supervisor: Supervisor) -> tuple[Standing, LimitError | None]:
    """Return the best decomposition found, and the limit that ended the search, if one did."""
    compiling.prepare([EXACT_KERNELS], supervisor)
    supervisor.announce(Progress("decompose"))
    narrowing = Narrowing(graph, supervisor)
    try:
        return supervisor.supervise(narrowing.run), None
    except LimitError as error:
        standing = narrowing.standing()
        return standing, None if standing.is_proven else error
