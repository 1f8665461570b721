"""Chooses among decompositions by predicted cost, with effort in proportion to the solve.

Width is a poor guide: two decompositions of one width can differ fivefold in time. Effort is
reckoned from sizes, never read off a clock, so the choice is the same in every run.
"""

import itertools
import logging
import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from solver.decomposition import portfolio
from solver.decomposition.cost_model import CostModel
from solver.decomposition.elimination import MinDegree, MinFill, TooWide, eliminate
from solver.decomposition.shape import unrooted
from solver.decomposition.validate import decomposition_fault
from solver.graph.instance import InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.runtime.supervisor import Supervisor

_log = logging.getLogger("solver")

_SHARE = 0.3  # of the predicted solve that may go into looking for a better one
_MOST_SECONDS = 6.0
_PATIENCE = 24  # candidates without a gain of 5%
_WITHIN_REACH = 8  # more heuristics bring a bag down by no more vertices than this
_FILLS_PER_PORTFOLIO = 7
# In seconds, for each vertex.
_MIN_DEGREE, _MIN_FILL, _GOATD_FILL, _PORTFOLIO, _PREDICTING = 7e-6, 15e-6, 3e-6, 250e-6, 12e-6


class _Candidate(NamedTuple):
    price: float  # for each vertex
    find: Callable[[], TreeDecomposition]


def cheapest(
    instance: InstanceData, costs: CostModel, supervisor: Supervisor, give_up_above: int | None
) -> TreeDecomposition:
    graph = instance.graph
    best, least, spent, since_gain = None, math.inf, 0.0, 0
    for price, find in _candidates(instance, supervisor, give_up_above):
        cost = (price + _PREDICTING) * graph.vertex_count
        if best is not None and (since_gain > _PATIENCE or spent > _budget(costs, best, least)):
            break
        if best is not None and spent + cost > _budget(costs, best, least):
            since_gain += 1
            continue
        try:
            found = find()
        except TooWide:
            if best is None:
                raise
            break
        spent, since_gain, seconds = spent + cost, since_gain + 1, math.inf
        is_narrow = found.largest_bag <= costs.largest_bag
        is_too_large = (
            is_narrow and least == math.inf and costs.seconds_to_predict(found) > _MOST_SECONDS / 3
        )
        if is_too_large or _SHARE * _most_seconds(costs, found) < spent:  # predicting does not pay
            best = found if _most_seconds(costs, found) < least or best is None else best
            break
        if found.largest_bag <= min(
            costs.largest_bag, best.largest_bag + 2 if best else costs.largest_bag
        ):
            spent += costs.seconds_to_predict(found)
            seconds = unrooted(
                graph, found, costs.judged_under, costs, supervisor
            ).joincosts.least_seconds
        if best is None or (seconds, found.largest_bag) < (least, best.largest_bag):
            since_gain *= seconds > 0.95 * least
            best, least = found, seconds
    assert best is not None
    if best is not instance.decomposition and (fault := decomposition_fault(graph, best)):
        raise AssertionError(f"a heuristic's decomposition is not valid: {fault}")
    return best


def _most_seconds(costs: CostModel, decomposition: TreeDecomposition) -> float:
    """Return a bound that is quick to get, to tell a solve that is not even worth predicting."""
    return float(costs.seconds_for(*costs.bag_bounds(decomposition)).sum())


def _budget(costs: CostModel, best: TreeDecomposition, seconds: float) -> float:
    is_within_reach = best.largest_bag <= costs.largest_bag + _WITHIN_REACH
    return min(_SHARE * seconds, _MOST_SECONDS if is_within_reach else 0.5)


def _candidates(
    instance: InstanceData, supervisor: Supervisor, give_up_above: int | None
) -> Iterator[_Candidate]:
    graph, given = instance.graph, instance.decomposition
    if given is not None:
        if fault := decomposition_fault(graph, given):
            _log.warning("the given decomposition is not used: %s", fault)
        else:
            yield _Candidate(0, lambda: given)
    yield _Candidate(_MIN_DEGREE, lambda: eliminate(MinDegree(graph), supervisor, give_up_above))
    if not portfolio.has_goatd():
        yield _Candidate(_MIN_FILL, lambda: eliminate(MinFill(graph), supervisor, give_up_above))
        return
    goatd = portfolio.Goatd(graph)
    for seed in itertools.count():
        supervisor.check()
        yield _Candidate(_GOATD_FILL, partial(goatd.min_fill, seed))
        if seed % _FILLS_PER_PORTFOLIO == 2:
            yield _Candidate(_PORTFOLIO, partial(goatd.portfolio, seed // _FILLS_PER_PORTFOLIO))
