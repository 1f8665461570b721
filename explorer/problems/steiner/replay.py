"""The reductions step by step: the graph after each, and its reason in a sentence."""

from dataclasses import replace

import numpy as np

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


def name_of(test: int) -> str:
    return Test(test).name.replace("_", " ").capitalize()


def reason(whole: Document, history: History, index: int) -> str:
    test, u, v, *numbers = history.steps[index].item()
    value, limit = (format_number(whole.graph.weights.number(n // history.factor)) for n in numbers)
    text = _REASONS[Test(test)]
    if test in (Test.LOW_DEGREE, Test.VERTEX_EXPANSION, Test.FULL_EXPANSION) and v >= 0:
        text = "The new bypass {u}–{v} is of no use to an optimal tree, so it goes."
    return f"{name_of(test)}. " + text.format(
        u=whole.name_of(u), v=whole.name_of(v), value=value, limit=limit
    )


def removed_by_test(history: History) -> dict[str, int]:
    """The edges that each test took away, less those that it added."""
    count, edges = len(history.steps), history.edges
    died, born = (
        np.bincount(np.minimum(edges[f], count + 1), minlength=count + 2)[1:-1]
        for f in ("died", "born")
    )
    totals = np.bincount(history.steps["test"], died - born, len(Test))
    return {name_of(test): int(totals[test]) for test in np.unique(history.steps["test"]).tolist()}


def overlay_after(whole: Document, history: History, done: int) -> Overlay:
    """With what the next step is about ringed."""
    vertices, (edges, ends) = (
        np.flatnonzero(history.fates["died"] > done),
        history.edges_after(done),
    )
    records, holders = history.edges.copy(), history.holders("into", done)
    if done < len(history.steps):
        records["is_fixed"] = records["is_contracted"] & (records["died"] <= done)
    is_terminal = np.isin(vertices, holders[whole.graph.is_terminal])
    is_terminal |= np.isin(vertices, holders[holders != np.arange(len(holders))])
    graph = Graph(
        [whole.graph.names[vertex] for vertex in vertices.tolist()],
        np.searchsorted(vertices, ends).astype(np.int32),
        replace(whole.graph.weights, units=records["units"][edges]),
        is_terminal,
    )
    tested = [v for step in history.steps[done : done + 1] for v in (step["u"], step["v"])]
    document = Document(whole.source, InstanceData(graph), whole.positions[vertices])
    ringed = np.flatnonzero(np.isin(vertices, tested)).tolist()
    return Overlay(document, ringed, ("tested next", ""), fixed=originals(records, []).tolist())
