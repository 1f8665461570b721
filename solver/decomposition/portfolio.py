"""goatd's portfolio of heuristics, on the platforms that have it."""

import importlib.util

from solver.decomposition.tree import TreeDecomposition
from solver.instance import Graph
from solver.solution import Components


def has_goatd() -> bool:
    return importlib.util.find_spec("goatd") is not None


def goatd_portfolio(graph: Graph) -> TreeDecomposition:
    """With a seed and no time budget the portfolio is repeatable, so bag numbers are too."""
    import goatd

    edges = [(u, v) for u, v in graph.ends.tolist() if u != v]
    found = goatd.decompose(goatd.Graph(graph.vertex_count, edges), order="portfolio", seed=0)
    bags, links = found.bags, found.edges
    # goatd returns one tree for each component of the graph.
    components = Components(len(bags), links)
    links += [(0, bag) for bag in range(len(bags)) if components.connect(0, bag)]
    return TreeDecomposition.of(bags, links)
