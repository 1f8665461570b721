"""Closes the bounds on the treewidth, working only on the piece that is widest so far."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.decomposition import portfolio
from solver.decomposition.elimination import tree_from_order
from solver.decomposition.exact import safe
from solver.decomposition.exact.bits import (
    Adjacency,
    adjacency_of,
    contraction_bound,
    eliminated,
    members,
    order_for,
    width_of,
)
from solver.decomposition.validate import decomposition_fault
from solver.errors import LimitError
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Weights
from solver.runtime import compiling
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import Progress, Supervisor

EXACT_KERNELS = Kernels("exact", "solver.decomposition.exact.decide:touch_every_kernel")

_HEURISTICS = 3  # in a row that split nothing, before the exact search
_MOST_HEURISTIC_EDGES = 30_000


class Standing(NamedTuple):
    decomposition: TreeDecomposition
    lower: int
    separators: list[list[int]]  # the safe ones

    @property
    def is_proven(self) -> bool:
        return self.lower >= self.decomposition.largest_bag - 1


@dataclass(eq=False)
class _Piece:
    graph: Adjacency
    later: Adjacency  # its best elimination
    width: int
    tried: int = 0


class Narrowing:
    """`standing` may be asked for at any time, also from another thread."""

    def __init__(
        self,
        graph: Graph,
        supervisor: Supervisor,
        on_change: Callable[[Standing], None] | None = None,
    ) -> None:
        self._graph, self._supervisor, self._on_change = graph, supervisor, on_change
        self.lower = min(graph.vertex_count - 1, 0)
        self._pieces: list[_Piece] = []
        self._separators: list[int] = []

    def run(self) -> Standing:
        supervisor = self._supervisor
        supervisor.reserve(self._graph.vertex_count**2 // 4)
        whole = adjacency_of(self._graph)
        later = eliminated(whole, None, supervisor)
        self._pieces = [_Piece(whole, later, width_of(later))]
        self.lower = max(self.lower, contraction_bound(whole, supervisor)) if whole else -1
        first, told = self.lower, (-1, -1)
        while (
            piece := max(self._pieces, key=lambda p: (p.width, -len(p.graph)))
        ).width > self.lower:
            supervisor.progress = Progress(
                "decompose", (self.lower - first) / (piece.width - first)
            )
            if self._on_change is not None and told != (told := (self.lower, piece.width)):
                self._on_change(self.standing())
            if piece.tried <= _HEURISTICS:
                self._try_heuristic(piece)
            else:
                self._decide(piece)
        return self.standing()

    def _try_heuristic(self, piece: _Piece) -> None:
        later = self._heuristic(piece) if piece.tried else piece.later
        piece.tried += 1
        if width_of(later) < piece.width:
            piece.later, piece.width = later, width_of(later)
        if piece.width <= self.lower:
            return
        found, separators = safe.split(piece.graph, later, self.lower, self._supervisor)
        pieces = [_Piece(graph, own, width_of(own), 1) for graph, own in found]
        for new in pieces if separators else ():
            if new.width > self.lower:
                inherited = eliminated(
                    new.graph, (v for v in piece.later if v in new.graph), self._supervisor
                )
                new.later = min(new.later, inherited, key=width_of)
                new.width = width_of(new.later)
                new.tried = piece.tried if len(new.graph) > 0.97 * len(piece.graph) else 1
                self.lower = max(self.lower, contraction_bound(new.graph, self._supervisor))
        if separators:
            self._pieces = [other for other in self._pieces if other is not piece] + pieces
            self._separators += separators

    def _heuristic(self, piece: _Piece) -> Adjacency:
        vertices, seed = sorted(piece.graph), piece.tried
        if (
            not portfolio.has_goatd()
            or sum(map(int.bit_count, piece.graph.values())) > 2 * _MOST_HEURISTIC_EDGES
        ):
            return eliminated(piece.graph, None, self._supervisor)
        ends = np.searchsorted(
            vertices, [(u, v) for u in vertices for v in members(piece.graph[u]) if u < v]
        )
        bare = Graph(
            vertices, ends.astype(np.int32), Weights(ends[:, 0]), np.zeros(len(vertices), np.bool_)
        )
        goatd = portfolio.Goatd(bare)
        tree = goatd.portfolio(seed) if seed == _HEURISTICS else goatd.min_fill(seed)
        bags = (sum(1 << vertices[v] for v in bag) for bag in tree.bags)
        return eliminated(piece.graph, order_for(vertices, bags), self._supervisor)

    def _decide(self, piece: _Piece) -> None:
        from solver.decomposition.exact.decide import bags_within  # which loads numba

        if (bags := bags_within(piece.graph, self.lower, self._supervisor)) is None:
            self.lower += 1
        else:
            piece.later = eliminated(piece.graph, order_for(piece.graph, bags), self._supervisor)
            piece.width = width_of(piece.later)

    def standing(self) -> Standing:
        count, lower, pieces, supervisor = (
            self._graph.vertex_count,
            self.lower,
            self._pieces,
            Supervisor(),
        )
        if not pieces:
            return Standing(TreeDecomposition.of([range(count)], []), lower, [])
        later = pieces[0].later
        if len(pieces) > 1:
            bags = [bits | 1 << v for piece in pieces for v, bits in piece.later.items()]
            later = eliminated(adjacency_of(self._graph), order_for(range(count), bags), supervisor)
        tree = tree_from_order(list(later), [set(members(later[v])) for v in range(count)])
        if fault := decomposition_fault(self._graph, tree):
            raise AssertionError(
                f"the decomposition is not valid, which is a bug in Bagwise: {fault}"
            )
        return Standing(
            tree, lower, [members(bits) for bits in dict.fromkeys(self._separators) if bits]
        )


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
