"""The predicted cost of every bag as the root, all at once.

What a bag's joins cost depends only on which of its neighbours is its parent. So each link is
worked out once in each direction, and moving the root along a link changes the total at the link's
two ends alone. See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.8.

The work is done on the ternary tree, in which a point has at most three neighbours. A cost model
fills in two arrays, of pairs and of rows, with four columns for each point. Columns 0 to 2 hold
the point's cost if that neighbour is its parent. Column 3 holds the cost of joining the third
neighbour to the first two, which only the root has to do.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.ternary import Ternary

Floats = NDArray[np.float64]

_AS_ROOT = 3  # the column that holds a point's whole cost as the root, once it is known
_MOST_HALVINGS = 200  # keeps the shares above zero


@dataclass(frozen=True, eq=False)
class Joincosts:
    """The joincost of a root is the number of pairs that all joins merge under it."""

    by_root: Floats  # pairs, for each bag
    rows_by_root: Floats  # the rows of each bag's fullest table, summed
    seconds_by_root: Floats
    tree: Ternary
    pairs: Floats  # (points, 4): with that neighbour as the parent, or as the root

    @property
    def best_root(self) -> int:
        """This is the bag with the least joincost. Of several, it has the fewest rows."""
        return int(np.lexsort((self.rows_by_root, self.by_root))[0])

    @property
    def least_seconds(self) -> float:
        return float(self.seconds_by_root[self.best_root])

    def by_node(self, nice: NiceDecomposition, most_pairs: Floats) -> Floats:
        """Share out each bag's cost among its joins, in proportion to a bound on their pairs.

        A vertex that one side has not seen yet has few states there, so it halves the share.
        """
        by_bag = self._by_bag(nice.root)
        weights = most_pairs.copy()
        weights[nice.kind == Kind.JOIN] *= 0.5 ** np.minimum(_unseen_by_sides(nice), _MOST_HALVINGS)
        totals = np.bincount(nice.home, weights, minlength=len(by_bag))
        shares = weights / np.where(totals > 0, totals, 1)[nice.home]
        return shares * by_bag[nice.home]

    def _by_bag(self, root: int) -> Floats:
        """Return each bag's pairs under a root. Only the path from it to point 0 turns round."""
        tree = self.tree
        column = np.zeros(len(tree.bag), dtype=np.int64)
        column[root] = _AS_ROOT
        point = root
        while point != 0:
            column[tree.parent[point]] = tree.port[point]
            point = tree.parent[point]
        by_point = self.pairs[np.arange(len(column)), column]
        return np.bincount(tree.bag, by_point).astype(np.float64)


def _unseen_by_sides(nice: NiceDecomposition) -> NDArray[np.int64]:
    """Count, for each join, its vertices that the left side has not seen, plus the right's.

    A side has not seen the vertices that it introduces only in order to match the join's bag.
    """
    joins = np.flatnonzero(nice.kind == Kind.JOIN)
    is_base = (nice.kind != Kind.INTRODUCE) & (nice.kind != Kind.EDGE)
    base_below = np.maximum.accumulate(np.where(is_base, np.arange(len(nice)), 0))
    left_bases = base_below[nice.first[joins - 1] - 1].tolist()
    right_bases = base_below[joins - 1].tolist()
    seen = nice.slots.tolist()
    unseen = []
    for join, left, right in zip(joins.tolist(), left_bases, right_bases, strict=True):
        unseen_by_left = seen[join] & ~seen[left]
        unseen_by_right = seen[join] & ~seen[right]
        unseen.append(unseen_by_left.bit_count() + unseen_by_right.bit_count())
        seen[join] = seen[left] | seen[right]
    return np.array(unseen, dtype=np.int64)


def costs_by_size(tree: Ternary, bag_pairs: Floats, bag_rows: Floats) -> tuple[Floats, Floats]:
    """Fill in the pairs and the rows of every point, if a bag costs the same in each direction."""
    has_three = tree.degree == 3
    has_two_or_three = tree.degree >= 2
    has_join = np.column_stack([has_three, has_three, has_two_or_three, has_three])
    return bag_pairs[tree.bag, None] * has_join, bag_rows[tree.bag, None] * np.ones(4)


def total_costs(
    tree: Ternary,
    pairs: Floats,
    rows: Floats,
    seconds_for: Callable[[Floats, Floats], Floats],
    last_join_share: float = 1.0,
) -> Joincosts:
    """Add up the points' costs for every root. This overwrites column 3 of both arrays.

    A problem that can skip pairs at the very last join gives the share of them that is left.
    """
    # As the root, a point joins its first two neighbours, and then the third if it has one.
    has_three = tree.degree == 3
    earlier_join = pairs[:, 2] * has_three
    last_join = np.where(has_three, pairs[:, 3], pairs[:, 2])
    if last_join_share < 1:
        last_join = np.ceil(last_join * last_join_share)
    pairs[:, _AS_ROOT] = earlier_join + last_join
    rows[:, _AS_ROOT] = rows[:, 2] * (tree.degree > 1) + rows[:, 1] * (tree.degree != 2)

    bag_count = int(tree.bag.max()) + 1  # the points beyond are copies, which cannot be the root
    pairs_by_root = _totals(tree, pairs)[:bag_count]
    rows_by_root = _totals(tree, rows)[:bag_count]
    seconds_by_root = seconds_for(pairs_by_root, rows_by_root)
    return Joincosts(pairs_by_root, rows_by_root, seconds_by_root, tree, pairs)


def _totals(tree: Ternary, costs: Floats) -> Floats:
    """Sum, for each point as the root, every point's cost in the direction of that root."""
    below = tree.order[1:]
    parents = tree.parent[below]
    # When the root moves down to a point, its parent turns to face it.
    changes = costs[parents, tree.port[below]] - costs[below, 0]
    totals = [0.0] * len(costs)
    totals[0] = float(costs[1:, 0].sum())
    for point, parent, change in zip(
        below.tolist(), parents.tolist(), changes.tolist(), strict=True
    ):
        totals[point] = totals[parent] + change
    return np.maximum(totals + costs[:, _AS_ROOT], 0)
