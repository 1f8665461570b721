"""What a step does to its vertices, in words."""

from typing import Any

from explorer.documents.document import Document
from explorer.messages.solving import Result
from explorer.text.wording import count, figure, listed
from solver.decomposition.nice import Kind, NiceDecomposition
from solver.graph.weights import format_number


def subject_of(document: Document, nice: NiceDecomposition, node: int) -> str:
    """The vertex or edge that a node is about, if any."""
    kind, subject = nice.kind[node], int(nice.subject[node])
    if kind == Kind.EDGE:
        return "–".join(map(document.name_of, sorted(document.graph.ends[subject].tolist())))
    return document.name_of(subject) if kind in (Kind.INTRODUCE, Kind.FORGET) else ""


def title_of(document: Document, nice: NiceDecomposition, node: int) -> str:
    return f"{Kind(nice.kind[node]).name.title()} {subject_of(document, nice, node)}".strip()


def roles_of(nice: NiceDecomposition, node: int) -> list[tuple[str, int]]:
    """The tables that a step shows, each with what it is to the step."""
    children = nice.children(node)
    names = ["Left child", "Right child"] if len(children) == 2 else ["Child"]
    return [*zip(names, children, strict=False), ("This step", node)]


def explain(document: Document, nice: NiceDecomposition, node: int, result: Result | None) -> str:
    figures = result.figures[node] if result is not None and node < result.done else None
    kind = nice.kind[node]
    if kind == Kind.LEAF:
        return "Nothing has been seen yet, so the only row is the empty forest, at cost 0."
    explainers = {
        Kind.INTRODUCE: _introduce,
        Kind.EDGE: _edge,
        Kind.FORGET: _forget,
        Kind.JOIN: _join,
    }
    if result is not None and result.options["representation"] == "connections":
        explainers |= {Kind.EDGE: _offer_link, Kind.FORGET: _buy_link, Kind.JOIN: _pool_links}
    text = explainers[kind](document, nice, node, figures)
    return text if figures is None else text + _dropped(figures)


def _is_closed(document: Document, nice: NiceDecomposition, node: int) -> bool:
    is_terminal = document.graph.is_terminal
    return bool(is_terminal[nice.below(node, Kind.FORGET)].sum() == is_terminal.sum())


def _introduce(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    name = subject_of(document, nice, node)
    if document.graph.is_terminal[nice.subject[node]]:
        return f"It is a terminal, so every row must use it: {name} arrives alone in its block."
    text = f"The tree may use {name} or not, so each row appears without it, and with it alone"
    if _is_closed(document, nice, node):
        return text + "; only the finished tree takes no more vertices."
    return text + " in a new block."


def _edge(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    graph, edge = document.graph, nice.subject[node]
    u, v = map(document.name_of, sorted(graph.ends[edge].tolist()))
    weight = format_number(graph.weights.number(graph.weights.units[edge]))
    return (
        f"A row that has {u} and {v} in different blocks may take this edge, "
        f"which merges the blocks and adds {weight} to its cost."
    )


def _forget(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    name = subject_of(document, nice, node)
    if node == len(nice) - 1:
        return "It was the last vertex, and the one row that is left is the optimum."
    text = f"It has no edges to come, so rows in which {name} is alone can never connect"
    if _is_closed(document, nice, node):
        text += ", unless its tree is the finished one"
    if figures is None:
        return text + "."
    gone = {0: "there are none", 1: "1 goes"}.get(
        figures.stranded, f"{figure(figures.stranded)} go"
    )
    return f"{text}: {gone}."


def _join(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    names = listed(map(document.name_of, nice.vertices(node)))
    if not names:
        return "The two sides share no vertex, so their costs are simply added."
    text = (
        f"Two rows that agree on which of {names} they use merge their blocks and add their costs"
    )
    if figures is None:
        return text + "."
    return f"{text}: {count(figures.pairs, 'pair')}, giving {count(figures.rows, 'row')}."


def _offer_link(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    return (
        "Each row that uses both ends gets this edge as a link that it could buy later, and keeps "
        "only a minimum spanning forest of its links."
    )


def _buy_link(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    name = subject_of(document, nice, node)
    text = f"Each row that uses {name} now buys its cheapest link there, or goes if it has none"
    return text + ("." if figures is None else f": {figure(figures.stranded)} had none.")


def _pool_links(document: Document, nice: NiceDecomposition, node: int, figures: Any) -> str:
    return _join(document, nice, node, figures).replace("merge their blocks", "pool their links")


# What follows the number of pairs or rows that each rule took out.
SKIPPED_BY = {
    "skipped_cycle": "by cycle detection",
    "skipped_last_join": "by last join",
    "skipped_last_bag": "by last bags",
    "skipped_bound": "by the join's bounds",
}
DROPPED_BY = {
    "duplicate": "as duplicates",
    "cyclic": "with a cycle",
    "last_bag": "by last bags",
    "constrained": "by a vertex constraint",
    "infeasible": "as infeasible",
    "refined": "as refinements",
    "dependent": "by table reduction",
}


def _dropped(figures: Any) -> str:
    text = ""
    for heading, reasons in (("Pairs skipped", SKIPPED_BY), ("Rows dropped", DROPPED_BY)):
        counts = [
            f"{figure(figures[name])} {why}" for name, why in reasons.items() if figures[name]
        ]
        text += f" {heading}: {', '.join(counts)}." if counts else ""
    return text
