"""A graph that kernels can change in place, and the history of those changes."""
