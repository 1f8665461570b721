"""This package has a graph that kernels can change in place, and the history of those changes.

It is the lowest of four layers: `network`, `bounds`, `reductions` and `terminaldp`. Each of them
imports only from those before it.
"""

KERNEL_FAMILY = "reductions"  # see solver/runtime/kernel_cache.py
