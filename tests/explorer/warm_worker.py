"""Importing this loads the kernels. The tests' workers are forked from a process that has."""

import explorer.worker.process  # noqa: F401
from solver.options import resolve
from solver.problems.steiner.compiling import load_kernels, needs_compiling

if not needs_compiling(resolve()):
    load_kernels(resolve())
