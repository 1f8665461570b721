"""Asks the solver for a plan, and lays out its trees for the window."""

from contextlib import suppress
from typing import Any

from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.layout import trees
from explorer.messages.solving import Plan
from solver.decomposition import shape
from solver.decomposition.choose import decompose
from solver.decomposition.elimination import TooWide
from solver.dp import driver
from solver.dp.driver import Driver, Job
from solver.dp.reduction import Reduction
from solver.dp.solving import Known, plan_solve
from solver.graph.instance import Graph
from solver.options import Options
from solver.runtime.supervisor import Supervisor

_WIDEST_COMPARED = 101


class Planner:
    """It remembers the last reduction, which most changes of options leave as it is."""

    def __init__(self, supervisor: Supervisor) -> None:
        self._supervisor = supervisor
        self._reduced_from: object = None
        self._reduction: Reduction | None = None

    def plan(self, problem: Driver, whole: Document, options: Options, known: Known) -> Plan:
        job = Job(self._supervisor, is_shown=True)
        reduced_from = _fingerprint(whole.graph), problem.name, problem.reducing_options(options)
        if reduced_from == self._reduced_from:
            known = known._replace(reduction=self._reduction)
        plan = plan_solve(problem, whole.instance, options, job, known)
        assert plan.shape is not None

        document = whole
        unreduced = None
        if plan.reduction is not None:
            self._reduced_from = reduced_from
            self._reduction = plan.reduction
            positions = whole.positions[plan.reduction.vertices]
            document = Document(whole.source, plan.instance, positions)
            unreduced = self._supervisor.supervise(lambda: self._without_reductions(plan))
        nice = plan.shape.nice
        costs = problem.cost_model(document.graph)
        return Plan(
            solver_plan=plan,
            whole=whole,
            document=document,
            unreduced=unreduced,
            bag_layout=trees.decomposition_layout(nice),
            nice_layout=trees.nice_layout(nice),
            joincosts=costs.pairs_by_node(plan.shape.joincosts, nice),
            seconds=job.stopwatch.seconds,
        )

    def _without_reductions(self, plan: driver.Plan) -> tuple[int, float] | None:
        """Return the whole graph's width and least joincost, unless it is far too wide."""
        whole = plan.whole
        costs = plan.driver.cost_model(whole.graph)
        method = "auto" if plan.method == "exact" else plan.method  # exact would take too long
        with suppress(TooWide):
            tree = plan.own_tree or decompose(
                whole, method, costs, self._supervisor, _WIDEST_COMPARED
            )
            unrooted = shape.unrooted(whole.graph, tree, plan.options, costs, self._supervisor)
            return tree.largest_bag - 1, float(unrooted.joincosts.by_root.min())
        return None


def _fingerprint(graph: Graph) -> object:
    """Return a value that is equal for two graphs only if a reduction cannot tell them apart."""
    arrays: list[NDArray[Any]] = [graph.ends, graph.is_terminal]
    scales = []
    for weights in (graph.weights, graph.vertex_weights):
        if weights is not None:
            arrays.append(weights.units)
            scales.append((weights.places, weights.kind))
    return tuple(graph.names), scales, [array.tobytes() for array in arrays]
