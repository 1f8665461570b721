"""Does one run of a sweep, in whichever process the pool has sent it to."""

import sys
from dataclasses import dataclass, fields

from explorer.messages.opening import Limits
from explorer.sweep.columns import FIGURE_COLUMNS, Row
from explorer.system.watchdog import ending_if_stuck, was_stuck
from explorer.worker.process import WorkerFault
from solver.decomposition.choose import decompose
from solver.decomposition.restructure import restructure
from solver.dp import solving
from solver.dp.driver import Driver, Job
from solver.dp.python_driver import FileDriver
from solver.dp.solution import Solution
from solver.errors import InputError, LimitError, NoSolutionError
from solver.graph.instance import InstanceData
from solver.graph.weights import format_number
from solver.options import Options
from solver.runtime.supervisor import Supervisor

# A task gives the figures of its row, or the number of bags, or the error that ended it.
Outcome = Row | int | BaseException


@dataclass(frozen=True)
class Numeral:
    """A CSV takes this for a number, and so puts no `'` before its minus sign."""

    digits: str

    def __str__(self) -> str:
        return self.digits


@dataclass(frozen=True)
class Task:
    """A task is all that a run needs besides its instance. It needs no file on the disk."""

    driver: Driver
    options: Options
    counts_bags: bool
    limits: Limits

    @property
    def runs_a_file(self) -> bool:
        """Say whether a student's code runs. Such a task needs a process that can be lost."""
        return isinstance(self.driver, FileDriver)

    def perform(self, instance: InstanceData, supervisor: Supervisor) -> Outcome:
        """Do the task. An expected failure is returned, and not raised."""
        supervisor.limit(self.limits.seconds, self.limits.megabytes)
        supervisor.threads = self.limits.threads or 1
        try:
            if not self.runs_a_file:
                return self._attempt(instance, supervisor)
            sys.stdout = sys.stderr  # the CSV may be going to standard output
            self.driver.prepare(self.options, supervisor)  # which the watchdog must not time
            with ending_if_stuck(self.limits.seconds):
                return self._attempt(instance, supervisor)
        except (InputError, NoSolutionError, LimitError) as error:
            return error

    def cause_of_death(self, seconds: float) -> Exception:
        """Say why the task's process has ended, this long after it was given the task."""
        if not self.runs_a_file:
            return WorkerFault("its process ended, perhaps for lack of memory")
        if was_stuck(seconds, self.limits.seconds):
            return LimitError(f"the time limit of {self.limits.seconds:g} s was reached")
        return WorkerFault("its process ended, through the problem's code or for lack of memory")

    def _attempt(self, instance: InstanceData, supervisor: Supervisor) -> Row | int:
        if self.counts_bags:
            return self._count_bags(instance, supervisor)
        answer = solving.solve(self.driver, instance, self.options, Job(supervisor))
        return _figures_of(answer.solution)

    def _count_bags(self, instance: InstanceData, supervisor: Supervisor) -> int:
        costs = self.driver.cost_model(instance.graph)
        method = self.options["decomposition"]
        tree = supervisor.supervise(lambda: decompose(instance, method, costs, supervisor))
        return len(restructure(tree, self.options).bags)


def _figures_of(solution: Solution) -> Row:
    """Flatten a solution into cells. None of a student's own objects is among them."""
    cells = {field.name: getattr(solution, field.name) for field in fields(solution)}
    for group in ("remaining", "seconds"):
        cells |= {f"{group}.{name}": figure for name, figure in cells[group].items()}
    cells["value"] = Numeral(format_number(solution.value))
    return {name: cells[name] for name in FIGURE_COLUMNS}
