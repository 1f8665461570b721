"""The immutable values that pass between the window and the worker."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.layout.trees import TreeLayout
from solver.bagdp.figures import Records
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.shape import Shape
from solver.decomposition.tree import TreeDecomposition
from solver.instance import Graph, Instance
from solver.options import Options
from solver.solution import Solution
from solver.weights import Number

PAGE_ROWS = 64


@dataclass(frozen=True)
class Limits:
    seconds: float | None = None
    megabytes: float | None = None
    threads: int | None = None


@dataclass(frozen=True)
class Launch:
    """What the command line asks the window to start with."""

    source: str
    options: Options
    instance: Instance | None = None  # if already read, as standard input must be
    terminals: str | None = None
    limits: Limits = Limits()


@dataclass(frozen=True, eq=False)
class Document:
    source: str
    instance: Instance
    positions: NDArray[np.float64]

    @property
    def graph(self) -> Graph:
        return self.instance._graph

    def name_of(self, vertex: int) -> str:
        return str(self.graph.names[vertex])

    def vertex_named(self, name: str) -> int | None:
        return next((v for v, own in enumerate(self.graph.names) if str(own) == name), None)


@dataclass(frozen=True, eq=False)
class Plan:
    """Everything that is known before the DP runs."""

    options: Options
    original: TreeDecomposition  # before restructuring
    shape: Shape
    bag_layout: TreeLayout
    nice_layout: TreeLayout
    joincosts: NDArray[np.float64]  # for each node
    obstacle: Exception | None  # why the DP cannot run
    seconds: dict[str, float]

    @property
    def nice(self) -> NiceDecomposition:
        return self.shape.nice


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run, or one that ended early. Nodes before `done` have figures and tables."""

    options: Options
    figures: Records
    done: int
    solution: Solution | None
    failure: Exception | None
    bytes_per_row: int


class Partial(NamedTuple):
    """The figures of a run that is under way, from node `start` up to the one that it is in."""

    start: int
    figures: NDArray[Any]


class Totals(NamedTuple):
    pairs: int
    rows: int
    seconds: float


def totals_of(figures: Records) -> Totals:
    return Totals(
        int(figures.pairs.sum()), int(figures.rows.sum()), float(figures.nanoseconds.sum()) / 1e9
    )


class ShownRow(NamedTuple):
    blocks: tuple[tuple[int, ...], ...]  # of vertices
    cost: Number
    links: tuple[tuple[int, int, Number], ...]  # that a connection-based row could buy
    encoding: str


class Page(NamedTuple):
    node: int
    start: int
    rows: list[ShownRow]


class Forest(NamedTuple):
    """For each block of a row, the edges of its tree. A finished tree has no block of its own."""

    trees: list[list[int]]
    finished: list[int]
