"""The search for the narrowest decomposition, and the other methods beside it."""

import math
import time
from functools import partial
from typing import NamedTuple

from explorer.messages.opening import Limits
from explorer.messages.solving import Plan
from explorer.worker.service import Service
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.exact.narrowest import EXACT_KERNELS, Narrowing, Standing
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Value
from solver.runtime import compiling


class Method(NamedTuple):
    """This is what one way of decomposing the graph gave."""

    value: Value  # of the option `decomposition`
    tree: TreeDecomposition
    joincost: float  # under the plan's options, from the best root
    seconds: float  # NaN for the user's own, which was not searched for


def minimise(service: Service, plan: Plan, limits: Limits) -> None:
    """Report a `Method` for the user's own decomposition, each heuristic and the exact search.

    The search also reports a `Standing` whenever its bounds move.
    """
    supervisor = service.supervisor
    instance = plan.document.instance
    costs = plan.driver.cost_model(instance.graph)

    def report(value: Value, tree: TreeDecomposition, start: float) -> None:
        seconds = time.perf_counter() - start
        unrooted = supervisor.supervise(
            partial(shape.unrooted, instance.graph, tree, plan.options, costs, supervisor)
        )
        service.report(Method(value, tree, float(unrooted.joincosts.by_root.min()), seconds))

    supervisor.limit(limits.seconds, limits.megabytes)
    if plan.own_tree is not None and plan.reduction is None:
        report(plan.options["decomposition"], plan.own_tree, start=math.nan)
    for name in ("min-degree", "min-fill", "portfolio"):
        start = time.perf_counter()
        tree = supervisor.supervise(partial(decompose, instance, name, costs, supervisor))
        report(name, tree, start)
    compiling.prepare([EXACT_KERNELS], supervisor)
    start = time.perf_counter()
    search = Narrowing(instance.graph, supervisor, service.report)
    standing: Standing = supervisor.supervise(search.run)
    service.report(standing)
    report("exact", standing.decomposition, start)
