"""Exact treewidth. See Tamaki, "Positive-instance driven dynamic programming for treewidth"."""
