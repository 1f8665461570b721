"""What a problem brings to the window: a reader of its tables, and its words.

The reader lives in the worker, beside the run. The words are used by the window, and need only
the figures of the run. Neither knows of Qt.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.messages.rows import Explanation, Lens, Marks, Page, Question, ShownRow
from explorer.messages.solving import Plan, Result
from explorer.text.wording import count, short
from solver.decomposition.nice import Kind, NiceDecomposition
from solver.dp.run import Run
from solver.dp.solution import Answer
from solver.graph.instance import Graph
from solver.options import Options


class Reader(ABC):
    """A reader turns a run's tables into rows for the window, and explains them.

    A row's number is its place in the table as the window shows it. At the root, the row of the
    optimum has the number 0.
    """

    run: Run

    @abstractmethod
    def row(self, node: int, number: int) -> ShownRow:
        """Return one row of a node's table."""

    @abstractmethod
    def page(self, node: int, start: int, lens: Lens) -> Page:
        """Return the rows from `start` on, of those that the lens lets through."""

    @abstractmethod
    def explanation(self, node: int, row: ShownRow) -> Explanation:
        """Explain a row or a candidate that this reader has handed out."""

    @abstractmethod
    def ancestor(self, top: int, number: int, node: int) -> int:
        """Return the number of the row of `node` that a row of `top` was built on."""

    @abstractmethod
    def questions(self, node: int) -> list[Question]:
        """Return a few questions about a node's table. They are the same each time."""

    def number_of(self, node: int, index: int) -> int:
        """Return the number of the row that has this index in the engine's own table."""
        return index

    def guard(self) -> AbstractContextManager[None]:
        """Return the context in which to read. It blames the user's code for its own faults."""
        return nullcontext()

    def optimum_marks(self) -> Marks | None:
        """Return the marks of the optimum, if the tables tell more of it than the answer does."""
        return None


@dataclass(frozen=True)
class Step:
    """A step is one node of a nice decomposition, with the graph that gives it its names."""

    graph: Graph
    nice: NiceDecomposition
    node: int

    @property
    def kind(self) -> Kind:
        return Kind(self.nice.kind[self.node])

    @property
    def is_root(self) -> bool:
        return self.node == len(self.nice) - 1

    @property
    def subject(self) -> int:
        """This is the number of the vertex or the edge that the step is about."""
        return int(self.nice.subject[self.node])

    @property
    def subject_names(self) -> list[str]:
        """These are the names of the step's vertex, or of the two ends of its edge."""
        if self.kind == Kind.EDGE:
            return self._names(sorted(self.graph.ends[self.subject].tolist()))
        if self.kind in (Kind.INTRODUCE, Kind.FORGET):
            return self._names([self.subject])
        return []

    @property
    def subject_name(self) -> str:
        return "–".join(self.subject_names)

    @property
    def bag_names(self) -> list[str]:
        return self._names(self.nice.vertices(self.node))

    def figures_in(self, result: Result | None) -> Any:
        """Return the step's record of figures, or None if the run did not get through it."""
        if result is None or self.node >= result.done:
            return None
        return result.figures[self.node]

    def _names(self, vertices: list[int]) -> list[str]:
        return [str(self.graph.names[vertex]) for vertex in vertices]


class Label(NamedTuple):
    text: str
    tip: str


class Remedy(NamedTuple):
    """A remedy is a change of options that the Step panel offers on a button."""

    label: Label
    changes: Options
    name: str  # in the undo history


class Words(ABC):
    """These are a problem's words, and its choices of what the window shows."""

    value_name: str  # what a row's value is called, such as `cost`
    value_tip: str
    state_heading: Label
    filter_hint: Label
    row_meaning = ""  # a line under the tables
    row_invitation: str  # the end of a row's tooltip
    reason_heading = Label("why it was dropped", "The reason that the engine gave")
    dropped_tip = "Also list the rows that this step dropped, and why"
    square_name = ""  # what a vertex is called if it is drawn as a square
    encoding_heading = ""  # without one, the column and its switch are not offered
    has_optimum = True
    has_short_reasons = False  # so a join's children need not give up much room for them
    shows_edge_weights = True
    shows_vertex_weights = True

    @abstractmethod
    def narration(self, step: Step, options: Options, result: Result | None) -> str:
        """Say what a step does. Without a result, give away nothing of its table."""

    @abstractmethod
    def answer_marks(self, answer: Answer | None) -> Marks:
        """Return the marks that draw an answer on the whole graph."""

    def squares(self, graph: Graph) -> NDArray[np.bool_]:
        """Say for each vertex whether it is drawn as a square."""
        return np.zeros(graph.vertex_count, dtype=np.bool_)

    def graph_summary(self, graph: Graph) -> str:
        vertices = count(graph.vertex_count, "vertex", "vertices")
        return f"{vertices}, {count(graph.edge_count, 'edge')}"

    def widest_chips(self, step: Step, options: Options, digits: int) -> list[str]:
        """Return the chips of the widest row that the step can have, if that can be foreseen."""
        return []

    def encoding_tip(self, step: Step, options: Options) -> str:
        return ""

    def lesson_figures(self, step: Step, result: Result | None) -> Mapping[str, int]:
        """Return the figures of the problem's own that a lesson's text can quote."""
        return {}

    def why_unsolved(self, plan: Plan) -> str:
        """Say why the window did not solve without being asked."""
        return (
            f"Not solved yet: the joins may merge up to {short(plan.joincosts.sum())} pairs, "
            "which can take a while. Another decomposition may be far cheaper."
        )

    def advice_if_too_wide(self) -> str:
        return "Another decomposition may be narrower."

    def other_engine_note(self, result: Result) -> str:
        """Say where to look instead, if an engine without tables by bag made the result."""
        return ""

    def remedies(self, options: Options) -> list[Remedy]:
        """List the changes that may help when the instance is too hard as it stands."""
        return []

    def options_for_tables(self, plan: Plan) -> Options:
        """Return the nearest options under which every step gets its table."""
        return plan.driver.with_tables(plan.options)
