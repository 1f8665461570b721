"""Upper bounds on rows and pairs from the size of a bag alone, for any width and at no cost.

After table reduction a set of k used vertices has at most 2^(k-1) rows, so a join merges at most
4^(k-1) pairs for it. Terminals are always used, and any subset of the other vertices may be.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition

Floats = NDArray[np.float64]

_LARGEST_COUNTED = 200  # keeps the powers finite


def bag_counts(graph: Graph, decomposition: TreeDecomposition) -> tuple[NDArray[Any], NDArray[Any]]:
    """How many vertices each bag has, and how many terminals."""
    bags, vertices = decomposition.members
    count = len(decomposition.bags)
    return np.bincount(bags, minlength=count), np.bincount(
        bags[graph.is_terminal[vertices]], minlength=count
    )


def _sum_over_subsets(base: int, sizes: NDArray[Any], terminals: NDArray[Any]) -> Floats:
    """For each bag, the sum of base^(k-1) over its sets of k used vertices; 1 for the empty set."""
    free = np.minimum(sizes - terminals, _LARGEST_COUNTED)
    total = float(base) ** np.minimum(terminals, _LARGEST_COUNTED) * (base + 1.0) ** free
    return np.where(terminals > 0, total / base, (total - 1) / base + 1)


def most_rows(sizes: NDArray[Any], terminals: NDArray[Any]) -> Floats:
    return _sum_over_subsets(2, sizes, terminals)


def most_pairs(sizes: NDArray[Any], terminals: NDArray[Any]) -> Floats:
    return _sum_over_subsets(4, sizes, terminals)


def node_pairs(nice: NiceDecomposition) -> Floats:
    return most_pairs(nice.size, nice.terminals) * (nice.kind == Kind.JOIN)
