"""The search for the narrowest decomposition, and the other methods beside it."""

import time
from functools import partial
from typing import NamedTuple

from explorer.worker.messages import Limits, Plan
from explorer.worker.service import Service
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.exact.narrowest import Narrowing, Standing
from solver.decomposition.tree import TreeDecomposition
from solver.kernels import prepare_named


class Method(NamedTuple):
    name: str
    tree: TreeDecomposition
    joincost: float  # under the plan's options, from the best root
    seconds: float


def minimise(service: Service, plan: Plan, limits: Limits) -> None:
    """Reports a `Method` for each heuristic, a `Standing` as the bounds move, and the exact one."""
    watch, instance = service.watch, plan.document.instance

    def report(name: str, tree: TreeDecomposition, start: float) -> None:
        seconds = time.perf_counter() - start
        unrooted = watch.supervise(
            partial(shape.unrooted, instance._graph, tree, plan.options, watch)
        )
        service.report(Method(name, tree, float(unrooted.joincosts.by_root.min()), seconds))

    watch.limit(limits.seconds, limits.megabytes)
    for name in ("min-degree", "min-fill", "portfolio"):
        start = time.perf_counter()
        report(name, watch.supervise(partial(decompose, instance, name, watch)), start)
    prepare_named(["exact"], watch)
    start = time.perf_counter()
    standing: Standing = watch.supervise(Narrowing(instance._graph, watch, service.report).run)
    service.report(standing)
    report("exact", standing.decomposition, start)
