"""The reductions are tests that shrink a graph and keep its optimum.

Start with `reducer`, which runs them. The tests are in `degrees`, `voronoi` and `expansion`.
See Polzin and Vahdati, "Extending Reduction Techniques for the Steiner Tree Problem".
"""

KERNEL_FAMILY = "reductions"  # see solver/runtime/kernel_cache.py
