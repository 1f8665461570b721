"""The bag DP in plain Python, on sets of sets. The kernels are tested against it."""
