"""The immutable values that pass between the window and the worker."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.layout.trees import TreeLayout
from explorer.text.wording import setting
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.shape import Shape
from solver.dp import driver
from solver.dp.run import Records
from solver.dp.solution import Answer, Solution
from solver.graph.formats.choices import Choices, Preview
from solver.graph.instance import Graph, InstanceData
from solver.graph.tree_decomposition import TreeDecomposition
from solver.graph.weights import Number
from solver.options import Options
from solver.problems.steiner.options import PRESETS
from solver.problems.steiner.reductions.reduction import SteinerReduction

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
    instance: InstanceData | None = None  # if already read, as standard input must be
    recipe: tuple[str, dict[str, int]] | None = None  # a generator's family and arguments
    terminals: str | None = None
    choices: Choices = field(default_factory=Choices)
    keeps_ids: bool = False  # for output that scripts read; otherwise vertices show their names
    overrides: Options = field(default_factory=dict)  # flags, which win over a workspace's options
    limits: Limits = Limits()


class FilePreview(NamedTuple):
    """What there is to choose about a file that is being opened."""

    launch: Launch
    preview: Preview
    is_refused: bool = False  # the file does not open unless something is chosen


@dataclass(frozen=True, eq=False)
class Document:
    source: str
    instance: InstanceData
    positions: NDArray[np.float64]

    @property
    def graph(self) -> Graph:
        return self.instance.graph

    def name_of(self, vertex: int) -> str:
        return str(self.graph.names[vertex])

    def has_edges_of(self, other: "Document") -> bool:
        """Tell whether the two differ at most in weights, terminals, names and positions."""
        graph = other.graph
        return self.graph.ends is graph.ends and self.graph.vertex_count == graph.vertex_count

    def numbers_in(self, other: "Document") -> dict[int, int]:
        """Map each vertex to its number after an edit. Only deleting one renumbers the others."""
        if other.graph.vertex_count == self.graph.vertex_count:
            return {vertex: vertex for vertex in range(self.graph.vertex_count)}
        numbers = {name: vertex for vertex, name in enumerate(other.graph.names)}
        return {v: numbers[name] for v, name in enumerate(self.graph.names) if name in numbers}

    def vertices_in(self, other: "Document", vertices: Sequence[int]) -> tuple[int, ...]:
        """Return those of these vertices that are still there after an edit, by their numbers."""
        if other.graph.vertex_count == self.graph.vertex_count:
            return tuple(vertices)
        numbers = self.numbers_in(other)
        return tuple(sorted(numbers[vertex] for vertex in vertices if vertex in numbers))

    def vertex_named(self, name: str) -> int | None:
        """Find a vertex by the name on show, or else by the id that its file gives it."""
        for spellings in (self.graph.names, self.instance.aliases or ()):
            for vertex, spelling in enumerate(spellings):
                if str(spelling) == name:
                    return vertex
        return None


@dataclass(frozen=True, eq=False)
class Plan:
    """This is the solver's plan, with all that the window needs to draw it."""

    solver_plan: driver.Plan
    whole: Document  # the user's graph, which edits may have left behind
    document: Document  # the graph that the engines get: that one, or what reductions leave
    unreduced: tuple[int, float] | None  # the width and the joincost before them
    bag_layout: TreeLayout
    nice_layout: TreeLayout
    joincosts: NDArray[np.float64]  # for each node
    seconds: dict[str, float]

    @property
    def driver(self) -> driver.Driver:
        return self.solver_plan.driver

    @property
    def options(self) -> Options:
        return self.solver_plan.options

    @property
    def reduction(self) -> SteinerReduction | None:
        reduction = self.solver_plan.reduction
        assert reduction is None or isinstance(reduction, SteinerReduction)
        return reduction

    @property
    def original(self) -> TreeDecomposition:
        """This is the decomposition before restructuring."""
        assert self.solver_plan.tree is not None
        return self.solver_plan.tree

    @property
    def own_tree(self) -> TreeDecomposition | None:
        return self.solver_plan.own_tree

    @property
    def is_narrowest(self) -> bool:
        return self.solver_plan.is_narrowest

    @property
    def obstacle(self) -> Exception | None:
        return self.solver_plan.obstacle

    @property
    def shape(self) -> Shape:
        assert self.solver_plan.shape is not None
        return self.solver_plan.shape

    @property
    def nice(self) -> NiceDecomposition:
        return self.shape.nice

    @property
    def root_vertices(self) -> tuple[int, ...]:
        """The root bag's vertices, as they are numbered in the whole graph."""
        return self.document.vertices_in(self.whole, self.nice.decomposition.bags[self.nice.root])


@dataclass(frozen=True, eq=False)
class Result:
    """A finished run, or one that ended early. Nodes before `done` have figures and tables."""

    options: Options
    figures: Records
    done: int
    answer: Answer | None
    failure: Exception | None
    bytes_per_row: int
    subsets: list[tuple[int, int]] | None = None  # of the terminal DP: with their states, by size

    @property
    def solution(self) -> Solution | None:
        return self.answer.solution if self.answer else None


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
    number: int | None  # in the table; None for a candidate that was dropped
    reason: str = ""  # why it was
    place: tuple[int, int] = (0, 0)  # of a dropped one: its group, and its place among the group's


class Lens(NamedTuple):
    filter: str = ""
    shows_dropped: bool = False


class Page(NamedTuple):
    node: int
    start: int
    rows: list[ShownRow]
    total: int
    note: str = ""  # if `total` is not all that there are


class Forest(NamedTuple):
    """For each block of a row, the edges of its tree. A finished tree has no block of its own."""

    trees: list[list[int]]
    finished: list[int]


class Explanation(NamedTuple):
    """Why a row is in its table, or is not."""

    node: int
    row: ShownRow
    text: str
    sources: tuple[tuple[int, int], ...]  # nodes and row numbers
    related: frozenset[tuple[int, int]]  # those, and the rows that it lost to
    forest: Forest


class GroupExplanation(NamedTuple):
    """One group of a node. Of a large one, the cheapest rows."""

    node: int
    groups: list[frozenset[int]]  # all that the node has, by their used vertices
    vertices: frozenset[int]
    left: list[ShownRow]  # of a join
    right: list[ShownRow]
    side_sizes: tuple[int, int]
    cells: dict[tuple[int, int], tuple[str, ShownRow | None]]  # each pair's fate, and its row
    distinct: list[ShownRow]  # the best candidate of each partition, by cost
    distinct_count: int
    is_whole: bool


class Question(NamedTuple):
    text: str
    answer: str  # a cost, or yes or no
    explanation: Explanation


@dataclass(frozen=True, eq=False)
class PastRun:
    number: int
    options: Options
    original: TreeDecomposition  # kept, since a .td file or a heuristic may not give it again
    decomposition: TreeDecomposition  # after restructuring
    root: int
    value: str | None  # None if the run did not finish
    totals: Totals
    by_bag: NDArray[np.int64]  # (bags, 3): pairs, rows and nanoseconds

    def differences(self, other: Options) -> list[str]:
        return [
            setting(name, value) for name, value in self.options.items() if other[name] != value
        ]

    @property
    def summary(self) -> str:
        """Its options, as the nearest preset and what differs from that."""
        preset = min(PRESETS, key=lambda name: len(self.differences(PRESETS[name].options)))
        return ", ".join([preset, *self.differences(PRESETS[preset].options)])
