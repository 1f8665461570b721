"""The plan and the result of a solve, as the worker sends them to the window."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.layout.trees import TreeLayout
from explorer.messages.rows import Marks
from solver.decomposition.nice import NiceDecomposition
from solver.decomposition.shape import Shape
from solver.dp import driver
from solver.dp.reduction import Reduction
from solver.dp.run import Records
from solver.dp.solution import Answer, Solution
from solver.graph.tree_decomposition import TreeDecomposition
from solver.options import Options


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
    def reduction(self) -> Reduction | None:
        return self.solver_plan.reduction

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
        """These are the root bag's vertices, as they are numbered in the whole graph."""
        root_bag = self.nice.decomposition.bags[self.nice.root]
        return self.document.vertices_in(self.whole, root_bag)


@dataclass(frozen=True, eq=False)
class Result:
    """A run has finished, or has ended early. Nodes before `done` have figures and tables."""

    options: Options
    figures: Records
    done: int = 0
    answer: Answer | None = None
    failure: Exception | None = None
    bytes_per_row: int = 0
    summary: object = None  # of an engine that makes no tables; only its problem can read it
    marks: Marks | None = None  # of the optimum, if the tables tell more than the answer does

    @property
    def solution(self) -> Solution | None:
        return self.answer.solution if self.answer else None

    @property
    def is_complete(self) -> bool:
        """Say whether every node has its table. Even so, there may be no answer."""
        return self.done == len(self.figures)

    @property
    def is_without_tables(self) -> bool:
        """Say whether the answer was found by other means than the tables of the plan's nodes."""
        return self.answer is not None and not self.is_complete


class Partial(NamedTuple):
    """These are the figures of a run under way, from node `start` up to the one that it is in."""

    start: int
    figures: NDArray[Any]
    bytes_per_row: int
