"""Importing this loads the kernels. The tests' workers are forked from a process that has."""

import explorer.worker.process  # noqa: F401
from solver.problems.steiner.compiling import load_kernels, needs_compiling
from solver.problems.steiner.options import resolve

if not needs_compiling(resolve()):
    load_kernels(resolve())
