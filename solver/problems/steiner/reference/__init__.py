"""This package is the bag DP in plain Python, on sets of sets. The kernels are tested against it.

Start with `recurrences.py`, which is the whole algorithm. `pruning.py` and `joins.py` add the
optimisations, and `engine.py` runs them, node by node, when the representation is `sets`.
"""
