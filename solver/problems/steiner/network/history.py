"""What the reductions did: enough to replay them, and to lift a tree back to the original."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Records = Any  # an array of one of the record types here

NEVER = 2**31 - 1
# Edges are numbered on from the original's. A new one stands for the two that it replaced. It is
# there from step `born` until step `died`; steps are counted from 1.
EDGE = np.dtype(
    [
        *((name, np.int32) for name in ("left", "right", "u", "v", "born", "died", "uses")),
        ("is_contracted", np.bool_),
        ("is_fixed", np.bool_),  # contracted, or in the best tree if the bounds have met
        ("units", np.int64),
    ],
    align=True,
)
# A vertex that is contracted goes `into` another. One that is replaced has an `heir`.
FATE = np.dtype([(name, np.int32) for name in ("died", "into", "heir")])
# What was tested is the edge `u`-`v`, or the vertex `u` if `v` is -1. `value` beat `limit`.
STEP = np.dtype(
    [
        ("test", np.int32),
        ("u", np.int32),
        ("v", np.int32),
        ("value", np.int64),
        ("limit", np.int64),
    ],
    align=True,
)


class Test(IntEnum):
    DEAD_END = 0
    DEGREE_TWO = 1
    LEAF_TERMINAL = 2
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
    BOUNDS_MEET = 13


class Bounds(NamedTuple):
    """On the original's optimum, in its units, as known after `step` steps."""

    step: int
    lower: int
    upper: int


@dataclass(frozen=True, eq=False)
class History:
    edges: Records
    fates: Records
    steps: Records
    bounds: list[Bounds]
    factor: int  # the steps' values are in units this much smaller; see `Weights.positive`

    def edges_after(self, step: int) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The edges that are there, and their ends."""
        edges = np.flatnonzero((self.edges["born"] <= step) & (step < self.edges["died"]))
        ends = np.column_stack([self.edges["u"][edges], self.edges["v"][edges]])
        return edges, self.holders("into", step)[ends]

    def holders(self, link: str, step: int) -> NDArray[np.int64]:
        """For each vertex, the one that it has become part of, by `into` or by `heir`."""
        has_moved = (self.fates["died"] <= step) & (self.fates[link] >= 0)
        holder = np.where(has_moved, self.fates[link], np.arange(len(self.fates)))
        while (holder != holder[holder]).any():
            holder = holder[holder]
        return holder


def originals(records: Records, edges: Iterable[int]) -> NDArray[np.int64]:
    """The original edges that these stand for, with all the fixed ones, each once."""
    waiting = np.r_[np.fromiter(edges, np.int64), np.flatnonzero(records["is_fixed"])]
    found = []
    while len(waiting):
        is_original = records["left"][waiting] < 0
        found.append(waiting[is_original])
        parents = waiting[~is_original]
        waiting = np.unique(np.r_[records["left"][parents], records["right"][parents]])
    return np.unique(np.concatenate([*found, waiting]))
