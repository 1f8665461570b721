"""What an engine finds, and the checks that every tree must pass before it is returned."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.dp.solution import Answer, Solution, edge_keys, labelled_edges
from solver.errors import InputError, NoTreeError
from solver.graph.components import Components
from solver.graph.instance import Graph
from solver.runtime.supervisor import Stopwatch

NAME = "steiner-tree"


@dataclass(frozen=True)
class Outcome:
    """This is what an engine found, on the graph that it was given."""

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


class BestTree(NamedTuple):
    """These edges connect the terminals, perhaps with a cycle. No tree is below the bound."""

    edges: list[int]
    lower_bound: int  # in the graph's units


def disconnection(graph: Graph) -> NoTreeError | None:
    """Return an error that names two terminals, unless one component holds them all."""
    components = Components(graph.vertex_count, graph.ends.tolist())
    terminals = graph.terminals
    for terminal in terminals[1:]:
        if components.find(terminal) != components.find(terminals[0]):
            return NoTreeError(
                f"no Steiner tree exists: no path joins the terminals "
                f"{graph.names[terminals[0]]} and {graph.names[terminal]}"
            )
    return None


def checked(graph: Graph, outcome: Outcome, stopwatch: Stopwatch) -> Answer:
    """Check an outcome against the user's own graph, and give it the user's labels."""
    edges = sorted(outcome.edges)
    with stopwatch.timing("search"):
        require_precision(graph, outcome.units)
        if fault := tree_fault(graph, edges, outcome.units):
            raise AssertionError(f"the tree failed its check, which is a bug in Bagwise: {fault}")
    vertices = sorted({*graph.ends[edges].ravel().tolist(), *graph.terminals})
    solution = Solution(
        problem=NAME,
        status="optimal",
        value=graph.weights.number(outcome.units),
        lower_bound=graph.weights.number(outcome.units),
        vertices=[graph.names[vertex] for vertex in vertices],
        edges=labelled_edges(graph, edges),
        keys=edge_keys(graph, edges),
        assignment={},
        engine=outcome.engine,
        reason=outcome.reason or "the options name this engine",
        bags=outcome.bags,
        largest_bag=outcome.largest_bag,
        root=outcome.root,
        rows=outcome.rows,
        pairs=outcome.pairs,
        joincost=outcome.joincost,
        remaining=outcome.remaining or graph.size(),
        seconds=stopwatch.rounded(),
    )
    return Answer(solution, vertices, edges)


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
