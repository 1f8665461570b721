"""The history says what the reductions did. It can replay them, and lift a tree to the original.

A *step* is one success of one test. Steps are counted from 1, so "after step 0" is the start.
Vertices have their numbers in the original graph here. This module does not import numba.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = Any  # a numpy array of records with named fields, such as those below

NEVER = 2**31 - 1  # the step at which something dies that is still there

# The original's edges come first. Each later edge is a *bypass*: it stands for a path of two
# earlier edges, its parents, round a vertex that was removed.
EDGE = np.dtype(
    [
        ("left", np.int32),  # a bypass's first parent, or -1 for an original edge
        ("right", np.int32),  # its second parent
        ("u", np.int32),  # the ends, as they were when the edge was made
        ("v", np.int32),
        ("born", np.int32),  # the step that made it
        ("died", np.int32),  # the step that removed it
        ("uses", np.int32),  # how many edges of the tree under test descend from it
        ("is_contracted", np.bool_),
        ("is_fixed", np.bool_),  # contracted, or in the best tree if the bounds have met
        ("units", np.int64),  # the weight, in the original's units
    ],
    align=True,
)
# A fate says what became of a vertex.
FATE = np.dtype(
    [
        ("died", np.int32),  # the step that removed it
        ("into", np.int32),  # the vertex that it was contracted into, or -1
        ("heir", np.int32),  # a neighbour that takes its place in a decomposition, or -1
    ]
)
# A step is about the edge `u`-`v`, or about the vertex `u` if `v` is -1.
STEP = np.dtype(
    [
        ("test", np.int32),
        ("u", np.int32),
        ("v", np.int32),
        ("value", np.int64),  # the two numbers that the test compared, for the explanation
        ("limit", np.int64),
    ],
    align=True,
)


class Test(IntEnum):
    """These are the reduction tests, from the cheapest to the dearest."""

    # See `reductions.degrees`.
    DEAD_END = 0
    DEGREE_TWO = 1
    LEAF_TERMINAL = 2
    # See `reductions.voronoi` for the two links and its bound, and `expansion` for all the rest.
    NEAREST_VERTEX = 3
    SHORT_LINK = 4
    STEINER_DISTANCE = 5
    LOW_DEGREE = 6
    VORONOI_BOUND = 7
    DUAL_ASCENT = 8
    PATH_EXPANSION = 9
    VERTEX_EXPANSION = 10
    FULL_EXPANSION = 11
    EDGE_EXPANSION = 12
    # The last step has this name if the best tree known was proven optimal.
    BOUNDS_MEET = 13


class Bounds(NamedTuple):
    """These bounds on the original's optimum, in its units, were known after `step` steps."""

    step: int
    lower: int
    upper: int


@dataclass(frozen=True, eq=False)
class History:
    """A history has a record of every edge, vertex and step of a finished reduction."""

    edges: Records
    fates: Records
    steps: Records
    bounds: list[Bounds]
    factor: int  # dividing a step's values by this gives the original's units

    def edges_after(self, step: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Return the edges that are there after a step, and the ends that they have by then."""
        is_there = (self.edges["born"] <= step) & (step < self.edges["died"])
        edges = np.flatnonzero(is_there)
        first_ends = np.column_stack([self.edges["u"][edges], self.edges["v"][edges]])
        return edges, self.holders("into", step)[first_ends]

    def holders(self, link: str, step: int) -> NDArray[np.int64]:
        """Return, for each vertex, the one that it has become part of after a step.

        `link` is the field of the fates to follow, "into" or "heir". A vertex that has no such
        link holds itself.
        """
        has_moved = (self.fates["died"] <= step) & (self.fates[link] >= 0)
        holder = np.where(has_moved, self.fates[link], np.arange(len(self.fates)))
        while (holder != holder[holder]).any():  # a holder may have moved on in its turn
            holder = holder[holder]
        return holder


def originals(records: Records, edges: Iterable[int]) -> NDArray[np.int64]:
    """Return the original edges that these edges and all the fixed ones stand for, each once."""
    fixed = np.flatnonzero(records["is_fixed"])
    waiting = np.concatenate([np.fromiter(edges, np.int64), fixed])
    found = [np.zeros(0, np.int64)]
    while len(waiting):
        is_original = records["left"][waiting] < 0
        found.append(waiting[is_original])
        bypasses = waiting[~is_original]
        waiting = np.union1d(records["left"][bypasses], records["right"][bypasses])
    return np.unique(np.concatenate(found))
