"""Upper bounds on rows and pairs from the size of a bag alone, for any width and at no cost.

After table reduction, a set of k used vertices has at most 2^(k-1) rows. So a join merges at most
4^(k-1) pairs for it. Terminals are always used, and any subset of the other vertices may be.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.cost_model import LARGEST_COUNTED, Bounds
from solver.decomposition.joincost import Floats
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.slots import Slotted, mask_type
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition

LARGEST_BAG = 16  # that the bag DP takes: a partition is one word, with four bits for each vertex

Counts = NDArray[Any]


def bag_counts(graph: Graph, decomposition: TreeDecomposition) -> tuple[Counts, Counts]:
    """Count the vertices of each bag, and its terminals."""
    bags, vertices = decomposition.members
    bag_count = len(decomposition.bags)
    sizes = np.bincount(bags, minlength=bag_count)
    terminals = np.bincount(bags[graph.is_terminal[vertices]], minlength=bag_count)
    return sizes, terminals


def node_terminals(graph: Graph, nice: NiceDecomposition) -> NDArray[np.int32]:
    """Count the terminals among each node's vertices."""
    return nice.count_of(graph.is_terminal)


def terminal_slots(graph: Graph, slotted: Slotted) -> NDArray[Any]:
    """Return the slots of each bag's terminals, as a bit mask."""
    bags, vertices = slotted.decomposition.members
    is_terminal = graph.is_terminal[vertices]
    masks = np.zeros(len(slotted.masks), dtype=mask_type(slotted.decomposition))
    np.add.at(
        masks, bags[is_terminal], 1 << slotted.slot[vertices[is_terminal]].astype(masks.dtype)
    )
    return masks


def bounds_for(sizes: Counts, terminals: Counts) -> Bounds:
    """Return the bounds of bags with so many vertices, of which so many are terminals."""
    return Bounds(_sum_over_subsets(4, sizes, terminals), _sum_over_subsets(2, sizes, terminals))


def _sum_over_subsets(base: int, sizes: Counts, terminals: Counts) -> Floats:
    """Sum base^(k-1) over each bag's sets of k used vertices. The empty set counts as 1."""
    others = np.minimum(sizes - terminals, LARGEST_COUNTED)
    # By the binomial theorem, this is the sum of base^k.
    total = float(base) ** np.minimum(terminals, LARGEST_COUNTED) * (base + 1.0) ** others
    return np.where(terminals > 0, total / base, (total - 1) / base + 1)
