"""What the command line says about a problem, and does for it, beyond solving."""

from collections.abc import Iterable
from typing import NamedTuple

from explorer.text import wording
from solver.dp.driver import Driver
from solver.dp.solution import Solution
from solver.errors import InputError, LimitError
from solver.graph.instance import InstanceData
from solver.graph.weights import format_number
from solver.runtime.supervisor import Supervisor


class Printout(NamedTuple):
    """A command prints these lines, even if a limit has cut its work short."""

    lines: Iterable[str]
    limit: LimitError | None = None


class CommandLine:
    """This suits every problem that is written as rules. Others override what differs."""

    takes_terminals = False  # whether the flag --terminals means anything to the problem
    has_reductions = False

    def __init__(self, driver: Driver) -> None:
        self.driver = driver

    def warn_of(self, instance: InstanceData) -> None:
        """Warn if the instance can be solved, but is unlikely to be what the user meant."""

    def size_text(self, size: dict[str, int]) -> str:
        """Describe a graph, given the counts that a solution has as `remaining`."""
        vertices = wording.count(size["vertices"], "vertex", "vertices")
        edges = wording.count(size["edges"], "edge")
        return f"{vertices}, {edges}"

    def answer_text(self, solution: Solution) -> str:
        """Sum a solution up in one line."""
        value = format_number(solution.value)
        if self.driver.goal == "count":
            return f"{self.driver.title}: count {value}"
        return f"{self.driver.title}: optimum {value}"

    def reduce(self, instance: InstanceData, level: str, supervisor: Supervisor) -> Printout:
        """Write what the problem's reductions leave of an instance, if it `has_reductions`."""
        raise InputError(f"{self.driver.name} has no reductions")
