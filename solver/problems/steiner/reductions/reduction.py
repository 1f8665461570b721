"""A reduction is a reduced graph with the way back to the original. This does not import numba."""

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

_CARRIED_BAG_SLACK = 8  # a carried bag may be twice as large as the largest given, and this more


@dataclass(frozen=True, eq=False)
class SteinerReduction:
    """The original's optimum is `fixed` plus the optimum of the smaller `graph`."""

    graph: Graph
    fixed: int  # the weight of the edges that are known to be in the answer
    vertices: NDArray[np.int64]  # for each of the graph's vertices, its number in the original
    edges: NDArray[np.int64]  # for each of the graph's edges, its number in the history
    history: History
    is_solved: bool  # nothing is left for an engine to do
    best: BestTree | None  # a tree of the original, if the reductions came to look for one
    hint: NDArray[np.bool_]  # for each of the graph's vertices, whether that tree passes through

    def lift(self, edges: Iterable[int]) -> list[int]:
        """Turn the edges of a tree of the graph into those of a tree of the original."""
        in_history = self.edges[list(edges)]
        return originals(self.history.edges, in_history).tolist()

    def lifted(self, outcome: Outcome) -> Outcome:
        """Turn what an engine found on the graph into an outcome for the original."""
        return replace(
            outcome,
            units=outcome.units + self.fixed,
            edges=self.lift(outcome.edges),
            remaining=outcome.remaining or self.graph.size(),
        )

    def carry(self, given: TreeDecomposition, supervisor: Supervisor) -> TreeDecomposition | None:
        """Make a decomposition of the original fit the graph, or return None if it gets far wider.

        The graph's vertices are eliminated in the order in which the given tree forgets them. One
        that has taken the place of others waits for the last of them. So deleting and contracting
        never widen the decomposition, though bypasses may.
        """
        turns = np.zeros(len(self.history.fates), np.int64)
        bags_from_leaves_up = reversed(given.rooted(0).order)
        for turn, bag in enumerate(bags_from_leaves_up):
            turns[list(given.bags[bag])] = turn  # A vertex is forgotten after its last bag.
        final_heirs = self.history.holders("heir", NEVER - 1)
        np.maximum.at(turns, final_heirs, turns.copy())

        order = InOrder(self.graph, turns[self.vertices].tolist())
        largest_bag = 2 * given.largest_bag + _CARRIED_BAG_SLACK
        try:
            return eliminate(order, supervisor, largest_bag)
        except TooWide:
            return None


def reduction_of(
    original: Graph,
    history: History,
    is_terminal: NDArray[np.bool_],
    is_solved: bool,
    best: BestTree | None,
) -> SteinerReduction:
    """Build the graph that a history leaves of the original.

    `is_terminal` says of each original vertex whether it is a terminal at the end.
    """
    last_step = len(history.steps)
    vertices = np.flatnonzero(history.fates["died"] == NEVER)
    edges, original_ends = history.edges_after(last_step)
    graph = Graph(
        tuple(original.names[vertex] for vertex in vertices.tolist()),
        np.searchsorted(vertices, original_ends).astype(np.int32),
        replace(original.weights, units=history.edges["units"][edges]),
        is_terminal[vertices],
    )
    fixed = int(history.edges["units"][history.edges["is_fixed"]].sum())

    best_edges = best.edges if best else []
    holders = history.holders("into", last_step)
    hint = np.isin(vertices, holders[original.ends[best_edges]])
    return SteinerReduction(graph, fixed, vertices, edges, history, is_solved, best, hint)
