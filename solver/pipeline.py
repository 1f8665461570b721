"""From an instance to a checked tree: decompose, root, search, check.

Each stage maps one immutable value to the next, so the window can redo only what follows a change.
"""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from solver import kernel_cache
from solver.bagdp.instructions import LARGEST_BAG
from solver.bagdp.run import Run, kernel_name, load_kernels, too_wide
from solver.decomposition.choose import decompose
from solver.decomposition.elimination import TooWide
from solver.decomposition.joincost import best_root, node_joincosts
from solver.decomposition.nice import NiceDecomposition, nice_form
from solver.decomposition.tree import TreeDecomposition
from solver.errors import InputError
from solver.instance import Graph, Instance
from solver.limits import Progress, Watch
from solver.options import Options, Value
from solver.solution import Solution, require_connected_terminals, require_precision, tree_fault

_GIVE_UP_ABOVE = 100  # a bag so large that finishing the elimination would only waste time
_STAGES = ("read", "compile", "reduce", "decompose", "search")


@dataclass
class Stopwatch:
    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(_STAGES, 0.0))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start


def solve_instance(
    instance: Instance, options: Options, watch: Watch, stopwatch: Stopwatch
) -> Solution:
    graph = instance._graph
    with stopwatch.timing("decompose"):
        decomposition = watch.supervise(lambda: _narrow_decomposition(instance, options, watch))
    check_root(decomposition, options["root"])
    with stopwatch.timing("compile"):
        prepare_kernels(options, watch)

    def search_from_decomposition() -> Solution:
        with stopwatch.timing("search"):
            run = Run(graph, shape(graph, decomposition, options), options, watch)
        return search(graph, run, stopwatch)

    watch.announce(Progress("search", 0.0))
    return watch.supervise(search_from_decomposition)


def _narrow_decomposition(instance: Instance, options: Options, watch: Watch) -> TreeDecomposition:
    require_connected_terminals(instance._graph)
    try:
        decomposition = decompose(instance, options["decomposition"], watch, _GIVE_UP_ABOVE)
    except TooWide:
        raise too_wide(f"more than {_GIVE_UP_ABOVE}") from None
    if decomposition.largest_bag > LARGEST_BAG:
        raise too_wide(decomposition.largest_bag)
    return decomposition


def needs_compiling(options: Options) -> bool:
    name = kernel_name(options)
    return name is not None and not kernel_cache.is_compiled(name)


def prepare_kernels(options: Options, watch: Watch) -> None:
    if needs_compiling(options):
        watch.announce(Progress("compile"))
    with watch.clock_paused():
        load_kernels(options)


def check_root(decomposition: TreeDecomposition, root: Value) -> None:
    if isinstance(root, int) and root > len(decomposition.bags):
        raise InputError(
            f"the root cannot be bag {root}: the decomposition has {len(decomposition.bags)} bags"
        )


def shape(graph: Graph, decomposition: TreeDecomposition, options: Options) -> NiceDecomposition:
    """The nice decomposition under the root that the options choose."""
    root = options["root"]
    check_root(decomposition, root)
    if root == "best":
        return nice_form(graph, decomposition, best_root(graph, decomposition))
    return nice_form(graph, decomposition, root - 1 if isinstance(root, int) else 0)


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
        engine="treewidth",
        bags=len(nice.decomposition.bags),
        largest_bag=nice.decomposition.largest_bag,
        root=nice.root + 1,
        rows=int(run.figures.rows.sum()),
        pairs=int(run.figures.pairs.sum()),
        joincost=int(node_joincosts(nice).sum()),
        remaining={
            "vertices": graph.vertex_count,
            "edges": graph.edge_count,
            "terminals": len(graph.terminals),
        },
        seconds={stage: round(seconds, 6) for stage, seconds in stopwatch.seconds.items()},
        _edge_numbers=edges,
    )
