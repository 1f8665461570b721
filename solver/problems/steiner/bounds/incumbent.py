"""The *incumbent* is the best tree known. This module improves it, and the lower bound beside it.

Its random choices have a fixed seed, so every run finds the same trees.
"""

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
_OFF_HINT_FACTOR = 4  # an arc that leads away from a hint seems this many times as heavy
_MOST_SHAKING = 1.3  # a weight is shaken by a random factor between 1 and this


class Incumbent:
    """An incumbent has the bounds `lower` and `upper`, and the `edges` of a tree of that weight.

    The bounds are in the network's positive weights, and include what has been fixed. The edges
    are those of the original graph, so no reduction can lose them.

    The best tree that the network still has is the *kept* tree. Its arcs have `is_kept` set, and
    no test deletes them.
    """

    def __init__(self, bench: Workbench) -> None:
        self.lower = 0
        self.upper = INFINITY
        self.edges = np.zeros(0, np.int64)
        self._bench = bench
        self._random = np.random.default_rng(0)
        self._kept_weight = INFINITY
        self._refreshed_at = -1  # the number of steps at the last refresh
        self._recent_trees: list[Integers] = []  # the arcs of each tree that was found since then

    @property
    def is_optimal(self) -> bool:
        return self.lower >= self.upper

    @property
    def limit(self) -> int:
        """Only the network's trees that weigh less than this need to survive a test.

        If the kept tree is as good as the incumbent, a tree that only ties with it may go, since
        the kept tree stays. Otherwise such a tree may be the network's last optimal one.
        """
        limit = self.upper - self._bench.fixed_weight
        if self._kept_weight > self.upper:
            return limit + 1
        return limit

    def raise_lower(self, bound: int) -> None:
        """Take note of a lower bound."""
        self.lower = min(max(self.lower, bound), self.upper)

    def refresh(self, hint: Hint = None) -> None:
        """Pack the network, and find the kept tree again, which contractions may have changed."""
        bench = self._bench
        bench.pack()
        if self._refreshed_at == bench.step_count:
            return
        self._refreshed_at = bench.step_count
        self._kept_weight = INFINITY
        self._recent_trees = []
        self._try_vertices(self._kept_vertices())
        if hint is not None:
            self._follow(hint)
        if self._kept_weight > self.upper or self.upper == INFINITY:
            kept_arcs_are_cheap = np.where(bench.arcs["is_kept"], 1, bench.arcs["weight"])
            self._try(self._any_terminal(), kept_arcs_are_cheap)

    def ascents(self, count: int) -> list[Ascent]:
        """Run dual ascents from `count` random roots, or fewer if the bounds meet.

        Each also suggests a tree, on the arcs that it leaves without reduced cost. For variety,
        every second one is guided by the kept tree, and is followed by a tree on shaken weights.
        """
        bench = self._bench
        shuffled = self._random.permutation(bench.terminals)
        roots = np.resize(shuffled, count).tolist()  # they repeat if there are too few
        found = []
        for turn, root in enumerate(roots):
            bench.supervisor.check()
            is_guided = turn % 2 == 1
            guide = self.directed_from(root) if is_guided else None
            ascent = ascend(bench.net, root, self.limit, _MOST_ASCENT_WORK, guide)
            found.append(ascent)
            self.raise_lower(bench.fixed_weight + ascent.lower)
            if self.is_optimal:
                break
            free_arcs_only = np.where(ascent.costs == 0, bench.arcs["weight"], INFINITY)
            self._try(root, free_arcs_only)
            if is_guided:
                self._try_shaken_weights()
        return found

    def recombine(self, search: Callable[[Graph], Integers]) -> None:
        """Look for a better tree in the union of those found since the network last changed.

        `search` is given that union, which is small, and returns the edges of a good tree in it.
        """
        bench = self._bench
        arcs = np.concatenate(self._recent_trees)
        arcs = np.unique(np.minimum(arcs, bench.arcs["twin"][arcs]))  # one for each edge
        vertices, ends = np.unique(bench.ends_of(arcs), return_inverse=True)
        union = Graph(
            range(len(vertices)),
            ends.reshape(-1, 2).astype(np.int32),
            Weights(bench.arcs["weight"][arcs]),
            bench.net.vertices["is_terminal"][vertices],
        )
        chosen_arcs = arcs[search(union)]
        self._try_vertices(bench.ends_of(chosen_arcs))

    def directed_from(self, root: int) -> Integers:
        """Direct the kept tree away from a root. Return the arc that enters each vertex, or -1."""
        self._set_inside(self._kept_vertices())
        _, entering_arcs = good_tree(self._bench.net, root, None, sweeps=0)
        return entering_arcs

    def _follow(self, hint: NDArray[np.bool_]) -> None:
        """Try the tree on the hinted vertices, and then one that merely prefers them."""
        vertices = self._bench.net.vertices
        is_hinted = hint[vertices["original"]] | vertices["is_terminal"]
        self._try_vertices(np.flatnonzero(is_hinted))
        factors = np.where(is_hinted[self._bench.arcs["head"]], 1, _OFF_HINT_FACTOR)
        self._try(self._any_terminal(), self._rough_weights() * factors)

    def _try_shaken_weights(self) -> None:
        root = self._any_terminal()
        weights = self._rough_weights()
        shaken = weights * self._random.uniform(1, _MOST_SHAKING, len(weights))
        self._try(root, shaken.astype(np.int64))

    def _rough_weights(self) -> Integers:
        """Return the arcs' weights, scaled down if multiplying them could overflow.

        They only steer the heuristic. The tree that it finds is weighed exactly.
        """
        largest_total = INFINITY // (2 * _OFF_HINT_FACTOR)
        divisor = 1 + int(self._bench.state["total"]) // largest_total
        return np.maximum(self._bench.arcs["weight"] // divisor, 1)

    def _any_terminal(self) -> int:
        return int(self._random.choice(self._bench.terminals))

    def _kept_vertices(self) -> Integers:
        arcs = self._bench.arcs
        return arcs["head"][arcs["is_kept"]]

    def _set_inside(self, chosen: Integers) -> None:
        """Make these vertices and the terminals the ones that the heuristic starts from."""
        vertices = self._bench.net.vertices
        vertices["is_inside"] = vertices["is_terminal"]
        vertices["is_inside"][chosen] = True

    def _try_vertices(self, chosen: Integers) -> None:
        """Run the heuristic from a spanning tree of these vertices and the terminals."""
        self._set_inside(chosen)
        self._try(self._any_terminal(), None)

    def _try(self, root: int, costs: Integers | None) -> None:
        """Run the heuristic. Its tree replaces the kept tree and the incumbent if it is better."""
        bench = self._bench
        weight_in_network, entering_arcs = good_tree(bench.net, root, costs)
        if weight_in_network == INFINITY:
            return
        weight = weight_in_network + bench.fixed_weight
        tree = entering_arcs[entering_arcs >= 0]
        self._recent_trees.append(tree)
        arcs = bench.arcs
        if weight < self._kept_weight:
            self._kept_weight = weight
            arcs["is_kept"] = False
            arcs["is_kept"][tree] = True
            arcs["is_kept"][arcs["twin"][tree]] = True
        if weight < self.upper:
            self.edges = originals(bench.net.edges, arcs["edge"][tree])
            self.upper = weight
