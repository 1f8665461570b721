"""What the window is told of a run of the terminal DP."""

from typing import TYPE_CHECKING, NamedTuple

from explorer.messages.solving import Result
from solver.problems.steiner.terminaldp.view import SubsetView

if TYPE_CHECKING:  # the window's process does not load numba
    from solver.problems.steiner.terminaldp.search import Search


class SubsetCounts(NamedTuple):
    """These are the subsets and the states that survived, for each size of subset from 1 up."""

    subsets: list[int]
    states: list[int]


def counts_of(search: "Search") -> SubsetCounts:
    return SubsetCounts([len(level) for level in search.levels[1:]], list(search.states[1:]))


def counts_in(result: Result | None) -> SubsetCounts | None:
    """Return the counts, if the terminal DP found this result on the graph that is shown."""
    if result is not None and isinstance(result.summary, SubsetCounts):
        return result.summary
    return None


def view_of(search: "Search", number: int) -> SubsetView:
    """Return one subset's states. This runs in the worker, which has the search."""
    return search.view(number)
