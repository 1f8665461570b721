"""Exact Steiner trees by dynamic programming on tree decompositions.

The names in `__all__` are the public API. Every submodule is private, and may change.
"""

from solver.api import Instance, read, solve, steiner_tree, treewidth
from solver.dp.solution import Solution
from solver.errors import InputError, LimitError, NoTreeError

__all__ = [
    "InputError",
    "Instance",
    "LimitError",
    "NoTreeError",
    "Solution",
    "read",
    "solve",
    "steiner_tree",
    "treewidth",
]
