"""The reductions step by step: the graph after each, and its reason in a sentence."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.model.overlay import Overlay
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import format_number
from solver.problems.steiner.network.history import History, Test, originals

_EXPANDS = "every way for a tree to go on from it has a cheaper alternative or passes the bound"
_REASONS = {
    Test.DEAD_END: "{u} is no terminal and leads nowhere, so it goes.",
    Test.DEGREE_TWO: "{u} only passes a path on, so its two edges become one of weight {value}.",
    Test.LEAF_TERMINAL: "The terminal {u} has one edge, to {v}, so that is in the tree.",
    Test.NEAREST_VERTEX: "Over {v}, {u} reaches another terminal for {value}. Any other edge of "
    "{u} costs {limit} or more, so {u}–{v} is in the tree.",
    Test.SHORT_LINK: "{u}–{v} links two terminals for {value}. Any other way out of the first "
    "one's region costs {limit} or more, so it is in the tree.",
    Test.STEINER_DISTANCE: "{u}–{v} weighs {limit}, but another path needs at most {value} "
    "between terminals, so it goes.",
    Test.LOW_DEGREE: "No tree needs three edges at {u}, so it is replaced by bypasses.",
    Test.VORONOI_BOUND: "By the terminals' regions, a tree with {u}–{v} weighs {value} or more. "
    "That does not beat the best known, so it goes.",
    Test.DUAL_ASCENT: "By the reduced costs, a tree with {u}–{v} weighs {value} or more. That does "
    "not beat the best known, so it goes.",
    Test.PATH_EXPANSION: f"{{u}}–{{v}} goes: {_EXPANDS}.",
    Test.VERTEX_EXPANSION: f"{{u}} is replaced by bypasses: with three edges, {_EXPANDS}.",
    Test.BOUNDS_MEET: "The bounds meet at {value}, so the best tree known is optimal.",
}
_REASONS[Test.FULL_EXPANSION] = _REASONS[Test.VERTEX_EXPANSION]
_REASONS[Test.EDGE_EXPANSION] = _REASONS[Test.PATH_EXPANSION]
_MAKING_BYPASSES = (Test.LOW_DEGREE, Test.VERTEX_EXPANSION, Test.FULL_EXPANSION)


def name_of(test: int) -> str:
    return Test(test).name.replace("_", " ").capitalize()


def reason(whole: Document, history: History, index: int) -> str:
    """Say what one step of the reductions does, and why that keeps the optimum."""
    test, u, v, value, limit = history.steps[index].item()

    def weight(scaled_units: int) -> str:
        return format_number(whole.graph.weights.number(scaled_units // history.factor))

    template = _REASONS[Test(test)]
    if test in _MAKING_BYPASSES and v >= 0:
        template = "The new bypass {u}–{v} is of no use to an optimal tree, so it goes."
    text = template.format(
        u=whole.name_of(u), v=whole.name_of(v), value=weight(value), limit=weight(limit)
    )
    return f"{name_of(test)}. {text}"


def removed_by_test(history: History) -> dict[str, int]:
    """Count the edges that each test took away, less those that it added."""
    step_count = len(history.steps)

    def edges_by_step(event: str) -> NDArray[np.int64]:
        """Steps count from 1. An edge may be born before the first, and outlive the last."""
        steps = np.minimum(history.edges[event], step_count + 1)
        return np.bincount(steps, minlength=step_count + 2)[1:-1]

    tests = history.steps["test"]
    totals = np.bincount(tests, edges_by_step("died") - edges_by_step("born"), len(Test))
    return {name_of(test): int(totals[test]) for test in np.unique(tests).tolist()}


def overlay_after(whole: Document, history: History, done: int) -> Overlay:
    """Draw the graph after so many steps, and ring the vertices that the next step is about."""
    vertices = np.flatnonzero(history.fates["died"] > done)
    graph = _graph_after(whole.graph, history, done, vertices)
    document = Document(whole.source, InstanceData(graph), whole.positions[vertices])
    records = history.edges.copy()
    tested = []
    if done < len(history.steps):
        records["is_fixed"] = records["is_contracted"] & (records["died"] <= done)
        tested = [history.steps[done]["u"], history.steps[done]["v"]]
    ringed = np.flatnonzero(np.isin(vertices, tested)).tolist()
    return Overlay(document, ringed, ("tested next", ""), fixed=originals(records, []).tolist())


def _graph_after(whole: Graph, history: History, done: int, vertices: NDArray[np.int64]) -> Graph:
    """A vertex that has taken in another by a contraction is a terminal from then on."""
    edges, ends = history.edges_after(done)
    holders = history.holders("into", done)
    is_taken_in = holders != np.arange(len(holders))
    return Graph(
        [whole.names[vertex] for vertex in vertices.tolist()],
        np.searchsorted(vertices, ends).astype(np.int32),
        replace(whole.weights, units=history.edges["units"][edges]),
        np.isin(vertices, holders[whole.is_terminal | is_taken_in]),
    )
