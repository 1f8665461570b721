"""Which kernels a set of options needs, and the smallest runs that call all of them."""

import numpy as np

from solver.decomposition import shape
from solver.decomposition.exact.narrowest import EXACT_KERNELS
from solver.decomposition.slots import assign_slots
from solver.decomposition.ternary import ternary_tree
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import weights_from
from solver.options import Options
from solver.problems.steiner import reductions, terminaldp
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.costs.model import PREDICTING_KERNEL, SteinerCosts
from solver.problems.steiner.options import is_plain_bag_dp, resolve
from solver.runtime import kernel_cache
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import Supervisor

REDUCTION_KERNELS = Kernels(
    "reductions", f"{__name__}:exercise_reductions", family=reductions.KERNEL_FAMILY
)
TERMINAL_DP_KERNELS = Kernels(
    "terminaldp", f"{__name__}:exercise_terminal_dp", family=terminaldp.KERNEL_FAMILY
)

_ONE_EDGE = Graph(range(2), np.array([[0, 1]], np.int32), weights_from([1]), np.ones(2, np.bool_))


def kernels_for(options: Options) -> list[Kernels]:
    """List all kernels that a solve with these options may reach."""
    wanted = []
    if not is_plain_bag_dp(options):
        wanted.append(REDUCTION_KERNELS)  # the terminal DP takes its bounds from these
    if options["engine"] != "treewidth":
        wanted.append(TERMINAL_DP_KERNELS)
    if options["engine"] != "terminals":
        wanted += bag_dp_kernels(options)
    return wanted


def bag_dp_kernels(options: Options) -> list[Kernels]:
    """List the kernels of the bag DP and its decomposition. Each representation has its own."""
    representation = str(options["representation"])
    wanted = [EXACT_KERNELS] if options["decomposition"] == "exact" else []
    if representation != "sets":
        wanted.append(Kernels(representation, f"{__name__}:exercise_bag_dp", (representation,)))
    return wanted


def exercise_reductions() -> None:
    """Compile the reductions' kernels by running each on a one-edge graph."""
    from solver.problems.steiner.reductions.reducer import touch_every_kernel

    touch_every_kernel(_ONE_EDGE)


def exercise_terminal_dp() -> None:
    """Compile the terminal DP's kernels by solving a one-edge graph."""
    from solver.problems.steiner.terminaldp.search import Search

    options = resolve("classic", {"meet-in-the-middle": True})
    for _ in Search(_ONE_EDGE, options, Supervisor()).stretches():
        pass


def exercise_bag_dp(representation: str) -> None:
    """Compile the bag DP's kernels by solving a one-edge graph."""
    from solver.problems.steiner.bagdp.kernel_engine import KernelEngine
    from solver.problems.steiner.costs import feasibility

    graph = _ONE_EDGE
    options = resolve("classic", {"representation": representation})
    supervisor = Supervisor()
    one_bag = TreeDecomposition.of([[0, 1]], [])

    # The cost model would not compile its kernel for so small a graph.
    slotted = assign_slots(graph, one_bag)
    arrays, forecast = feasibility.prepare(graph, slotted, ternary_tree(slotted, False))
    feasibility.predict(arrays, forecast, False, False, supervisor.flag)
    kernel_cache.mark_compiled(PREDICTING_KERNEL)

    tree = shape.unrooted(graph, one_bag, options, SteinerCosts(graph), supervisor)
    run = Run(graph, shape.rooted(graph, tree, options), options, supervisor)
    run.solve()
    assert isinstance(run.engine, KernelEngine)
    run.engine.touch_every_kernel()
