"""What the session and the profiler need to know about the Steiner tree problem's engines."""

import math
from typing import Any

from explorer.messages.joins import GroupList, Stage
from explorer.messages.solving import Plan, Result
from explorer.problems.adviser import CHEAP_SECONDS, Adviser, NodeFigure, StandIn
from explorer.problems.steiner import joins, subsets
from explorer.text.wording import count, duration
from solver.dp.solution import Solution
from solver.options import Option, Options, Value
from solver.problems.steiner.costs.size_bounds import LARGEST_BAG, node_terminals
from solver.runtime.compiling import needs_compiling

# These choices are so many times slower than the cost model predicts.
_SLOWDOWNS: dict[tuple[str, Value], float] = {
    ("representation", "sets"): 600,
    ("representation", "connections"): 20,
    ("representation", "cutrow"): 10,
    ("representation", "adjacency"): 4,
    ("table-reduction", "none"): 10,
    ("table-reduction", "large"): 2,
    ("refinement", True): 3,
}
# Each terminal multiplies the terminal DP's work by about this much.
_GROWTH = 3.0
_GROWTH_WITH_PRUNING = 1.3
_MOST_COUNTED_TERMINALS = 99  # which keeps the power finite
_WORK_PER_SECOND = 2e8
_FASTEST_REPRESENTATION = "union-find"


class SteinerAdviser(Adviser):
    presets_to_try = ("tuned", "thesis")

    # Solving

    def is_cheap(self, plan: Plan, options: Options) -> bool:
        if options["engine"] == "terminals" or plan.original.largest_bag > LARGEST_BAG:
            return _terminal_dp_seconds(plan, options) < CHEAP_SECONDS
        slowdown = math.prod(_SLOWDOWNS.get(setting, 1) for setting in options.items())
        return slowdown * plan.shape.predicted_seconds < CHEAP_SECONDS

    def stand_in(self, options: Options) -> StandIn | None:
        """The `sets` engine makes the same tables as any representation but `connections`."""
        if options["engine"] != "treewidth" or options["representation"] == "connections":
            return None
        status = "On the plain-Python sets engine while the kernels compile"
        return StandIn({**options, "representation": "sets"}, status)

    def keeping_the_graph(self) -> Options:
        return {"reductions": "none"}

    def summary_of(self, engine: Any, solution: Solution) -> object:
        return subsets.counts_of(engine) if solution.engine == "terminals" else None

    # Options

    def is_about_tables(self, option: Option) -> bool:
        return option.section not in ("Solver", "Terminal DP")

    def why_idle(self, option: Option, options: Options) -> str:
        if option.section == "Terminal DP" and options["engine"] == "treewidth":
            return "It is an option of the engine terminals."
        return ""

    def is_quick_to_try(self, plan: Plan, name: str, value: Value) -> bool:
        """Each representation has kernels of its own, which may not have been compiled yet."""
        if name == "representation":
            return not needs_compiling(plan.driver.kernels({**plan.options, name: value}))
        return super().is_quick_to_try(plan, name, value)

    def may_help(self, name: str, value: Value) -> bool:
        return name != "representation" or value == _FASTEST_REPRESENTATION

    # The status bar

    def missing_input(self, plan: Plan) -> str:
        return "" if plan.whole.graph.is_terminal.any() else "No terminals yet"

    def how_solved(self, plan: Plan, result: Result) -> str:
        assert result.solution is not None
        if plan.reduction is not None and not plan.document.graph.edge_count:
            return "Solved by the reductions alone"
        if result.options["engine"] == "auto":
            return f"Solved by auto: {result.solution.reason}"
        if not result.is_without_tables:
            return f"Solved with {result.options['representation']}"
        if subsets.counts_in(result) is not None:
            return "Solved with the terminal DP"
        return "Solved by the reductions alone"

    def figures_without_tables(self, result: Result) -> list[str]:
        assert result.solution is not None
        solution = result.solution
        counts = subsets.counts_in(result)
        if counts is not None:
            return [
                count(sum(counts.subsets), "subset"),
                count(solution.rows, "state"),
                duration(solution.seconds["search"]),
            ]
        time = duration(solution.seconds["reduce"] + solution.seconds["search"])
        if not solution.rows:
            return [time]
        return [count(solution.rows, "row or state", "rows and states"), time]

    # Joins

    def contents_of(self, plan: Plan, node: int) -> str:
        terminals = int(node_terminals(plan.document.graph, plan.nice)[node])
        terminals_text = count(terminals, "terminal") if terminals else "no terminal"
        return f"{super().contents_of(plan, node)} and {terminals_text}"

    def most_rows(self, plan: Plan, node: int) -> float | None:
        costs = plan.driver.cost_model(plan.document.graph)
        return float(costs.node_bounds(plan.nice).rows[node])

    def node_figures(self, plan: Plan) -> list[NodeFigure]:
        terminals = node_terminals(plan.document.graph, plan.nice)
        return [NodeFigure("terminals", "Each spares four fifths of the pairs", terminals)]

    def funnel(self, plan: Plan, result: Result, node: int) -> list[Stage]:
        return joins.funnel_of(result.figures[node])

    def join_groups(self, plan: Plan, reader: Any, node: int) -> GroupList:
        return joins.groups_of(plan.document, reader.run, node)


def _terminal_dp_seconds(plan: Plan, options: Options) -> float:
    """Return a rough guess at the terminal DP's time."""
    graph = plan.document.graph
    growth = _GROWTH_WITH_PRUNING if options["separator-pruning"] else _GROWTH
    terminals = min(len(graph.terminals), _MOST_COUNTED_TERMINALS)
    return growth**terminals * graph.edge_count / _WORK_PER_SECOND
