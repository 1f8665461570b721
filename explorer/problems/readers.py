"""Finds the reader of a run's tables, for the problem that was solved."""

from explorer.messages.solving import Plan
from explorer.problems.interface import Reader
from explorer.problems.python.reader import PythonReader
from explorer.problems.steiner.reader import SteinerReader
from explorer.problems.words import rule_words_for
from solver.dp.python_engine import PythonRun
from solver.options import Options
from solver.problems.steiner.bagdp.run import Run as SteinerRun


def reader_for(plan: Plan, engine: object, options: Options) -> Reader:
    """Return what turns the engine's tables into rows for the window."""
    if isinstance(engine, SteinerRun):
        return SteinerReader(engine, options)
    assert isinstance(engine, PythonRun)
    return PythonReader(engine, rule_words_for(plan.driver))
