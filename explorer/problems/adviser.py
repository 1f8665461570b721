"""What the session and the profiler ask about a problem, with the answers that suit any problem.

A student's problem gets these answers. One with engines of its own overrides some of them.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from explorer.messages.joins import GroupList, Stage
from explorer.messages.solving import Plan, Result
from explorer.problems.python_groups import python_groups
from explorer.text.wording import count, duration
from solver.dp.solution import Solution
from solver.options import PLAIN_PRESET, WINDOW_PRESET, Option, Options, Value

CHEAP_SECONDS = 1.5  # a solve that is predicted to be so quick starts without being asked for


class StandIn(NamedTuple):
    """These options make the same tables without kernels, while those are compiled."""

    options: Options
    status: str


class NodeFigure(NamedTuple):
    """This is a column of the list of joins, with a value for every node."""

    title: str
    about: str
    values: NDArray[Any]


class Adviser:
    """An adviser holds nothing of any one solve, and both processes use it."""

    presets_to_try: tuple[str, ...] = (WINDOW_PRESET, PLAIN_PRESET)  # by What would help

    # Solving

    def is_cheap(self, plan: Plan, options: Options) -> bool:
        """Say whether the plan is solved without asking."""
        return plan.shape.predicted_seconds < CHEAP_SECONDS

    def stand_in(self, options: Options) -> StandIn | None:
        """Return what can solve a small instance before the kernels are ready, if anything can."""
        return None

    def keeping_the_graph(self) -> Options:
        """Return the options under which the pictures show the user's own graph."""
        return {}

    def summary_of(self, engine: Any, solution: Solution) -> object:
        """Sum up the run of an engine that makes no tables, if the solution is that engine's."""
        return None

    # Options

    def is_about_tables(self, option: Option) -> bool:
        """Say whether an option changes how the tables are made, so that the profiler tries it."""
        return True

    def why_idle(self, option: Option, options: Options) -> str:
        """Say why an option has no effect beside the others, if it has none."""
        return ""

    def is_quick_to_try(self, plan: Plan, name: str, value: Value) -> bool:
        """Say whether an experiment may set the option to this value."""
        return value != "exact"

    def may_help(self, name: str, value: Value) -> bool:
        """Say whether this value of an option can make the DP faster."""
        return True

    # The status bar

    def missing_input(self, plan: Plan) -> str:
        """Say what the user has yet to provide, if anything."""
        return ""

    def how_solved(self, plan: Plan, result: Result) -> str:
        """Say what found the result's solution."""
        return "Solved in plain Python"

    def figures_without_tables(self, result: Result) -> list[str]:
        """Say how much work a solve took that did not make the plan's tables."""
        assert result.solution is not None
        solution = result.solution
        return [count(solution.rows, "row"), duration(solution.seconds["search"])]

    # Joins

    def contents_of(self, plan: Plan, node: int) -> str:
        """Say what a node's bag holds, as far as that decides its cost."""
        return count(int(plan.nice.size[node]), "vertex", "vertices")

    def most_rows(self, plan: Plan, node: int) -> float | None:
        """Return a bound on the rows of a node's table, if the problem knows one."""
        return None

    def node_figures(self, plan: Plan) -> list[NodeFigure]:
        """List what decides a join's cost, besides its size."""
        return []

    def funnel(self, plan: Plan, result: Result, node: int) -> list[Stage]:
        """Follow a join from all the pairs of its children's rows to the rows that it keeps."""
        figures = result.figures[node]
        left, right = (int(result.figures.rows[child]) for child in plan.nice.children(node))
        all_pairs = left * right
        if node >= result.done:  # the engine counts only when a table is complete
            return [Stage("all pairs of rows", all_pairs)]
        tried = int(figures.pairs)
        rejected = int(figures.rejected)
        duplicates = int(figures.duplicate)
        rows = int(figures.rows)
        return [
            Stage("all pairs of rows", all_pairs),
            Stage("in the same group", tried, all_pairs - tried),
            Stage("accepted by join", tried - rejected, rejected),
            Stage("rows made of them", rows + duplicates),
            Stage("one for each state", rows, duplicates),
        ]

    def join_groups(self, plan: Plan, reader: Any, node: int) -> GroupList:
        """List a join's groups. This runs in the worker, which has the tables."""
        return python_groups(plan.document, reader, node)
