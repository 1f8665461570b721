"""Exact Steiner trees by dynamic programming on tree decompositions.

The names in `__all__` are the public API. Every submodule is private, and may change.
"""

from solver.api import solve, steiner_tree, treewidth
from solver.errors import InputError, LimitError, NoTreeError
from solver.formats import read
from solver.instance import Instance
from solver.solution import Solution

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
