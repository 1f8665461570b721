"""What a problem tells the decomposition about its costs.

Choosing a decomposition or a root needs to know what a bag costs, and that depends on the problem.
So each problem hands over a cost model for its graph, and this package asks nothing else of it.
"""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.joincost import Floats, Joincosts, costs_by_size, total_costs
from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.options import TUNED_SHAPE
from solver.decomposition.slots import Slotted
from solver.decomposition.ternary import ternary_tree
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options
from solver.runtime.supervisor import Supervisor

LARGEST_COUNTED = 200  # a larger bag counts as this large, which keeps the powers finite


class Bounds(NamedTuple):
    """For each of some bags, the most rows that its table has and pairs that its join merges."""

    pairs: Floats
    rows: Floats


class CostModel(ABC):
    """A cost model predicts the work of one problem's DP on one graph."""

    largest_bag: int  # that the problem's engine takes
    # Decompositions are compared under these, so that toggling an option never changes the bags.
    judged_under: Options = TUNED_SHAPE

    @abstractmethod
    def bag_bounds(self, decomposition: TreeDecomposition) -> Bounds:
        """Return bounds for each bag. They must be quick to get, for any width."""

    @abstractmethod
    def node_bounds(self, nice: NiceDecomposition) -> Bounds:
        """Return the same bounds for each node of a nice decomposition."""

    @abstractmethod
    def seconds_for(self, pairs: Floats, rows: Floats) -> Floats:
        """Return a rough time for merging so many pairs, with so many rows in the bags' tables."""

    def seconds_to_predict(self, decomposition: TreeDecomposition) -> float:
        """Return what `joincosts` takes, beyond the time that is linear in the number of bags."""
        return 0.0

    def joincosts(self, slotted: Slotted, options: Options, supervisor: Supervisor) -> Joincosts:
        """Predict the cost of every bag as the root. By default, each bag meets its bounds."""
        tree = ternary_tree(slotted, by_separator=options["join-order"] == "smallest-first")
        pairs, rows = costs_by_size(tree, *self.bag_bounds(slotted.decomposition))
        return total_costs(tree, pairs, rows, self.seconds_for)

    def pairs_by_node(self, joincosts: Joincosts, nice: NiceDecomposition) -> Floats:
        """Share out the joincost of a nice decomposition among its joins."""
        return joincosts.by_node(nice, self.node_bounds(nice).pairs * (nice.kind == Kind.JOIN))


class SizeCosts(CostModel):
    """This is the cost model of a problem that has none of its own. It knows only bags' sizes.

    Each vertex of a bag multiplies the table's rows by one factor, and a join's pairs by another.
    """

    largest_bag = 62  # the slots of a bag's vertices are the bits of one machine word

    def __init__(self, rows_per_vertex: float, pairs_per_vertex: float) -> None:
        self._rows_per_vertex = float(rows_per_vertex)
        self._pairs_per_vertex = float(pairs_per_vertex)

    def bag_bounds(self, decomposition: TreeDecomposition) -> Bounds:
        return self._bounds(np.array([len(bag) for bag in decomposition.bags]))

    def node_bounds(self, nice: NiceDecomposition) -> Bounds:
        return self._bounds(nice.size)

    def seconds_for(self, pairs: Floats, rows: Floats) -> Floats:
        """This is for the plain-Python engine, in which a bag's rows pass through several nodes."""
        return 5e-6 * pairs + 15e-6 * rows

    def _bounds(self, sizes: NDArray[Any]) -> Bounds:
        sizes = np.minimum(sizes, LARGEST_COUNTED)
        return Bounds(self._pairs_per_vertex**sizes, self._rows_per_vertex**sizes)
