"""What a decomposition will cost, predicted from its bags alone.

After table reduction a set of k used vertices has at most 2^(k-1) rows, so a join merges at most
4^(k-1) pairs for it (van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.8).
Terminals are always used, and any subset of the other vertices may be.
"""

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.tree import TreeDecomposition
from solver.instance import Graph

Floats = NDArray[np.float64]

_LARGEST_COUNTED = 200  # keeps the powers finite


def _sum_over_subsets(base: int, sizes: NDArray[np.int32], terminals: NDArray[np.int32]) -> Floats:
    """For each bag, the sum of base^(k-1) over its sets of k used vertices; 1 for the empty set."""
    free = np.minimum(sizes - terminals, _LARGEST_COUNTED)
    total = float(base) ** np.minimum(terminals, _LARGEST_COUNTED) * (base + 1.0) ** free
    return np.where(terminals > 0, total / base, (total - 1) / base + 1)


def node_joincosts(nice: NiceDecomposition) -> Floats:
    """The most pairs that each node merges."""
    return _sum_over_subsets(4, nice.size, nice.terminals) * (nice.kind == Kind.JOIN)


def node_work(nice: NiceDecomposition) -> Floats:
    """The most pairs that each node merges plus the most rows that it writes."""
    return node_joincosts(nice) + _sum_over_subsets(2, nice.size, nice.terminals)


def _bag_figures(graph: Graph, decomposition: TreeDecomposition) -> tuple[Floats, Floats, Floats]:
    """For each bag: its degree, the pairs of one join in it, and the rows of its table."""
    is_terminal = graph.is_terminal.tolist()
    sizes = np.array([len(bag) for bag in decomposition.bags])
    terminals = np.array([sum(is_terminal[v] for v in bag) for bag in decomposition.bags])
    links = np.array(decomposition.links, dtype=np.int64).ravel()
    degrees = np.bincount(links, minlength=len(sizes)).astype(np.float64)
    return degrees, _sum_over_subsets(4, sizes, terminals), _sum_over_subsets(2, sizes, terminals)


def best_root(graph: Graph, decomposition: TreeDecomposition) -> int:
    """A root with two neighbours or more costs one more join. Among the rest, the smallest."""
    degrees, pairs, rows = _bag_figures(graph, decomposition)
    return int(np.lexsort((rows, pairs * (degrees > 1)))[0])


def predicted_work(graph: Graph, decomposition: TreeDecomposition) -> float:
    """Pairs plus rows under the best root, for comparing decompositions."""
    degrees, pairs, rows = _bag_figures(graph, decomposition)
    return float((np.maximum(degrees - 2, 0) * pairs + (degrees + 2) * rows).sum())
