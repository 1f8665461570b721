"""Importing this loads the kernels. The tests' workers are forked from a process that has."""

import explorer.worker.process  # noqa: F401
from solver.problems.registry import DEFAULT_DRIVER
from solver.runtime import compiling

for kernels in DEFAULT_DRIVER.kernels(DEFAULT_DRIVER.table.resolve()):
    if kernels.is_compiled:
        compiling.load(kernels)
