"""A network is the graph that the reduction tests change, held in arrays of records.

Each edge is two *arcs*, one in each direction, which are each other's *twin*. An arc leaves its
*tail* and leads to its *head*. The arcs that leave a vertex form a doubly linked list, so one can
be removed at once. Kernels call vertices `u`, `v` and `w`, and the numbers of arcs `a` and `b`.

A network is *packed* if nothing was changed since `Workbench.pack`. The arcs of a vertex then lie
side by side, from its `first_arc` on. All weights are positive; see `Weights.positive`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.network.history import Records
from solver.runtime.heap import Integers
from solver.runtime.jit import routine

VERTEX = np.dtype(
    [
        ("first_arc", np.int32),  # or -1 if it has none
        ("degree", np.int32),
        ("original", np.int32),  # its number in the original graph
        ("via", np.int32),  # the vertex before it on a shortest path of the current search
        ("stamp", np.int32),  # the last search that reached it; see `new_stamp`
        ("tree_node", np.int32),  # its node in the tree under test, or -1
        ("is_terminal", np.bool_),
        ("is_gone", np.bool_),
        ("is_inside", np.bool_),  # the heuristic's current tree has it
        ("is_marked", np.bool_),  # each kernel that uses this says what it means
        ("distance", np.int64),  # in the current search
    ],
    align=True,
)
ARC = np.dtype(
    [
        ("head", np.int32),  # or -1 once the arc is removed
        ("next", np.int32),  # in its tail's list, or -1
        ("previous", np.int32),
        ("twin", np.int32),
        ("edge", np.int32),  # its edge in the history
        ("is_kept", np.bool_),  # the best tree known has it, so no test may delete it
        ("weight", np.int64),
    ],
    align=True,
)
STATE = np.dtype(
    [
        ("arcs", np.int64),  # how many records of these three arrays are filled
        ("edges", np.int64),
        ("steps", np.int64),
        ("terminals", np.int64),  # how many are left
        ("fixed", np.int64),  # the weight of the contracted edges
        ("total", np.int64),  # that of the edges that are there; the two sum to under `INFINITY`
        ("stamp", np.int64),  # the last one that was handed out
        ("work", np.int64),  # the effort so far, in about the time that looking at an arc takes
    ]
)
MOST_SHARED_ANCESTORS = 4  # that an edge remembers; forgetting one only weakens a test


class Network(NamedTuple):
    """A network has the graph, its history so far, and a heap that any kernel may use."""

    vertices: Records
    arcs: Records
    edges: Records
    # Each edge has a row: some edges that it descends from and that others do too, and then -1.
    shared_ancestors: NDArray[np.int32]
    fates: Records
    steps: Records
    state: Records  # a single record, in an array so that kernels can change it
    heap: Integers
    stop_flag: NDArray[np.uint8]  # raised when the user or a limit stops the solve


@routine
def new_stamp(net: Network) -> int:
    """Return a number that no vertex has as its stamp.

    A search stamps the vertices that it reaches. So it need not clear what the last one left.
    """
    net.state[0].stamp += 1
    return net.state[0].stamp
