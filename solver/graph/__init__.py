"""Graphs, their weights and their files. Everything else in the solver builds on these."""
