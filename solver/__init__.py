"""Dynamic programming on tree decompositions, for Steiner tree and for problems of your own.

The names in `__all__` are the public API. Every submodule is private, and may change.
"""

from solver.api import Instance, read, solve, steiner_tree, treewidth
from solver.dp.problem import Problem, VertexProblem
from solver.dp.solution import Solution
from solver.errors import InputError, LimitError, NoSolutionError, NoTreeError

__all__ = [
    "InputError",
    "Instance",
    "LimitError",
    "NoSolutionError",
    "NoTreeError",
    "Problem",
    "Solution",
    "VertexProblem",
    "read",
    "solve",
    "steiner_tree",
    "treewidth",
]
