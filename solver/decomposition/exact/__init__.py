"""Finds a tree decomposition that is proven to be the narrowest.

See Tamaki, "Positive-instance driven dynamic programming for treewidth". Read `narrowest.py` first.
"""

KERNEL_FAMILY = "exact"  # see solver/runtime/kernel_cache.py
