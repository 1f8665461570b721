"""What the figures of a run say about where its time went, in a few sentences."""

from typing import Any, NamedTuple

import numpy as np

from explorer.messages.solving import Plan, Result
from explorer.model.narration import title_of
from explorer.model.session import Session
from explorer.problems.advisers import adviser_for
from explorer.text.wording import count, figure, short
from solver.decomposition.nice import Kind, NiceDecomposition

_MOST_OF_IT = 0.8
_WASTEFUL = 4  # a join with more pairs than this for each of its rows


class _Cost(NamedTuple):
    """These words say that one join, or several, have a share of some cost."""

    one_does: str
    several_do: str
    noun: str
    when_none: str


_NONE_HAS_RUN = "No join has run."
_PREDICTED = _Cost(
    "is predicted to merge", "are predicted to merge", "pairs", "No pairs are predicted."
)
_TIME = _Cost("takes", "take", "time", _NONE_HAS_RUN)
_TIME_SO_FAR = _Cost("took", "took", "time so far", _NONE_HAS_RUN)


def diagnosis(session: Session, node: int) -> str:
    """Describe the run as a whole, and then the node, if it is a join."""
    plan = session.plan
    if plan is None:
        return ""
    measured = session.measured
    text = _about_the_run(plan, measured)
    if session.result is not None and session.result.is_without_tables:
        text = f"The answer was found without these tables, so no join here has run. {text}"

    is_where_it_ended = measured is not None and measured.done == node
    if plan.nice.kind[node] == Kind.JOIN and not is_where_it_ended:
        text += f" {_about_the_join(plan, measured, node)}"
    return text


def _about_the_run(plan: Plan, result: Result | None) -> str:
    is_join = plan.nice.kind == Kind.JOIN
    if result is None:
        return _spread(plan.joincosts, is_join, _PREDICTED)
    if result.is_complete:
        return _spread(result.figures.nanoseconds, is_join, _TIME)
    title = title_of(plan.document, plan.nice, result.done)
    contents = adviser_for(plan.driver).contents_of(plan, result.done)
    ending = f"The run ended in step {result.done + 1:,} ({title}), which has {contents}."
    return f"{ending} {_spread(result.figures.nanoseconds, is_join, _TIME_SO_FAR)}"


def _spread(costs: Any, is_join: Any, words: _Cost) -> str:
    """Say how few joins have most of the cost, or that the cost is not in the joins."""
    total = float(costs.sum())
    dearest_first = np.sort(costs[is_join])[::-1]
    if not len(dearest_first):
        return "There are no joins under this root."
    if not total:
        return words.when_none
    in_joins = dearest_first.sum()
    if in_joins < total / 2:
        return (
            f"The joins {words.several_do} only {in_joins / total:.0%} of the {words.noun}; "
            "the rest goes to the other steps, which smaller bags would help."
        )
    few = int(np.searchsorted(np.cumsum(dearest_first), _MOST_OF_IT * in_joins)) + 1
    verb = words.one_does if few == 1 else words.several_do
    share = dearest_first[:few].sum() / total
    all_joins = count(len(dearest_first), "join")
    return f"{figure(few)} of {all_joins} {verb} {share:.0%} of the {words.noun}."


def _about_the_join(plan: Plan, result: Result | None, node: int) -> str:
    adviser = adviser_for(plan.driver)
    text = f"This one has {adviser.contents_of(plan, node)}"
    most_rows = adviser.most_rows(plan, node)
    if most_rows is not None:
        text += f", so up to {short(most_rows)} rows"

    idle = _idle_vertices(plan.nice, node)
    if idle and not plan.options["children-intersection"]:
        return f"{text}; children intersection would leave out {len(idle)} that neither side needs."
    if result is not None and node < result.done:
        figures = result.figures[node]
        pairs_per_row = figures.pairs / max(figures.rows, 1)
        if pairs_per_row > _WASTEFUL:
            return f"{text}; only 1 in {figure(round(pairs_per_row))} merged pairs becomes a row."
    return f"{text}."


def _idle_vertices(nice: NiceDecomposition, join: int) -> set[int]:
    """Return the vertices that both sides of a join introduce only just below it."""
    idle = set(nice.vertices(join))
    for child in nice.children(join):
        introduced = set()
        node = child
        while nice.kind[node] in (Kind.INTRODUCE, Kind.EDGE):
            if nice.kind[node] == Kind.INTRODUCE:
                introduced.add(int(nice.subject[node]))
            node -= 1  # a node's only child comes just before it
        idle &= introduced
    return idle
