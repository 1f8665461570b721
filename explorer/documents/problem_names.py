"""How a workspace names its problem, and what the window holds until a named file may be run."""

import os
from collections.abc import Sequence
from pathlib import Path

from solver.decomposition.cost_model import CostModel, SizeCosts
from solver.dp.driver import Driver, Job, Plan
from solver.dp.loading import split_name
from solver.dp.python_driver import FileDriver
from solver.dp.solution import Answer, Solution
from solver.errors import InputError
from solver.graph.instance import Graph
from solver.problems.registry import BUILT_IN


class WaitingDriver(Driver):
    """This stands in for a problem whose file has not been run.

    It has that problem's options, so the graph can be decomposed, edited and saved again with
    nothing lost. It solves nothing. If the user has named the file, it `is_trusted`, and the window
    tries to run it without asking.
    """

    table = FileDriver.table
    goal = "min"

    def __init__(self, path: Path, class_name: str = "", is_trusted: bool = False) -> None:
        self.path = path
        self.class_name = class_name
        self.is_trusted = is_trusted
        self.name = class_name or path.stem
        self.title = f"{path.name} (not run)"
        self.about = f"The problem is in {path}, which has not been run."

    def cost_model(self, graph: Graph) -> CostModel:
        return SizeCosts(rows_per_vertex=2, pairs_per_vertex=2)

    def obstacle(self, graph: Graph) -> Exception:
        return InputError(f"nothing is solved, because {self.path.name} has not been run")

    def search(self, plan: Plan, job: Job) -> Answer:
        raise self.obstacle(plan.whole.graph)

    def parts_of(self, solution: Solution) -> Sequence[Sequence[str]]:
        return []


def file_name(path: Path, class_name: str) -> str:
    """Write `PATH.py` or `PATH.py:Class`, as `--problem` takes it."""
    return f"{path}:{class_name}" if class_name else str(path)


def file_of(driver: Driver) -> Path | None:
    """Return the real path of the problem's file, or None for a built-in problem."""
    if isinstance(driver, FileDriver | WaitingDriver):
        return _real(driver.path)
    return None


def _real(path: Path) -> Path:
    """Follow the links to the file's folder. The file keeps its name, and so its ending."""
    return Path(os.path.realpath(path.parent)) / path.name  # `resolve` raises on a circle of links


def identity_of(problem: Driver) -> str:
    """Return a name that is equal for two readings of one file, even if its class was renamed."""
    path = file_of(problem)
    if path is None:
        return problem.name
    return str(path)


def name_of(driver: Driver) -> str:
    """Return the name by which a workspace can find the problem again."""
    if isinstance(driver, FileDriver | WaitingDriver):
        return file_name(driver.path.absolute(), driver.class_name)
    return driver.name


def is_called(driver: Driver, name: str) -> bool:
    """Say whether a name stands for this driver's problem, however its path is spelled."""
    parts = split_name(name)
    if parts is None or not isinstance(driver, FileDriver | WaitingDriver):
        return name == name_of(driver)
    path, class_name = parts
    is_other_class = class_name and driver.class_name and class_name != driver.class_name
    return file_of(driver) == _real(path) and not is_other_class


def stands_in_for(driver: Driver, later: Driver) -> bool:
    """Say whether a driver was only waiting for the later one's file, which may have been moved."""
    if not isinstance(driver, WaitingDriver) or not isinstance(later, FileDriver | WaitingDriver):
        return False
    return driver.path.name == later.path.name


def driver_without_running(name: str) -> Driver:
    """Return the driver of a workspace's problem. For a file, that is a `WaitingDriver`."""
    parts = split_name(name)
    return BUILT_IN[name] if parts is None else WaitingDriver(*parts)
