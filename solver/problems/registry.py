"""Finds the driver of a problem, given its name, its file or its object."""

import os
from pathlib import Path

from solver.dp import loading
from solver.dp.driver import Driver
from solver.dp.interrupting import supervise_users_code
from solver.dp.problem import Problem, VertexProblem
from solver.dp.python_driver import FileDriver, PythonDriver
from solver.errors import InputError
from solver.problems.independent_set import IN, IndependentSet
from solver.problems.steiner.driver import SteinerDriver
from solver.runtime.supervisor import Supervisor

DEFAULT_DRIVER = SteinerDriver()
BUILT_IN: dict[str, Driver] = {
    driver.name: driver
    for driver in (
        DEFAULT_DRIVER,
        PythonDriver(IndependentSet(), "independent-set", chosen_state=IN),
    )
}


def driver_for(problem: object, supervisor: Supervisor | None = None) -> Driver:
    """Return the driver for whatever `solver.solve` takes as a problem. This runs a named file.

    With a supervisor, a limit or a stop ends the file's code even if it loops for ever.
    """
    if problem is None:
        return DEFAULT_DRIVER
    if isinstance(problem, Problem | VertexProblem):
        return PythonDriver(problem)
    if isinstance(problem, type) and issubclass(problem, Problem | VertexProblem):
        raise InputError(f"the problem must be an object, not a class; write {problem.__name__}()")
    if isinstance(problem, str | os.PathLike):
        name = os.fsdecode(problem)
        if name in BUILT_IN:
            return BUILT_IN[name]
        if parts := loading.split_name(name):
            path, class_name = parts
            return _file_driver(path, class_name, supervisor)
    choices = ", ".join(BUILT_IN)
    raise InputError(
        f"unknown problem {problem!r}; choose from {choices}, FILE.py or FILE.py:Class"
    )


def _file_driver(path: Path, class_name: str, supervisor: Supervisor | None) -> Driver:
    def load() -> Driver:
        return FileDriver(path, class_name, loading.read_source(path))

    if supervisor is None:
        return load()
    return supervise_users_code(supervisor, load, str(path))
