"""A solution with the figures of its run."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solver.graph.instance import Graph
from solver.graph.weights import Number


@dataclass(frozen=True, kw_only=True)
class Solution:
    """This is what `solve` returns. The fields are the keys of `bagwise solve --json`."""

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
    problem: str
    vertices: list[Any] = field(repr=False)
    assignment: dict[Any, Any] = field(repr=False)


class Answer(NamedTuple):
    """A solution gives the user's labels. Its answer also has the numbers behind them."""

    solution: Solution
    vertices: Sequence[int]
    edges: Sequence[int]


def labelled_edges(graph: Graph, edges: Sequence[int]) -> list[tuple[Any, Any]]:
    """Return the labels of each edge's ends."""
    return [(graph.names[u], graph.names[v]) for u, v in graph.ends[list(edges)].tolist()]


def edge_keys(graph: Graph, edges: Sequence[int]) -> list[Any] | None:
    """Return each edge's key, if the graph is a multigraph."""
    return None if graph.keys is None else [graph.keys[edge] for edge in edges]
