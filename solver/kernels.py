"""Which compiled kernels a set of options needs, and getting them ready before the clock runs."""

import functools

import numpy as np

from solver import kernel_cache
from solver.bagdp.run import Run
from solver.decomposition import joincost, shape
from solver.decomposition.colouring import colour_vertices
from solver.decomposition.ternary import ternary_tree
from solver.decomposition.tree import TreeDecomposition
from solver.instance import Graph
from solver.limits import Progress, Watch
from solver.options import Options, resolve
from solver.weights import weights_from


def kernel_name(options: Options) -> str | None:
    """Each representation is compiled when it is first used."""
    return None if options["representation"] == "sets" else str(options["representation"])


def needs_compiling(options: Options) -> bool:
    name = kernel_name(options)
    return name is not None and not kernel_cache.is_compiled(name)


def prepare_kernels(options: Options, watch: Watch) -> None:
    if needs_compiling(options):
        watch.announce(Progress("compile"))
    watch.off_the_clock(lambda: load_kernels(options))


def load_kernels(options: Options) -> None:
    """Compile the kernels for these options, or load them from the cache."""
    if name := kernel_name(options):
        _load(name)


@functools.cache
def _load(representation: str) -> None:
    """Solve a graph of one edge, which calls every kernel."""
    from solver.bagdp.kernel_engine import KernelEngine
    from solver.decomposition import feasibility

    graph = Graph(range(2), np.array([[0, 1]], np.int32), weights_from([1]), np.ones(2, np.bool_))
    options, watch = resolve("classic", {"representation": representation}), Watch()
    coloured = colour_vertices(graph, TreeDecomposition.of([[0, 1]], []))
    feasibility.predict(
        *feasibility.prepare(graph, coloured, ternary_tree(coloured, False)),
        False,
        False,
        watch.flag,
    )
    kernel_cache.mark_compiled(joincost.KERNELS)
    tree = shape.unrooted(graph, coloured.decomposition, options, watch)
    run = Run(graph, shape.rooted(graph, tree, options), options, watch)
    run.solve()
    assert isinstance(run.engine, KernelEngine)
    run.engine.touch_every_kernel()
    kernel_cache.mark_compiled(representation)
