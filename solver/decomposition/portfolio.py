"""goatd's heuristics, on the platforms that have it."""

import importlib.util
from functools import partial
from typing import Any

from solver.graph.components import Components
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition


def has_goatd() -> bool:
    return importlib.util.find_spec("goatd") is not None


class Goatd:
    """With a seed and no time budget its heuristics are repeatable, so bag numbers are too."""

    def __init__(self, graph: Graph) -> None:
        import goatd

        edges = [(u, v) for u, v in graph.ends.tolist() if u != v]
        self._decompose = partial(goatd.decompose, goatd.Graph(graph.vertex_count, edges))

    def portfolio(self, seed: int = 0) -> TreeDecomposition:
        return _as_one_tree(self._decompose(order="portfolio", seed=seed))

    def min_fill(self, seed: int) -> TreeDecomposition:
        """Ties are broken at random."""
        return _as_one_tree(self._decompose(order="minfill", ties="sample", seed=seed))


def _as_one_tree(found: Any) -> TreeDecomposition:
    """goatd returns one tree for each component of the graph."""
    bags, links = found.bags, found.edges
    if len(links) < len(bags) - 1:
        components = Components(len(bags), links)
        links += [(0, bag) for bag in range(len(bags)) if components.connect(0, bag)]
    return TreeDecomposition.of(bags, links)
