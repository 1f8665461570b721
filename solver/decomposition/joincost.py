"""The predicted cost of every bag as the root, all at once.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.8. What a bag's joins
cost depends only on which neighbour is its parent, so each link is worked out once in each
direction, and moving the root along a link changes the total at its two ends alone.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.slots import Slotted
from solver.decomposition.ternary import Ternary, ternary_tree
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import LARGEST_BAG
from solver.options import Options
from solver.problems.steiner.costs import size_bounds
from solver.problems.steiner.costs.size_bounds import Floats
from solver.runtime import kernel_cache
from solver.runtime.supervisor import Supervisor

KERNELS = "joincost"

_MOST_INTERPRETED = 1500  # subsets; so few are quicker to go through than a kernel is to compile
_MOST_SUBSETS = 30_000_000
_AS_ROOT = 3
# The share of its pairs that the last join still merges when no edge comes after it.
_LAST_JOIN_SHARE = {"plain": 0.5, "lattice": 0.3, "bounded": 0.2, "sorted": 0.05}


def seconds_for(pairs: Floats, rows: Floats) -> Floats:
    """A rough time for the preset `tuned`, fitted on two cores."""
    return 15e-9 * pairs + 70e-9 * rows


class Feasible(NamedTuple):
    """For each bag, the sets of used vertices that some Steiner tree has. A count of 0 means that
    nothing is ruled out."""

    subsets: NDArray[np.uint16]
    first: NDArray[np.int64]
    counts: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Joincosts:
    by_root: Floats  # pairs, for each bag
    rows_by_root: Floats  # the rows of each bag's fullest table, summed
    feasible: Feasible
    _tree: Ternary
    _pairs: Floats  # (points, 4): with that neighbour as the parent, or as the root

    @property
    def best_root(self) -> int:
        return int(np.lexsort((self.rows_by_root, self.by_root))[0])

    @property
    def seconds_by_root(self) -> Floats:
        return seconds_for(self.by_root, self.rows_by_root)

    @property
    def least_seconds(self) -> float:
        return float(self.seconds_by_root[self.best_root])

    def by_node(self, nice: NiceDecomposition) -> Floats:
        """The joincost of its root, node by node. A bag's joins share its cost by their sizes."""
        tree, point = self._tree, nice.root
        column = np.zeros(len(tree.bag), dtype=np.int64)
        column[point] = _AS_ROOT
        while point:
            column[tree.parent[point]], point = tree.port[point], tree.parent[point]
        by_bag = np.bincount(tree.bag, self._pairs[np.arange(len(column)), column])
        weights = size_bounds.node_pairs(nice)
        weights[nice.kind == Kind.JOIN] *= 0.5 ** np.minimum(_unseen_by_sides(nice), 200)
        totals = np.bincount(nice.home, weights, minlength=len(by_bag))
        return weights / np.where(totals > 0, totals, 1)[nice.home] * by_bag[nice.home]


def _unseen_by_sides(nice: NiceDecomposition) -> NDArray[np.int64]:
    """For each join, how many of its vertices the left side has not seen, plus the right's."""
    joins = np.flatnonzero(nice.kind == Kind.JOIN)
    is_base = (nice.kind != Kind.INTRODUCE) & (nice.kind != Kind.EDGE)
    base = np.maximum.accumulate(np.where(is_base, np.arange(len(nice)), 0))
    sides = base[nice.first[joins - 1] - 1].tolist(), base[joins - 1].tolist()
    seen, unseen = nice.slots.tolist(), []
    for join, left, right in zip(joins.tolist(), *sides, strict=True):
        unseen.append(
            (seen[join] & ~seen[left]).bit_count() + (seen[join] & ~seen[right]).bit_count()
        )
        seen[join] = seen[left] | seen[right]
    return np.array(unseen, dtype=np.int64)


def predict_joincosts(
    graph: Graph, slotted: Slotted, options: Options, supervisor: Supervisor
) -> Joincosts:
    tree = ternary_tree(slotted, by_separator=options["join-order"] == "smallest-first")
    sizes, terminals = size_bounds.bag_counts(graph, slotted.decomposition)
    subsets = 2.0 ** np.minimum(sizes - terminals, 64)
    if sizes.max() <= LARGEST_BAG and subsets[tree.bag].sum() <= _MOST_SUBSETS:
        pairs, rows, feasible = _by_feasibility(graph, slotted, tree, options, supervisor)
    else:
        pairs, rows, feasible = _by_size(tree, sizes, terminals)

    # As the root, a point joins its first two neighbours, and then the third if it has one.
    has_three = tree.degree == 3
    earlier, last = pairs[:, 2] * has_three, np.where(has_three, pairs[:, 3], pairs[:, 2])
    if options["last-join"] and options["edge-placement"]:
        last = np.ceil(last * _LAST_JOIN_SHARE[str(options["join"])])
    pairs[:, _AS_ROOT] = earlier + last
    rows[:, _AS_ROOT] = rows[:, 2] * (tree.degree > 1) + rows[:, 1] * (tree.degree != 2)
    count = len(sizes)
    return Joincosts(
        _totals(tree, pairs)[:count], _totals(tree, rows)[:count], feasible, tree, pairs
    )


def _totals(tree: Ternary, costs: Floats) -> Floats:
    """For each point as the root, the sum of every point's cost in the direction of that root."""
    below = tree.order[1:]
    parents = tree.parent[below]
    turned = costs[parents, tree.port[below]] - costs[below, 0]
    totals = [0.0] * len(costs)
    totals[0] = float(costs[1:, 0].sum())
    for point, parent, change in zip(
        below.tolist(), parents.tolist(), turned.tolist(), strict=True
    ):
        totals[point] = totals[parent] + change
    return np.maximum(totals + costs[:, _AS_ROOT], 0)


def _by_size(
    tree: Ternary, sizes: NDArray[Any], terminals: NDArray[Any]
) -> tuple[Floats, Floats, Feasible]:
    """For a decomposition too large to go through its subsets, take them all to be feasible."""
    joins = np.column_stack([tree.degree == 3] * 2 + [tree.degree >= 2, tree.degree == 3])
    pairs = size_bounds.most_pairs(sizes, terminals)[tree.bag, None] * joins
    rows = size_bounds.most_rows(sizes, terminals)[tree.bag, None] * np.ones(4)
    nothing = np.zeros(len(sizes), dtype=np.int64)
    return pairs, rows, Feasible(np.zeros(0, dtype=np.uint16), nothing, nothing)


def _by_feasibility(
    graph: Graph, slotted: Slotted, tree: Ternary, options: Options, supervisor: Supervisor
) -> tuple[Floats, Floats, Feasible]:
    from solver.problems.steiner.costs import feasibility

    arrays, forecast = feasibility.prepare(graph, slotted, tree)
    predict: Any = feasibility.predict
    if len(forecast.feasible) <= _MOST_INTERPRETED and not kernel_cache.is_compiled(KERNELS):
        predict = predict.py_func
    narrow, pruned = bool(options["children-intersection"]), bool(options["infeasible-subsets"])
    predict(arrays, forecast, narrow, pruned, supervisor.flag)
    if predict is feasibility.predict:
        kernel_cache.mark_compiled(KERNELS)
    supervisor.check()
    first, count = forecast.first_feasible, forecast.feasible_count
    rules_out = count < np.diff(first, append=len(forecast.feasible))
    return forecast.pairs, forecast.rows, Feasible(forecast.feasible, first, count * rules_out)
