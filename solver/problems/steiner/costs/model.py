"""The cost model of the Steiner tree problem's bag DP.

Bounds from the bags' sizes are far too high, since most sets of used vertices belong to no tree.
So wherever it is affordable, `feasibility.py` goes through those sets and predicts each one's rows.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.cost_model import Bounds, CostModel
from solver.decomposition.joincost import Floats, Joincosts, costs_by_size, total_costs
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.slots import Slotted
from solver.decomposition.ternary import Ternary, ternary_tree
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options
from solver.problems.steiner.costs.size_bounds import (
    LARGEST_BAG,
    bag_counts,
    bounds_for,
    node_terminals,
)
from solver.problems.steiner.options import PRESETS
from solver.runtime import kernel_cache
from solver.runtime.supervisor import Supervisor

PREDICTING_KERNEL = "joincost"

_MOST_INTERPRETED = 1500  # subsets; so few are quicker to go through than a kernel is to compile
_MOST_SUBSETS = 30_000_000
_SECONDS_PER_SUBSET = 3e-7
# The share of its pairs that the last join still merges when no edge comes after it.
_LAST_JOIN_SHARE = {"plain": 0.5, "lattice": 0.3, "bounded": 0.2, "sorted": 0.05}


class Feasible(NamedTuple):
    """For each bag, these are the sets of used vertices that some Steiner tree has.

    A count of 0 means that nothing is ruled out.
    """

    subsets: NDArray[np.uint16]
    first: NDArray[np.int64]
    counts: NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class SteinerJoincosts(Joincosts):
    """Predicting also finds the feasible sets, which the option `infeasible-subsets` uses."""

    feasible: Feasible


class SteinerCosts(CostModel):
    largest_bag = LARGEST_BAG
    judged_under = PRESETS["tuned"].options

    def __init__(self, graph: Graph) -> None:
        self._graph = graph

    def bag_bounds(self, decomposition: TreeDecomposition) -> Bounds:
        return bounds_for(*bag_counts(self._graph, decomposition))

    def node_bounds(self, nice: NiceDecomposition) -> Bounds:
        return bounds_for(nice.size, node_terminals(self._graph, nice))

    def seconds_for(self, pairs: Floats, rows: Floats) -> Floats:
        """This is a rough time for the preset `tuned`, fitted on two cores."""
        return 15e-9 * pairs + 70e-9 * rows

    def seconds_to_predict(self, decomposition: TreeDecomposition) -> float:
        return _SECONDS_PER_SUBSET * float(self._subsets(decomposition).sum())

    def joincosts(
        self, slotted: Slotted, options: Options, supervisor: Supervisor
    ) -> SteinerJoincosts:
        decomposition = slotted.decomposition
        tree = ternary_tree(slotted, by_separator=options["join-order"] == "smallest-first")
        is_narrow = decomposition.largest_bag <= LARGEST_BAG
        if is_narrow and self._subsets(decomposition)[tree.bag].sum() <= _MOST_SUBSETS:
            pairs, rows, feasible = self._by_feasibility(slotted, tree, options, supervisor)
        else:
            pairs, rows = costs_by_size(tree, *self.bag_bounds(decomposition))
            zeros = np.zeros(len(decomposition.bags), dtype=np.int64)
            feasible = Feasible(np.zeros(0, dtype=np.uint16), zeros, zeros)
        share = 1.0
        if options["last-join"] and options["edge-placement"]:
            share = _LAST_JOIN_SHARE[str(options["join"])]
        totals = total_costs(tree, pairs, rows, self.seconds_for, share)
        return SteinerJoincosts(**vars(totals), feasible=feasible)

    def _subsets(self, decomposition: TreeDecomposition) -> Floats:
        """Count each bag's sets of used vertices. Every one of them holds its terminals."""
        sizes, terminals = bag_counts(self._graph, decomposition)
        return 2.0 ** np.minimum(sizes - terminals, 64)

    def _by_feasibility(
        self, slotted: Slotted, tree: Ternary, options: Options, supervisor: Supervisor
    ) -> tuple[Floats, Floats, Feasible]:
        from solver.problems.steiner.costs import feasibility  # which loads numba

        arrays, forecast = feasibility.prepare(self._graph, slotted, tree)
        predict: Any = feasibility.predict
        is_tiny = len(forecast.feasible) <= _MOST_INTERPRETED
        if is_tiny and not kernel_cache.is_compiled(PREDICTING_KERNEL):
            predict = predict.py_func
        has_narrow_joins = bool(options["children-intersection"])
        drops_infeasible = bool(options["infeasible-subsets"])
        predict(arrays, forecast, has_narrow_joins, drops_infeasible, supervisor.flag)
        if predict is feasibility.predict:
            kernel_cache.mark_compiled(PREDICTING_KERNEL)
        supervisor.check()

        first = forecast.first_feasible
        subset_counts = np.diff(first, append=len(forecast.feasible))
        rules_out_some = forecast.feasible_count < subset_counts
        feasible = Feasible(forecast.feasible, first, forecast.feasible_count * rules_out_some)
        return forecast.pairs, forecast.rows, feasible
