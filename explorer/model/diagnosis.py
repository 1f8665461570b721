"""What the figures of a run say about where its time went, in a few sentences."""

from typing import Any

import numpy as np

from explorer.messages.solving import Plan
from explorer.model.narration import title_of
from explorer.model.session import Session
from explorer.text.wording import count, figure, short
from solver.decomposition.nice import Kind
from solver.problems.steiner.costs.size_bounds import node_terminals

_MOST_OF_IT = 0.8


def diagnosis(session: Session, node: int) -> str:
    """First the run as a whole, and then the node, if it is a join."""
    plan, result = session.plan, session.result
    if plan is None:
        return ""
    is_join = plan.nice.kind == Kind.JOIN
    if result is None:
        text = _spread(plan.joincosts, is_join, "are predicted to merge", "pairs")
    elif result.solution is None:
        stuck = min(result.done, len(is_join) - 1)
        text = (
            f"The run ended in step {stuck + 1:,} "
            f"({title_of(plan.document, plan.nice, stuck)}), "
            f"which has {_contents(plan, stuck)}. "
        ) + _spread(result.figures.nanoseconds, is_join, "took", "time so far")
    else:
        text = _spread(result.figures.nanoseconds, is_join, "take", "time")
    if is_join[node] and not (result and result.done == node):
        figures = result.figures[node] if result is not None and node < result.done else None
        text += f" This one has {_contents(plan, node)}{_cause(plan, node, figures)}."
    return text


def _spread(costs: Any, is_join: Any, verb: str, what: str) -> str:
    total, joins = float(costs.sum()), np.sort(costs[is_join])[::-1]
    if not len(joins) or not total:
        return "There are no joins under this root." if not len(joins) else "No join has run."
    if joins.sum() < total / 2:
        return (
            f"The joins {verb} only {joins.sum() / total:.0%} of the {what}; the rest goes to edge "
            "and forget steps on large tables, which smaller bags would help."
        )
    few = int(np.searchsorted(np.cumsum(joins), _MOST_OF_IT * joins.sum())) + 1
    if few == 1 and verb in ("take", "are predicted to merge"):
        verb = "takes" if verb == "take" else "is predicted to merge"
    share = joins[:few].sum() / total
    return f"{figure(few)} of {count(len(joins), 'join')} {verb} {share:.0%} of the {what}."


def _contents(plan: Plan, node: int) -> str:
    terminals = int(node_terminals(plan.document.graph, plan.nice)[node])
    vertices = count(int(plan.nice.size[node]), "vertex", "vertices")
    return f"{vertices} and {count(terminals, 'terminal') if terminals else 'no terminal'}"


def _cause(plan: Plan, node: int, figures: Any) -> str:
    nice = plan.nice
    rows = plan.driver.cost_model(plan.document.graph).node_bounds(nice).rows[node]
    text = f", so up to {short(rows)} rows"
    idle = set(nice.vertices(node))
    for child in nice.children(node):
        fresh = set()
        while nice.kind[child] in (Kind.INTRODUCE, Kind.EDGE):
            fresh |= {int(nice.subject[child])} if nice.kind[child] == Kind.INTRODUCE else set()
            child -= 1
        idle &= fresh
    if idle and not plan.options["children-intersection"]:
        return f"{text}; children intersection would leave out {len(idle)} that neither side needs"
    if figures is not None and figures.pairs > 4 * max(figures.rows, 1):
        waste = round(figures.pairs / max(figures.rows, 1))
        return f"{text}; only 1 in {figure(waste)} merged pairs becomes a row"
    return text
