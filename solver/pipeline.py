"""From an instance to a checked tree: decompose, root, search, check.

Each stage maps one immutable value to the next, so the window can redo only what follows a change.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from solver.bagdp.run import Run, too_wide
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.elimination import TooWide
from solver.decomposition.tree import LARGEST_BAG, TreeDecomposition
from solver.instance import Graph, Instance
from solver.kernels import prepare_kernels
from solver.limits import Progress, Watch
from solver.options import Options
from solver.solution import Solution, require_connected_terminals, require_precision, tree_fault

_GIVE_UP_ABOVE = 100  # a bag so large that finishing the elimination would only waste time
STAGES = ("read", "compile", "reduce", "decompose", "search")


@dataclass
class Stopwatch:
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start


def solve_instance(
    instance: Instance, options: Options, watch: Watch, stopwatch: Stopwatch
) -> Solution:
    graph = instance._graph
    with stopwatch.timing("read"):
        instance._require_terminals()
        require_connected_terminals(graph)
    with stopwatch.timing("compile"):
        prepare_kernels(options, watch)
    watch.announce(Progress("decompose"))
    with stopwatch.timing("decompose"):
        decomposition = watch.supervise(lambda: _narrow_decomposition(instance, options, watch))

    def search_from_decomposition() -> Solution:
        with stopwatch.timing("search"):
            tree = shape.unrooted(graph, decomposition, options, watch)
            run = Run(graph, shape.rooted(graph, tree, options), options, watch)
        return search(graph, run, stopwatch)

    watch.announce(Progress("search", 0.0))
    return watch.supervise(search_from_decomposition)


def _narrow_decomposition(instance: Instance, options: Options, watch: Watch) -> TreeDecomposition:
    try:
        decomposition = decompose(instance, options["decomposition"], watch, _GIVE_UP_ABOVE)
    except TooWide:
        raise too_wide(f"more than {_GIVE_UP_ABOVE}") from None
    if decomposition.largest_bag > LARGEST_BAG:
        raise too_wide(decomposition.largest_bag)
    return decomposition


def search(graph: Graph, run: Run, stopwatch: Stopwatch) -> Solution:
    """Run the DP on a graph whose terminals are connected, and check the tree that it finds."""
    with stopwatch.timing("search"):
        units, edges = run.solve()
        require_precision(graph, units)
        edges.sort()
        if fault := tree_fault(graph, edges, units):
            raise AssertionError(f"the tree failed its check, which is a bug in Bagwise: {fault}")
    nice, names = run.nice, graph.names
    return Solution(
        status="optimal",
        value=graph.weights.number(units),
        edges=[(names[u], names[v]) for u, v in graph.ends[edges].tolist()],
        keys=None if graph.keys is None else [graph.keys[edge] for edge in edges],
        engine="treewidth",
        bags=len(nice.decomposition.bags),
        largest_bag=nice.decomposition.largest_bag,
        root=nice.root + 1,
        rows=int(run.figures.rows.sum()),
        pairs=int(run.figures.pairs.sum()),
        joincost=round(run.shape.joincost),
        remaining={
            "vertices": graph.vertex_count,
            "edges": graph.edge_count,
            "terminals": len(graph.terminals),
        },
        seconds={stage: round(seconds, 6) for stage, seconds in stopwatch.seconds.items()},
        _edge_numbers=edges,
    )
