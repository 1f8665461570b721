"""Which compiled kernels a set of options needs, and getting them ready before the clock runs."""

import functools
import subprocess
import sys
from collections.abc import Sequence

import numpy as np

from solver.decomposition import joincost, shape
from solver.decomposition.slots import assign_slots
from solver.decomposition.ternary import ternary_tree
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import weights_from
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.options import is_plain_bag_dp, resolve
from solver.runtime import kernel_cache
from solver.runtime.supervisor import Progress, Supervisor

_ONE_EDGE = Graph(range(2), np.array([[0, 1]], np.int32), weights_from([1]), np.ones(2, np.bool_))


def kernel_names(options: Options) -> tuple[str, ...]:
    """Each representation, and each other family of kernels, is compiled when first used."""
    names = [] if is_plain_bag_dp(options) else ["reductions"]
    names += ["terminaldp"] * (options["engine"] != "treewidth")
    names += ["exact"] * (options["decomposition"] == "exact")
    if options["engine"] != "terminals" and options["representation"] != "sets":
        names.append(str(options["representation"]))
    return tuple(names)


def needs_compiling(options: Options) -> bool:
    return not all(map(kernel_cache.is_compiled, kernel_names(options)))


def prepare_kernels(options: Options, supervisor: Supervisor, is_lazy: bool = False) -> None:
    """With `is_lazy`, compiled kernels that the run may never reach are left to load on use."""
    names = kernel_names(options)
    prepare_named(names[:1] if is_lazy and not needs_compiling(options) else names, supervisor)


def prepare_named(names: Sequence[str], supervisor: Supervisor) -> None:
    missing = [name for name in names if not kernel_cache.is_compiled(name)]
    if missing:
        supervisor.announce(Progress("compile"))
    helper = None
    if len(missing) > 1 and supervisor.threads > 1 and kernel_cache.folder() and sys.executable:
        code = (
            f"import sys; sys.path[:] = {sys.path!r}; "
            f"from solver.problems.steiner import compiling; compiling._load({missing[-1]!r})"
        )
        helper = subprocess.Popen(
            [sys.executable, "-c", code],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )

    def load_all() -> None:
        for name in names:
            if helper is not None and name == missing[-1]:
                helper.wait()
            _load(name)

    try:
        supervisor.off_the_clock(load_all, is_long=bool(missing))
    finally:
        if helper is not None:
            helper.kill()
            helper.wait()


def load_kernels(options: Options) -> None:
    """Compile the kernels for these options, or load them from the cache."""
    for name in kernel_names(options):
        _load(name)


@functools.cache
def _load(name: str) -> None:
    """By a small run that calls every kernel."""
    if name == "reductions":
        from solver.problems.steiner.reductions.reducer import touch_every_kernel

        touch_every_kernel(_ONE_EDGE)
    elif name == "terminaldp":
        from solver.problems.steiner.terminaldp.search import Search

        options = resolve("classic", {"meet-in-the-middle": True})
        list(Search(_ONE_EDGE, options, Supervisor()).stretches())
    elif name == "exact":
        from solver.decomposition.exact import decide

        decide.touch_every_kernel()
    else:
        _load_bag_dp(name)
    kernel_cache.mark_compiled(name)


def _load_bag_dp(representation: str) -> None:
    from solver.problems.steiner.bagdp.kernel_engine import KernelEngine
    from solver.problems.steiner.costs import feasibility

    graph = _ONE_EDGE
    options, supervisor = resolve("classic", {"representation": representation}), Supervisor()
    slotted = assign_slots(graph, TreeDecomposition.of([[0, 1]], []))
    feasibility.predict(
        *feasibility.prepare(graph, slotted, ternary_tree(slotted, False)),
        False,
        False,
        supervisor.flag,
    )
    kernel_cache.mark_compiled(joincost.KERNELS)
    tree = shape.unrooted(graph, slotted.decomposition, options, supervisor)
    run = Run(graph, shape.rooted(graph, tree, options), options, supervisor)
    run.solve()
    assert isinstance(run.engine, KernelEngine)
    run.engine.touch_every_kernel()
