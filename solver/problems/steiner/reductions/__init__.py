"""Tests that shrink a graph and keep its optimum.

See Polzin and Vahdati, "Extending Reduction Techniques for the Steiner Tree Problem".
"""
