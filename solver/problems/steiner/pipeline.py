"""From an instance to a checked tree: reduce, decompose, search, lift back, check.

Each stage maps one immutable value to the next, so the window can redo only what follows a change.
"""

from dataclasses import replace
from typing import TYPE_CHECKING

from solver.decomposition.exact.narrowest import Narrowing, Standing
from solver.dp.solution import (
    Outcome,
    Solution,
    require_connected_terminals,
    require_precision,
    size_of,
    tree_fault,
)
from solver.errors import LimitError
from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import Number, format_number
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run
from solver.problems.steiner.compiling import is_plain_bag_dp, prepare_kernels, prepare_named
from solver.problems.steiner.strategy import engines
from solver.runtime.supervisor import Progress, Stopwatch, Supervisor

if TYPE_CHECKING:
    from solver.problems.steiner.strategy.choosing import Strategy


def solve_instance(
    instance: InstanceData, options: Options, supervisor: Supervisor, stopwatch: Stopwatch
) -> Solution:
    graph = instance.graph
    with stopwatch.timing("read"):
        instance.require_terminals()
        require_connected_terminals(graph)
    with stopwatch.timing("compile"):
        prepare_kernels(options, supervisor, is_lazy=True)
    supervisor.announce(Progress("decompose"))
    if is_plain_bag_dp(options):

        def run_bag_dp() -> Solution:
            shaped = engines.shape_for(instance, options, supervisor, stopwatch)
            with stopwatch.timing("search"):
                outcome = engines.bag_outcome(Run(graph, shaped, options, supervisor))
            return checked(graph, outcome, stopwatch)

        return supervisor.supervise(run_bag_dp)

    from solver.problems.steiner.strategy.choosing import Strategy  # which loads numba

    strategy = Strategy(options, supervisor, stopwatch)
    try:
        return checked(graph, supervisor.supervise(lambda: strategy.solve(instance)), stopwatch)
    except LimitError as error:
        raise _with_best(error, graph, strategy, stopwatch) from None


def _with_best(
    error: LimitError, graph: Graph, strategy: "Strategy", stopwatch: Stopwatch
) -> LimitError:
    if (best := strategy.best_so_far(graph)) is None:
        return error
    components = Components(graph.vertex_count)
    edges = [edge for edge in best[0] if components.connect(*graph.ends[edge])]
    outcome = Outcome(int(graph.weights.units[edges].sum()), edges, "heuristic", str(error))
    solution = replace(
        checked(graph, outcome, stopwatch),
        status="limit",
        lower_bound=graph.weights.number(best[1]),
    )
    error = unproven(error, solution.value, solution.lower_bound)
    error.best = solution
    return error


def unproven(limit: Exception, upper: Number, lower: Number) -> LimitError:
    return LimitError(
        f"{limit}; the best tree found weighs {format_number(upper)} and is not proven optimal, "
        f"and the lower bound is {format_number(lower)}"
    )


def checked(graph: Graph, outcome: Outcome, stopwatch: Stopwatch) -> Solution:
    """`graph` is the user's own."""
    edges, names = sorted(outcome.edges), graph.names
    with stopwatch.timing("search"):
        require_precision(graph, outcome.units)
        if fault := tree_fault(graph, edges, outcome.units):
            raise AssertionError(f"the tree failed its check, which is a bug in Bagwise: {fault}")
    return Solution(
        status="optimal",
        value=graph.weights.number(outcome.units),
        lower_bound=graph.weights.number(outcome.units),
        edges=[(names[u], names[v]) for u, v in graph.ends[edges].tolist()],
        keys=None if graph.keys is None else [graph.keys[edge] for edge in edges],
        engine=outcome.engine,
        reason=outcome.reason or "the options name this engine",
        bags=outcome.bags,
        largest_bag=outcome.largest_bag,
        root=outcome.root,
        rows=outcome.rows,
        pairs=outcome.pairs,
        joincost=outcome.joincost,
        remaining=outcome.remaining or size_of(graph),
        seconds={stage: round(seconds, 6) for stage, seconds in stopwatch.seconds.items()},
        _edge_numbers=edges,
    )


def narrowest(graph: Graph, supervisor: Supervisor) -> tuple[Standing, LimitError | None]:
    """The best decomposition found, and the limit that ended the search, if one did."""
    prepare_named(["exact"], supervisor)
    supervisor.announce(Progress("decompose"))
    narrowing = Narrowing(graph, supervisor)
    try:
        return supervisor.supervise(narrowing.run), None
    except LimitError as error:
        standing = narrowing.standing()
        return standing, None if standing.is_proven else error
