"""The best tree known and the lower bound, and the work of closing the gap between them."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph
from solver.graph.weights import Weights
from solver.problems.steiner.bounds.dual_ascent import Ascent, ascend
from solver.problems.steiner.bounds.heuristic import good_tree
from solver.problems.steiner.network.history import originals
from solver.problems.steiner.network.workbench import Workbench
from solver.runtime.heap import Integers
from solver.runtime.sums import INFINITY

Hint = NDArray[np.bool_] | None  # for each vertex of the graph, whether a good tree has it

_MOST_ASCENT_WORK = 60_000_000


class Incumbent:
    """Weights are the network's positive ones, and include what has been fixed.

    The best tree is remembered by its original edges. While a tree that good is also kept in the
    network, a bound that only equals its weight is enough to delete an edge outside it.
    """

    def __init__(self, bench: Workbench) -> None:
        self._bench, self._chance = bench, np.random.default_rng(0)
        self.lower, self.upper, self.edges = 0, INFINITY, np.zeros(0, np.int64)
        self._kept, self._kept_at = INFINITY, -1
        self._seen: list[Integers] = []

    @property
    def is_optimal(self) -> bool:
        return self.lower >= self.upper

    @property
    def limit(self) -> int:
        """Only trees of the network that weigh less than this need to survive."""
        return self.upper - int(self._bench.state["fixed"]) + (self._kept > self.upper)

    def refresh(self, hint: Hint = None) -> None:
        """Pack the network, and find the kept tree again, which contractions may have changed."""
        bench = self._bench
        bench.pack()
        if self._kept_at != bench.state["steps"]:
            self._kept, self._kept_at, self._seen = INFINITY, int(bench.state["steps"]), []
            kept = np.flatnonzero(bench.arcs["is_kept"])
            self._try_vertices(bench.arcs["to"][kept])
            if hint is not None:
                is_hinted = hint[bench.net.vertices["name"]] | bench.net.vertices["is_terminal"]
                self._try_vertices(np.flatnonzero(is_hinted))
                is_cheap = is_hinted[bench.arcs["to"]]
                self._try(self._any_terminal(), self._rough_weights() * np.where(is_cheap, 1, 4))
            if self._kept > self.upper or self.upper == INFINITY:
                self._try(
                    self._any_terminal(), np.where(bench.arcs["is_kept"], 1, bench.arcs["weight"])
                )

    def ascents(self, count: int) -> list[Ascent]:
        """From several roots. Each also suggests a tree, on the arcs that it leaves free."""
        bench, found = self._bench, []
        weights, fixed = bench.arcs["weight"], int(bench.state["fixed"])
        for turn, root in enumerate(
            np.resize(self._chance.permutation(bench.terminals), count).tolist()
        ):
            bench.supervisor.check()
            guide = self.directed_from(root) if turn % 2 else None
            found.append(ascent := ascend(bench.net, root, self.limit, _MOST_ASCENT_WORK, guide))
            self.lower = min(max(self.lower, fixed + ascent.lower), self.upper)
            if self.is_optimal:
                break
            self._try(root, np.where(ascent.costs == 0, weights, INFINITY))
            if turn % 2:
                start = self._any_terminal()
                shaken = self._rough_weights() * self._chance.uniform(1, 1.3, len(weights))
                self._try(start, shaken.astype(np.int64))
        return found

    def recombine(self, search: Callable[[Graph], Integers]) -> None:
        """Look for a better tree among the edges of those seen since the network last changed."""
        bench = self._bench
        arcs = np.concatenate(self._seen)
        arcs = np.unique(np.minimum(arcs, bench.arcs["twin"][arcs]))
        vertices, ends = np.unique(bench.ends_of(arcs), return_inverse=True)
        weights, is_terminal = (
            Weights(bench.arcs["weight"][arcs]),
            bench.net.vertices["is_terminal"][vertices],
        )
        union = Graph(
            range(len(vertices)), ends.reshape(-1, 2).astype(np.int32), weights, is_terminal
        )
        self._try_vertices(bench.ends_of(arcs[search(union)]))

    def directed_from(self, root: int) -> Integers:
        self._set_inside(self._bench.arcs["to"][self._bench.arcs["is_kept"]])
        return good_tree(self._bench.net, root, None, sweeps=0)[1]

    def _rough_weights(self) -> Integers:
        """The arcs' weights, scaled down if need be, so that they can be multiplied by four.

        They only steer the heuristic. The tree that it finds is weighed exactly.
        """
        divisor = 1 + int(self._bench.state["total"]) // (INFINITY // 8)
        return np.maximum(self._bench.arcs["weight"] // divisor, 1)

    def _any_terminal(self) -> int:
        return int(self._chance.choice(self._bench.terminals))

    def _set_inside(self, vertices: Integers) -> None:
        self._bench.net.vertices["is_inside"] = self._bench.net.vertices["is_terminal"]
        self._bench.net.vertices["is_inside"][vertices] = True

    def _try_vertices(self, vertices: Integers) -> None:
        self._set_inside(vertices)
        self._try(self._any_terminal(), None)

    def _try(self, root: int, costs: Integers | None) -> None:
        bench = self._bench
        weight, entries = good_tree(bench.net, root, costs)
        if weight == INFINITY:
            return
        weight, tree, arcs = weight + int(bench.state["fixed"]), entries[entries >= 0], bench.arcs
        self._seen.append(tree)
        if weight < self._kept:
            self._kept, arcs["is_kept"] = weight, False
            arcs["is_kept"][tree] = arcs["is_kept"][arcs["twin"][tree]] = True
        if weight < self.upper:
            self.edges, self.upper = originals(bench.net.edges, arcs["edge"][tree]), weight
