"""What the command line does only for Steiner tree: `bagwise reduce`, and a few words."""

import logging

from explorer.problems.command_line import CommandLine, Printout
from explorer.text import wording
from solver.dp.solution import Solution
from solver.errors import LimitError
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import format_number
from solver.problems.steiner.compiling import REDUCTION_KERNELS
from solver.problems.steiner.reductions.reduction import SteinerReduction
from solver.runtime import compiling
from solver.runtime.supervisor import Progress, Supervisor


class SteinerCommandLine(CommandLine):
    takes_terminals = True
    has_reductions = True

    def warn_of(self, instance: InstanceData) -> None:
        if not instance.terminals and not instance.lacks_terminals:
            logging.warning("there are no terminals, so the answer is the empty tree")

    def size_text(self, size: dict[str, int]) -> str:
        terminals = wording.count(size["terminals"], "terminal")
        return f"{super().size_text(size)}, {terminals}"

    def answer_text(self, solution: Solution) -> str:
        edges = wording.count(len(solution.edges), "edge")
        return f"Optimum {format_number(solution.value)}, with {edges}"

    def reduce(self, instance: InstanceData, level: str, supervisor: Supervisor) -> Printout:
        """Write the reduced instance as STP. At a limit, it is reduced as far as time allowed."""
        whole = instance.graph
        self.driver.require_input(instance)
        if obstacle := self.driver.obstacle(whole):
            raise obstacle
        if level == "none":
            return Printout(stp_lines(instance, presolve=_presolve_lines(whole, fixed_units=0)))

        reduction, limit = _reduce_until_a_limit(whole, level, supervisor)
        coordinates = None
        if instance.coordinates is not None:
            coordinates = instance.coordinates[reduction.vertices]
        reduced = InstanceData(reduction.graph, instance.name, coordinates)
        presolve = _presolve_lines(whole, reduction.fixed)
        return Printout(stp_lines(reduced, presolve=presolve), limit)


def _reduce_until_a_limit(
    graph: Graph, level: str, supervisor: Supervisor
) -> tuple[SteinerReduction, LimitError | None]:
    """Return the reduction, and the limit that cut it short if one did."""
    with supervisor.clock_paused():  # this import loads numba
        from solver.problems.steiner.reductions.reducer import Reducer, tests_of

    compiling.prepare([REDUCTION_KERNELS], supervisor)
    supervisor.announce(Progress("reduce"))
    reducer = Reducer(graph, supervisor)
    limit = None
    try:
        supervisor.supervise(lambda: reducer.run(tests_of(level)))
    except LimitError as error:
        if supervisor.left_work_behind:  # the reducer is still changing its graph
            raise
        limit = LimitError(f"{error}; this is the instance as far as it was reduced")
    return reducer.result(), limit


def _presolve_lines(whole: Graph, fixed_units: int) -> list[str]:
    """Write STP's section that gives the original size, and the weight of the edges bought."""
    return [
        f"Fixed {format_number(whole.weights.number(fixed_units))}",
        f"OrgNodes {whole.vertex_count}",
        f"OrgEdges {whole.edge_count}",
    ]
