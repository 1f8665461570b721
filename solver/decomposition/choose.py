"""From the `decomposition` option to a valid tree decomposition."""

import logging
from collections.abc import Callable, Iterator
from pathlib import Path

from solver.decomposition.elimination import MinDegree, MinFill, TooWide, eliminate
from solver.decomposition.joincost import predicted_work
from solver.decomposition.portfolio import goatd_portfolio, has_goatd
from solver.decomposition.tree import TreeDecomposition
from solver.decomposition.validate import decomposition_fault
from solver.errors import InputError
from solver.formats import read_decomposition
from solver.instance import Instance
from solver.limits import Watch
from solver.options import Value

_log = logging.getLogger("solver")

# What a further heuristic costs for each vertex, in the units of `predicted_work`.
_MIN_FILL_WORK = 5_000
_PORTFOLIO_WORK = 50_000


def decompose(
    instance: Instance, method: Value, watch: Watch, give_up_above: int | None = None
) -> TreeDecomposition:
    """Raises `TooWide` instead of finishing an elimination with a bag above `give_up_above`."""
    graph = instance._graph
    if isinstance(method, Path):
        return _validated(instance, read_decomposition(method), str(method))
    if method == "given":
        if instance._decomposition is None:
            raise InputError(f"{instance.name or 'the instance'} comes with no tree decomposition")
        return _validated(instance, instance._decomposition, "the given decomposition")
    if method == "auto":
        return _cheapest(instance, watch, give_up_above)
    if method == "portfolio":
        if has_goatd():
            return _validated(instance, goatd_portfolio(graph), "goatd's decomposition")
        _log.warning("goatd is not installed, so the portfolio is min-degree and min-fill")
        both = (eliminate(rule(graph), watch, give_up_above) for rule in (MinDegree, MinFill))
        return min(both, key=lambda decomposition: decomposition.largest_bag)
    rule = MinDegree(graph) if method == "min-degree" else MinFill(graph)
    return eliminate(rule, watch, give_up_above)


def _validated(
    instance: Instance, decomposition: TreeDecomposition, source: str
) -> TreeDecomposition:
    if fault := decomposition_fault(instance._graph, decomposition):
        raise InputError(f"{source} is not valid: {fault}")
    return decomposition


def _cheapest(instance: Instance, watch: Watch, give_up_above: int | None) -> TreeDecomposition:
    """Try dearer heuristics only while the solve is predicted to cost more than they do."""
    graph = instance._graph
    best: tuple[float, TreeDecomposition] | None = None
    for price, find in _candidates(instance, watch, give_up_above):
        if best is not None and best[0] < price * graph.vertex_count:
            break
        try:
            decomposition = find()
        except TooWide:
            if best is None:
                raise
            break
        work = predicted_work(graph, decomposition)
        if best is None or work < best[0]:
            best = work, decomposition
    assert best is not None
    return best[1]


def _candidates(
    instance: Instance, watch: Watch, give_up_above: int | None
) -> Iterator[tuple[int, Callable[[], TreeDecomposition]]]:
    graph, given = instance._graph, instance._decomposition
    if given is not None:
        if fault := decomposition_fault(graph, given):
            _log.warning("the given decomposition is not used: %s", fault)
        else:
            yield 0, lambda: given
    yield 0, lambda: eliminate(MinDegree(graph), watch, give_up_above)
    yield _MIN_FILL_WORK, lambda: eliminate(MinFill(graph), watch, give_up_above)
    if has_goatd():
        yield _PORTFOLIO_WORK, lambda: goatd_portfolio(graph)
