"""The dynamic programme over a nice tree decomposition. Private.

A row of a table is a partition of the used vertices of a bag, and the least cost of a forest
below the node that connects them in that way. Rows with the same used vertices form a group.
"""
