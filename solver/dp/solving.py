"""Plans a solve, and carries it out.

The command line, the Python API, sweeps, the window and its experiments all call these two
functions, so they cannot disagree. The window calls them one at a time, because it draws the plan
before it solves, and redoes only the stages that a change affects.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solver.decomposition import shape
from solver.decomposition.choose import decompose, decompose_for_dp, is_users, too_wide
from solver.decomposition.exact.narrowest import EXACT_KERNELS
from solver.dp.driver import Driver, Job, Plan
from solver.dp.reduction import Reduction, reduced_instance
from solver.dp.solution import Answer
from solver.errors import LimitError
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options
from solver.runtime import compiling
from solver.runtime.supervisor import Progress


class Known(NamedTuple):
    """An earlier plan may have found these already, so that they need not be found again."""

    original: TreeDecomposition | None = None  # the last plan's tree, which may still apply
    own_tree: TreeDecomposition | None = None  # the user's own bags, if the options name them
    root_vertices: Sequence[int] | None = None  # the root moves to the bag most like these
    reduction: Reduction | None = None  # of the same graph under the same options


NOTHING_KNOWN = Known()


def solve(driver: Driver, instance: InstanceData, options: Options, job: Job) -> Answer:
    """Plan a solve and carry it out at once."""
    driver.require_input(instance)
    return carry_out(plan_solve(driver, instance, options, job), job)


def plan_solve(
    driver: Driver,
    instance: InstanceData,
    options: Options,
    job: Job,
    known: Known = NOTHING_KNOWN,
) -> Plan:
    """Reduce the instance, decompose it, choose the root and build the nice decomposition.

    A job that is shown gets all of that, even if the problem plainly has no solution, since the
    window still draws it. Any other job gets only as much as its search is sure to need.
    """
    plan = Plan(driver, options, whole=instance, instance=instance, method=options["decomposition"])
    with job.stopwatch.timing("read"):
        plan = replace(plan, obstacle=driver.obstacle(instance.graph))
    if plan.obstacle is not None:
        if job.is_shown:
            plan = _with_own_tree(plan, job, known)
            plan = _with_shape(plan, job, known)
        return plan

    if not job.is_shown:  # a picture should not wait for the compiler
        _prepare_kernels(plan, job)
    with _best_at_a_limit(driver, instance.graph, options, job):
        reduction = known.reduction or driver.reduce(instance.graph, options, job)
        gets_shape = job.is_shown or driver.needs_shape(options, reduction)
        if gets_shape or reduction is not None:
            plan = _with_own_tree(plan, job, known)
        if reduction is not None:
            plan = _with_reduction(plan, reduction, job)
        if gets_shape:
            plan = _with_shape(plan, job, known)
    return plan


def carry_out(plan: Plan, job: Job) -> Answer:
    """Run the problem's engines on a plan. The answer is checked against the user's own graph."""
    if plan.obstacle is not None:
        raise plan.obstacle
    _prepare_kernels(plan, job)
    with _best_at_a_limit(plan.driver, plan.whole.graph, plan.options, job):
        job.supervisor.announce(Progress("search", 0.0))
        answer = plan.driver.supervise(lambda: plan.driver.search(plan, job), job.supervisor)
    solution = replace(answer.solution, seconds=job.stopwatch.rounded())
    return answer._replace(solution=solution)


def with_root(plan: Plan, bag: int) -> Plan:
    """Return the same plan under another root, which is far quicker than planning again."""
    assert plan.shape is not None
    options = {**plan.options, "root": bag + 1}
    rooted = shape.rooted(plan.instance.graph, plan.shape, options, plan.driver.uses_loops)
    return replace(plan, options=options, shape=rooted)


def _prepare_kernels(plan: Plan, job: Job) -> None:
    with job.stopwatch.timing("compile"):
        plan.driver.prepare(plan.options, job.supervisor)


@contextmanager
def _best_at_a_limit(driver: Driver, graph: Graph, options: Options, job: Job) -> Iterator[None]:
    """Let the driver add its best solution so far to the error that a limit raises."""
    try:
        yield
    except LimitError as error:
        raise driver.at_limit(error, graph, options, job) from None


def _with_own_tree(plan: Plan, job: Job, known: Known) -> Plan:
    """Take the user's bags, if the options name them. Their file is read only if it must be."""
    if not is_users(plan.method):
        return plan
    own_tree = known.own_tree
    if own_tree is None:
        costs = plan.driver.cost_model(plan.whole.graph)
        job.supervisor.announce(Progress("decompose"))
        with job.stopwatch.timing("decompose"):
            own_tree = job.supervisor.supervise(
                lambda: decompose(plan.whole, plan.method, costs, job.supervisor)
            )
    instance = replace(plan.whole, decomposition=own_tree)
    return replace(plan, instance=instance, method="given", own_tree=own_tree)


def _with_reduction(plan: Plan, reduction: Reduction, job: Job) -> Plan:
    """Put what the reduction leaves in the place of the whole instance."""
    with job.stopwatch.timing("decompose"):
        instance, method = job.supervisor.supervise(
            lambda: reduced_instance(plan.instance, reduction, plan.method, job.supervisor)
        )
    return replace(plan, reduction=reduction, instance=instance, method=method)


def _with_shape(plan: Plan, job: Job, known: Known) -> Plan:
    """Add the decomposition and its nice form. One that is too wide can still be shown."""
    plan = _with_tree(plan, job, known)
    assert plan.tree is not None
    tree = plan.tree
    graph = plan.instance.graph
    costs = plan.driver.cost_model(graph)
    is_too_wide = tree.largest_bag > costs.largest_bag
    if is_too_wide and plan.driver.needs_shape(plan.options, plan.reduction):
        plan = replace(plan, obstacle=plan.obstacle or too_wide(tree.largest_bag, costs))

    def make_shape() -> Plan:
        options = plan.options
        unrooted = shape.unrooted(graph, tree, options, costs, job.supervisor)
        if known.root_vertices is not None:
            vertices = _vertices_left(plan, known.root_vertices)
            options = {**options, "root": shape.root_near(unrooted, options["root"], vertices)}
        rooted = shape.rooted(graph, unrooted, options, plan.driver.uses_loops)
        return replace(plan, options=options, shape=rooted)

    with job.stopwatch.timing("search"):
        return job.supervisor.supervise(make_shape)


def _with_tree(plan: Plan, job: Job, known: Known) -> Plan:
    """Add the tree decomposition. Unless the job is shown, one that is too wide is an error."""
    instance = plan.instance
    supervisor = job.supervisor
    costs = plan.driver.cost_model(instance.graph)
    tree = known.original
    if tree is not None and decomposition_fault(instance.graph, tree):
        tree = None  # it was made for what the reductions left of another graph
    if tree is None and plan.reduction is None:
        tree = plan.own_tree
    if tree is not None:
        if tree.largest_bag > costs.largest_bag and not job.is_shown:
            raise too_wide(tree.largest_bag, costs)
        return replace(plan, tree=tree)

    if plan.method == "exact":
        with job.stopwatch.timing("compile"):
            compiling.prepare([EXACT_KERNELS], supervisor)
    find = decompose if job.is_shown else decompose_for_dp
    supervisor.announce(Progress("decompose"))
    with job.stopwatch.timing("decompose"):
        tree = supervisor.supervise(lambda: find(instance, plan.method, costs, supervisor))
    return replace(plan, tree=tree, is_narrowest=plan.method == "exact")


def _vertices_left(plan: Plan, vertices: Sequence[int]) -> Sequence[int]:
    """Return those of the whole graph's vertices that the engines get, by their new numbers."""
    if plan.reduction is None:
        return vertices
    return np.flatnonzero(np.isin(plan.reduction.vertices, vertices)).tolist()
