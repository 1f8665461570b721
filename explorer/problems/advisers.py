"""Finds the adviser of a problem."""

from explorer.problems.adviser import Adviser
from explorer.problems.steiner.adviser import SteinerAdviser
from solver.dp.driver import Driver
from solver.problems.steiner.driver import SteinerDriver

_ANY_PROBLEM = Adviser()
_BY_DRIVER: dict[type[Driver], Adviser] = {SteinerDriver: SteinerAdviser()}


def adviser_for(problem: Driver) -> Adviser:
    """Return the problem's own adviser, or else the one that suits any problem."""
    return _BY_DRIVER.get(type(problem), _ANY_PROBLEM)
