"""Finds decompositions with the library goatd, on the platforms that have it."""

import importlib.util
from functools import partial
from typing import Any

from numpy.typing import NDArray

from solver.graph.components import Components
from solver.graph.tree_decomposition import TreeDecomposition


def has_goatd() -> bool:
    return importlib.util.find_spec("goatd") is not None


class Goatd:
    """With a seed and no time budget its heuristics are repeatable, so bag numbers are too."""

    def __init__(self, vertex_count: int, ends: NDArray[Any]) -> None:
        import goatd

        edges = [(u, v) for u, v in ends.tolist() if u != v]
        self._decompose = partial(goatd.decompose, goatd.Graph(vertex_count, edges))

    def portfolio(self, seed: int = 0) -> TreeDecomposition:
        """Return the narrowest decomposition that any of goatd's heuristics finds."""
        return _as_one_tree(self._decompose(order="portfolio", seed=seed))

    def min_fill(self, seed: int) -> TreeDecomposition:
        """Eliminate by least fill, and break ties at random."""
        return _as_one_tree(self._decompose(order="minfill", ties="sample", seed=seed))


def _as_one_tree(found: Any) -> TreeDecomposition:
    """Link goatd's trees, of which it returns one for each component of the graph."""
    bags = found.bags
    links = found.edges
    if len(links) < len(bags) - 1:
        components = Components(len(bags), links)
        for bag in range(len(bags)):
            if components.connect(0, bag):
                links.append((0, bag))
    return TreeDecomposition.of(bags, links)
