"""A reduced graph, and the way back from it."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.elimination import InOrder, TooWide, eliminate
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import TreeDecomposition
from solver.problems.steiner.network.history import NEVER, History, originals
from solver.problems.steiner.trees import BestTree, Outcome
from solver.runtime.supervisor import Supervisor


@dataclass(frozen=True, eq=False)
class SteinerReduction:
    """The original's optimum is `fixed` plus that of `graph`."""

    graph: Graph
    fixed: int
    vertices: NDArray[np.int64]  # of the original, for each of the graph's
    edges: NDArray[np.int64]  # of the history, for each of the graph's
    history: History
    is_solved: bool  # nothing is left for an engine to do
    best: BestTree | None  # of the original, if the reductions came to look for one
    hint: NDArray[np.bool_]  # for each of the graph's vertices, whether that tree passes through

    def lift(self, edges: Iterable[int]) -> list[int]:
        """The original edges for a tree of the graph."""
        return originals(self.history.edges, self.edges[list(edges)]).tolist()

    def lifted(self, outcome: Outcome) -> Outcome:
        """What an engine found on the graph, as an outcome for the original."""
        units, remaining = outcome.units + self.fixed, outcome.remaining or self.graph.size()
        return replace(outcome, units=units, edges=self.lift(outcome.edges), remaining=remaining)

    def carry(self, given: TreeDecomposition, supervisor: Supervisor) -> TreeDecomposition | None:
        """A decomposition of the original, made to fit the graph; None if it becomes far wider.

        Its vertices are eliminated in the order that the tree forgets them, each at the turn of
        the last vertex that it took in. So deleting and contracting never widen it.
        """
        turns = np.zeros(len(self.history.fates), np.int64)
        order = given.rooted(0).order
        for turn, bag in enumerate(reversed(order)):
            turns[list(given.bags[bag])] = turn
        np.maximum.at(turns, self.history.holders("heir", NEVER - 1), turns.copy())
        try:
            return eliminate(
                InOrder(self.graph, turns[self.vertices].tolist()),
                supervisor,
                2 * given.largest_bag + 8,
            )
        except TooWide:
            return None


def reduction_of(
    original: Graph,
    history: History,
    is_terminal: NDArray[np.bool_],
    is_solved: bool,
    best: BestTree | None,
) -> SteinerReduction:
    vertices = np.flatnonzero(history.fates["died"] == NEVER)
    edges, ends = history.edges_after(len(history.steps))
    graph = Graph(
        tuple(original.names[vertex] for vertex in vertices.tolist()),
        np.searchsorted(vertices, ends).astype(np.int32),
        replace(original.weights, units=history.edges["units"][edges]),
        is_terminal[vertices],
    )
    fixed = int(history.edges["units"][history.edges["is_fixed"]].sum())
    holders = history.holders("into", len(history.steps))
    hint = np.isin(vertices, holders[original.ends[best.edges if best else []]])
    return SteinerReduction(graph, fixed, vertices, edges, history, is_solved, best, hint)
