"""Check my DP: tests a problem's rules on many small graphs, and shrinks one on which they fail."""

from solver.dp.checking.check import check_problem
from solver.dp.checking.report import Report

__all__ = ["Report", "check_problem"]
