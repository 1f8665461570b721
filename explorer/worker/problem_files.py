"""Runs a user's file, to load its problem or to check it. The window's process never does."""

from pathlib import Path

from explorer.worker.service import Service
from solver.dp.checking import Report, check_problem
from solver.dp.driver import Driver
from solver.dp.python_driver import FileDriver
from solver.errors import UnclearClassError


def load(
    service: Service, path: Path, class_name: str, source: bytes, last_class: str | None
) -> FileDriver | list[str]:
    """Return the file's driver, or the names of its classes if the user has to choose one.

    `last_class` is the class that ran before the file was saved. It stays in use when others are
    added beside it. If it is gone and one class is left, then it has been renamed.
    """
    try:
        return FileDriver(path, class_name, source)
    except UnclearClassError as error:
        classes = error.classes
    if last_class in classes:
        return FileDriver(path, last_class, source)
    if last_class is not None and len(classes) == 1:
        return FileDriver(path, "", source)
    return classes


def check(service: Service, problem: Driver) -> Report:
    """Run Check my DP. Its progress reaches the window through the service's supervisor."""
    return check_problem(problem, service.supervisor)
