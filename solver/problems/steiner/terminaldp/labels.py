"""While a subset of terminals is processed, each vertex has a *label*: its best tree so far.

A label's *key* is twice the tree's cost, plus one if the tree is *useless*, which means that no
tree better than the best known is built from it. So `key >> 1` is the cost, and `key & 1` that bit.
A useless label never becomes a state. It still shows that the subset reaches the vertex so cheaply,
which keeps dearer trees out. Only a cost below `INFINITY` gets a label, so a key fits a word.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.workbench import Workbench
from solver.runtime.heap import Integers

# Each subset has a new stamp, so the labels of the one before need not be cleared.
LABEL = np.dtype(
    [
        ("key", np.int64),
        # These two are as in a state, except that an extended tree has a vertex as its `left`.
        ("left", np.int32),
        ("right", np.int32),
        ("labelled", np.int32),  # the stamp of the last subset that gave it a key
        ("settled", np.int32),  # that of the last for which the key became final
        ("flooded", np.int32),  # that of the last whose search for a separator came here
        ("state", np.int32),  # the state that it has become
    ]
)

# These are the rows of `lists`: the settled vertices in order of cost, and a list for passing use.
SETTLED = 0
SCRATCH = 1


class WorkArea(NamedTuple):
    """A work area has the graph in plain arrays, and room to process one subset on it."""

    starts: NDArray[np.int32]  # a vertex has the arcs from its own start up to that of the next
    heads: NDArray[np.int32]  # the vertex that each arc leads to
    weights: Integers
    terminals: Integers
    is_terminal: NDArray[np.bool_]
    is_member: Integers  # for each vertex, 1 if it is a terminal of the current subset
    labels: Records
    lists: Integers
    heap: Integers
    prunes_by_separator: bool
    prunes_by_bound: bool


def new_work_area(bench: Workbench, prunes_by_separator: bool, prunes_by_bound: bool) -> WorkArea:
    """Make a work area for a packed network."""
    vertices = bench.net.vertices
    terminals = bench.terminals
    longest_list = len(vertices) + 2 * len(terminals) + 4  # A walk through a tree stacks states.
    return WorkArea(
        starts=np.concatenate([[0], np.cumsum(vertices["degree"])]).astype(np.int32),
        heads=bench.arcs["head"].copy(),
        weights=bench.arcs["weight"].copy(),
        terminals=terminals,
        is_terminal=vertices["is_terminal"].copy(),
        is_member=np.zeros(len(vertices), np.int64),
        labels=np.zeros(len(vertices), LABEL),
        lists=np.zeros((2, longest_list), np.int64),
        heap=bench.net.heap,
        prunes_by_separator=prunes_by_separator,
        prunes_by_bound=prunes_by_bound,
    )
