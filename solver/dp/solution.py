"""An optimal tree with the figures of its run, and the check that every tree must pass."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from solver.errors import InputError, NoTreeError
from solver.graph.components import Components
from solver.graph.instance import Graph
from solver.graph.weights import Number


@dataclass(frozen=True, kw_only=True)
class Solution:
    """What `solve` returns. The fields are the keys of `bagwise solve --json`."""

    status: str
    value: Number
    lower_bound: Number
    edges: list[tuple[Any, Any]] = field(repr=False)
    keys: list[Any] | None = field(repr=False)
    engine: str
    reason: str
    bags: int
    largest_bag: int
    root: int
    rows: int
    pairs: int
    joincost: int
    remaining: dict[str, int]
    seconds: dict[str, float]
    _edge_numbers: Sequence[int] = field(repr=False)


@dataclass(frozen=True)
class Outcome:
    """What an engine found, on the graph that it was given."""

    units: int
    edges: list[int]
    engine: str
    reason: str = ""
    rows: int = 0
    pairs: int = 0
    bags: int = 0
    largest_bag: int = 0
    root: int = 0
    joincost: int = 0
    remaining: dict[str, int] | None = None


def size_of(graph: Graph) -> dict[str, int]:
    return {
        "vertices": graph.vertex_count,
        "edges": graph.edge_count,
        "terminals": len(graph.terminals),
    }


def require_connected_terminals(graph: Graph) -> None:
    """Raise `NoTreeError`, naming two terminals, unless one component holds them all."""
    components = Components(graph.vertex_count, graph.ends.tolist())
    terminals = graph.terminals
    for terminal in terminals[1:]:
        if components.find(terminal) != components.find(terminals[0]):
            raise NoTreeError(
                f"no Steiner tree exists: no path joins the terminals "
                f"{graph.names[terminals[0]]} and {graph.names[terminal]}"
            )


def require_precision(graph: Graph, units: int) -> None:
    """Refuse an optimum that the rounding of floats may have put out by more than a billionth."""
    weights = graph.weights
    if weights.is_rounded and 0 < units < _most_rounded_edges(graph, units) * 10**9:
        u, v = (graph.names[end] for end in graph.ends[weights.units.argmax()])
        raise InputError(
            f"edge {u!r}-{v!r} weighs {weights.number(weights.units.max())}, which leaves too few "
            "digits for the much lighter tree; remove such edges or make them lighter"
        )


def _most_rounded_edges(graph: Graph, units: int) -> int:
    """How many rounded edges a tree can have, if it may truly be as light as one of `units`.

    Each of them is less than one unit out. A free edge is never rounded.
    """
    rounded = graph.weights.units[graph.weights.units > 0]
    lightest_totals = np.cumsum(np.sort(rounded) - 1)
    count = np.searchsorted(lightest_totals, units + graph.vertex_count, side="right")
    return min(int(count), graph.vertex_count)


def tree_fault(graph: Graph, edges: list[int], units: int) -> str | None:
    """Why `edges` is not one tree over all terminals that weighs `units`, or None if it is."""
    ends = graph.ends[edges].tolist()
    components = Components(graph.vertex_count)
    if not all(components.connect(u, v) for u, v in ends):
        return "the edges contain a cycle"
    touched = {vertex for pair in ends for vertex in pair}.union(graph.terminals)
    if len({components.find(vertex) for vertex in touched}) > 1:
        return "the edges and terminals are not connected"
    total = int(graph.weights.units[edges].sum())
    return None if total == units else f"the edges weigh {total}, not {units}"
