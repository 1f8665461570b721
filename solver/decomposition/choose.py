"""Gets from the option `decomposition` to a valid tree decomposition."""

import logging
from pathlib import Path

from solver.decomposition import portfolio
from solver.decomposition.auto import cheapest
from solver.decomposition.cost_model import CostModel
from solver.decomposition.elimination import MinDegree, MinFill, TooWide, eliminate
from solver.decomposition.exact.narrowest import Narrowing
from solver.errors import InputError, LimitError
from solver.graph.axioms import decomposition_fault
from solver.graph.formats import read_decomposition
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Value
from solver.runtime.supervisor import Supervisor

_log = logging.getLogger("solver")

GIVE_UP_ABOVE = 100  # a bag so large that finishing the elimination would only waste time


def is_users(method: Value) -> bool:
    """Say whether the option names the user's own bags, and not a way to find some."""
    return method == "given" or isinstance(method, Path)


def decompose(
    instance: InstanceData,
    method: Value,
    costs: CostModel,
    supervisor: Supervisor,
    give_up_above: int | None = None,
) -> TreeDecomposition:
    """Return the decomposition that a value of the option `decomposition` stands for.

    An elimination raises `TooWide` as soon as it makes a bag that is larger than `give_up_above`.
    """
    graph = instance.graph
    if isinstance(method, Path):
        return _validated(instance, read_decomposition(method, instance), str(method))
    if method == "given":
        if instance.decomposition is None:
            raise InputError(f"{instance.name or 'the instance'} comes with no tree decomposition")
        return _validated(instance, instance.decomposition, "the given decomposition")
    if method == "exact":
        return Narrowing(graph, supervisor).run().decomposition
    if method == "auto":
        return cheapest(instance, costs, supervisor, give_up_above)
    if method == "portfolio":
        if portfolio.has_goatd():
            goatd = portfolio.Goatd(graph.vertex_count, graph.ends)
            return _validated(instance, goatd.portfolio(), "goatd's decomposition")
        _log.warning("goatd is not installed, so the portfolio is min-degree and min-fill")
        both = (eliminate(rule(graph), supervisor, give_up_above) for rule in (MinDegree, MinFill))
        return min(both, key=lambda decomposition: decomposition.largest_bag)
    rule = MinDegree(graph) if method == "min-degree" else MinFill(graph)
    return eliminate(rule, supervisor, give_up_above)


def decompose_for_dp(
    instance: InstanceData,
    method: Value,
    costs: CostModel,
    supervisor: Supervisor,
    give_up_above: int = GIVE_UP_ABOVE,
) -> TreeDecomposition:
    """Return a decomposition that the problem's engine takes, or raise `LimitError`."""
    try:
        decomposition = decompose(instance, method, costs, supervisor, give_up_above)
    except TooWide:
        raise too_wide(f"more than {give_up_above}", costs) from None
    if decomposition.largest_bag > costs.largest_bag:
        raise too_wide(decomposition.largest_bag, costs)
    return decomposition


def too_wide(largest_bag: int | str, costs: CostModel) -> LimitError:
    """Make the error for a decomposition that the problem's engine does not take."""
    return LimitError(
        f"the largest bag has {largest_bag} vertices, "
        f"and the bag DP takes at most {costs.largest_bag}"
    )


def _validated(
    instance: InstanceData, decomposition: TreeDecomposition, source: str
) -> TreeDecomposition:
    """Return a decomposition that came from outside, unless it breaks one of the axioms."""
    fault = decomposition_fault(instance.graph, decomposition)
    if fault:
        raise InputError(f"{source} is not valid: {fault}")
    return decomposition
