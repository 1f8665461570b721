"""This package runs the Steiner tree DP over a nice tree decomposition, with compiled kernels.

Read `reference/recurrences.py` first: it is the same algorithm in plain Python. A *row* of a table
is a partition of the used vertices of a bag into *blocks*, with the least cost of a forest below
the node that connects them in that way. The rows that use the same vertices form a *group*.

From the top down, the modules are these:

- `run` chooses an engine and keeps its tables. `explain` and `cut_matrix` account for a row.
- `kernel_engine` calls the kernels from Python, and `arena` owns the arrays of `storage`.
- `queue_loop` goes through the nodes. `group_plan` lists their groups, and `groups` makes one.
- `steps`, `joins` and `pairs` make a group's candidate rows, which collect in a `bucket`.
- `table_reduction` and `basis` thin those out, and `forests` remembers the edges of the survivors.
- `partitions/` has the ways to store a partition.
"""
