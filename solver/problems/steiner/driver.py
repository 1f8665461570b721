"""Plugs the Steiner tree problem in. `strategy/` chooses among its engines."""

from collections.abc import Sequence
from dataclasses import replace

from solver.decomposition.cost_model import CostModel
from solver.dp.driver import Driver, Job, Plan
from solver.dp.reduction import Reduction
from solver.dp.solution import Answer, Solution
from solver.errors import InputError, LimitError
from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import format_number
from solver.options import Options
from solver.problems.steiner import trees
from solver.problems.steiner.compiling import REDUCTION_KERNELS, kernels_for
from solver.problems.steiner.costs.model import SteinerCosts
from solver.problems.steiner.options import TABLE, is_plain_bag_dp, reduction_levels
from solver.problems.steiner.reductions.reduction import SteinerReduction
from solver.problems.steiner.strategy.engines import Engines
from solver.runtime import compiling
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import Progress, Supervisor


class SteinerDriver(Driver):
    name = trees.NAME
    title = "Steiner tree"
    about = "The lightest tree that connects all the terminals."
    goal = "min"
    table = TABLE
    uses_loops = False  # no tree has one

    def cost_model(self, graph: Graph) -> CostModel:
        return SteinerCosts(graph)

    def require_input(self, instance: InstanceData) -> None:
        if instance.lacks_terminals:
            raise InputError(
                "the file names no terminals; give them with --terminals a,b,c "
                "(in Python, with_terminals)"
            )

    def obstacle(self, graph: Graph) -> Exception | None:
        return trees.disconnection(graph)

    def kernels(self, options: Options) -> list[Kernels]:
        return kernels_for(options)

    def prepare(self, options: Options, supervisor: Supervisor) -> None:
        """Under `auto`, the reductions often suffice. So compiled engines load only when used."""
        wanted = self.kernels(options)
        if options["engine"] == "auto" and not compiling.needs_compiling(wanted):
            wanted = [REDUCTION_KERNELS]
        compiling.prepare(wanted, supervisor)

    def reduce(self, graph: Graph, options: Options, job: Job) -> Reduction | None:
        if options["reductions"] == "none" or (job.is_shown and not graph.vertex_count):
            return None
        with job.stopwatch.timing("compile"):
            compiling.prepare([REDUCTION_KERNELS], job.supervisor)
        from solver.problems.steiner.strategy.choosing import reduce_whole  # which loads numba

        job.supervisor.announce(Progress("reduce"))
        return job.supervisor.supervise(lambda: reduce_whole(graph, options, job))

    def reducing_options(self, options: Options) -> object:
        return reduction_levels(options)[:1]

    def needs_shape(self, options: Options, reduction: Reduction | None) -> bool:
        is_solved = isinstance(reduction, SteinerReduction) and reduction.is_solved
        return options["engine"] == "treewidth" and not is_solved

    def with_tables(self, options: Options) -> Options:
        return {**options, "engine": "treewidth"}

    def search(self, plan: Plan, job: Job) -> Answer:
        if is_plain_bag_dp(plan.options):  # which the `sets` engine can run without numba
            outcome = Engines.of_plan(plan, job).by_bags()
        else:
            from solver.problems.steiner.strategy.choosing import Strategy

            outcome = Strategy(plan, job).solve()
        return trees.checked(plan.whole.graph, outcome, job.stopwatch)

    def parts_of(self, solution: Solution) -> Sequence[Sequence[str]]:
        return [[str(u), str(v)] for u, v in solution.edges]

    def at_limit(self, error: LimitError, graph: Graph, options: Options, job: Job) -> LimitError:
        """Give the best tree so far. The plain bag DP has none before it ends."""
        if is_plain_bag_dp(options):
            return error
        from solver.problems.steiner.strategy.choosing import best_so_far

        best = best_so_far(graph, job)
        if best is None:
            return error
        components = Components(graph.vertex_count)
        edges = [edge for edge in best.edges if components.connect(*graph.ends[edge])]
        units = int(graph.weights.units[edges].sum())
        outcome = trees.Outcome(units, edges, "heuristic", str(error))
        solution = trees.checked(graph, outcome, job.stopwatch).solution
        lower_bound = graph.weights.number(best.lower_bound)
        error = LimitError(
            f"{error}; the best tree found weighs {format_number(solution.value)} and is not "
            f"proven optimal, and the lower bound is {format_number(lower_bound)}"
        )
        error.best = replace(solution, status="limit", lower_bound=lower_bound)
        return error
