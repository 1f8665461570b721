"""Runs the check."""

from solver.dp.checking.report import Report
from solver.dp.driver import Driver
from solver.runtime.supervisor import Supervisor


def check_problem(driver: Driver, supervisor: Supervisor) -> Report:
    """Check a problem's rules. This runs the user's code, and supervises it by itself.

    An error in that code gives a failed report. A limit raises `LimitError`, a stop raises
    `Stopped`, and a problem that is not written as rules raises `InputError`.
    """
    raise NotImplementedError
