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
from solver.decomposition.elimination import MinDegree, MinFill, Rule, TooWide, eliminate
from solver.decomposition.shape import unrooted
from solver.graph.axioms import decomposition_fault
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.runtime.supervisor import Supervisor

_log = logging.getLogger("solver")

_SHARE = 0.3  # of the predicted solve that may go into looking for a better decomposition
_MOST_SECONDS = 6.0
_SECONDS_IF_OUT_OF_REACH = 0.5
_WITHIN_REACH = 8  # more heuristics bring a bag down by no more vertices than this
_PATIENCE = 24  # after so many candidates without a real gain, the search ends
_REAL_GAIN = 0.95  # a candidate must be predicted to take at most this share of the best's time
_MOST_EXTRA_WIDTH = 2  # a candidate that is wider than the best by more is not worth predicting
_FILLS_PER_PORTFOLIO = 7

# These prices are in seconds for each vertex of the graph.
_MIN_DEGREE_PRICE = 7e-6
_MIN_FILL_PRICE = 15e-6
_GOATD_MIN_FILL_PRICE = 3e-6
_PORTFOLIO_PRICE = 250e-6
_PREDICTING_PRICE = 12e-6


class _Candidate(NamedTuple):
    price: float
    find: Callable[[], TreeDecomposition]


def cheapest(
    instance: InstanceData, costs: CostModel, supervisor: Supervisor, give_up_above: int | None
) -> TreeDecomposition:
    """Try heuristics for as long as that pays, and return the decomposition that costs least."""
    search = _Search(instance.graph, costs, supervisor)
    for candidate in _candidates(instance, supervisor, give_up_above):
        if not search.goes_on_after(candidate):
            break
    best = search.best
    assert best is not None
    if best is not instance.decomposition:
        fault = decomposition_fault(instance.graph, best)
        if fault:
            raise AssertionError(f"a heuristic's decomposition is not valid: {fault}")
    return best


class _Search:
    """It keeps the best decomposition so far, and an account of the effort that went into it."""

    def __init__(self, graph: Graph, costs: CostModel, supervisor: Supervisor) -> None:
        self._graph = graph
        self._costs = costs
        self._supervisor = supervisor
        self.best: TreeDecomposition | None = None
        self._best_seconds = math.inf  # that a solve on the best is predicted to take
        self._spent = 0.0
        self._candidates_since_gain = 0

    def goes_on_after(self, candidate: _Candidate) -> bool:
        """Try a candidate if there is the time for it, and say whether to look at further ones."""
        if self._candidates_since_gain > _PATIENCE or self._spent > self._budget():
            return False
        self._candidates_since_gain += 1
        price = (candidate.price + _PREDICTING_PRICE) * self._graph.vertex_count
        if self._spent + price > self._budget():
            return True  # a cheaper candidate may follow
        try:
            found = candidate.find()
        except TooWide:
            if self.best is None:
                raise
            return False
        self._spent += price

        if self._is_worth_predicting(found):
            self._compare(found)
            return True
        if self.best is None or self._most_seconds(found) < self._best_seconds:
            self.best = found
        return False

    def _budget(self) -> float:
        """Return the seconds that the search may take. The first candidate is always tried."""
        if self.best is None:
            return math.inf
        is_within_reach = self.best.largest_bag <= self._costs.largest_bag + _WITHIN_REACH
        most = _MOST_SECONDS if is_within_reach else _SECONDS_IF_OUT_OF_REACH
        return min(_SHARE * self._best_seconds, most)

    def _is_worth_predicting(self, found: TreeDecomposition) -> bool:
        """It is not if the solve is sure to be quick, or if the prediction itself would be slow."""
        is_first_that_fits = (
            found.largest_bag <= self._costs.largest_bag and self._best_seconds == math.inf
        )
        if is_first_that_fits and self._costs.seconds_to_predict(found) > _MOST_SECONDS / 3:
            return False
        return _SHARE * self._most_seconds(found) >= self._spent

    def _most_seconds(self, decomposition: TreeDecomposition) -> float:
        """Return a bound on the solve's time that is quick to get."""
        return float(self._costs.seconds_for(*self._costs.bag_bounds(decomposition)).sum())

    def _compare(self, found: TreeDecomposition) -> None:
        """Keep a decomposition if it is cheaper than the best, or as dear and narrower."""
        seconds = self._predicted_seconds(found)
        best = self.best
        if best is None or (seconds, found.largest_bag) < (self._best_seconds, best.largest_bag):
            if seconds <= _REAL_GAIN * self._best_seconds:
                self._candidates_since_gain = 0
            self.best = found
            self._best_seconds = seconds

    def _predicted_seconds(self, found: TreeDecomposition) -> float:
        """Predict a solve from the best root. A decomposition that is too wide takes for ever."""
        costs = self._costs
        largest_bag = costs.largest_bag
        if self.best is not None:
            largest_bag = min(largest_bag, self.best.largest_bag + _MOST_EXTRA_WIDTH)
        if found.largest_bag > largest_bag:
            return math.inf
        self._spent += costs.seconds_to_predict(found)
        tree = unrooted(self._graph, found, costs.judged_under, costs, self._supervisor)
        return tree.joincosts.least_seconds


def _candidates(
    instance: InstanceData, supervisor: Supervisor, give_up_above: int | None
) -> Iterator[_Candidate]:
    """Yield ways to get a decomposition, the cheap ones first. With goatd there is no last one."""
    graph = instance.graph
    given = instance.decomposition
    if given is not None:
        fault = decomposition_fault(graph, given)
        if fault:
            _log.warning("the given decomposition is not used: %s", fault)
        else:
            yield _Candidate(0, lambda: given)

    def by_elimination(rule: Callable[[Graph], Rule]) -> TreeDecomposition:
        return eliminate(rule(graph), supervisor, give_up_above)

    yield _Candidate(_MIN_DEGREE_PRICE, partial(by_elimination, MinDegree))
    if not portfolio.has_goatd():
        yield _Candidate(_MIN_FILL_PRICE, partial(by_elimination, MinFill))
        return
    goatd = portfolio.Goatd(graph.vertex_count, graph.ends)
    for seed in itertools.count():
        supervisor.check()
        yield _Candidate(_GOATD_MIN_FILL_PRICE, partial(goatd.min_fill, seed))
        portfolio_seed, place_in_round = divmod(seed, _FILLS_PER_PORTFOLIO)
        if place_in_round == 2:  # a few cheap tries come before the first dear one
            yield _Candidate(_PORTFOLIO_PRICE, partial(goatd.portfolio, portfolio_seed))
