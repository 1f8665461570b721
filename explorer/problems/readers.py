"""Finds the reader of a run's tables, for the problem that was solved."""

from typing import Any

from explorer.messages.solving import Plan
from explorer.problems.steiner.reading import Reader
from solver.dp.python_engine import PythonRun
from solver.options import Options


class PythonReader:
    def __init__(self, run: PythonRun) -> None:
        self.run = run


def reader_for(plan: Plan, engine: Any, options: Options) -> Any:
    """Return what turns the engine's tables into rows for the window."""
    if isinstance(engine, PythonRun):
        return PythonReader(engine)
    return Reader(engine, options)
