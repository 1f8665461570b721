"""Distances near a vertex, for the tests that look for a cheaper alternative.

A strict inequality shows that no optimal tree has some shape. That stays true as the graph shrinks
around the same optimum, so such tests may use distances that have gone stale. A tie only shows that
another optimal tree exists, so it is confirmed on the graph as it is now.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.network.editing import Network, new_stamp
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import routine

_ARCS_PER_VERTEX = 12
_MOST_CONFIRMING = 600  # arcs


class Surroundings(NamedTuple):
    """Each vertex's nearest, found when first needed. A length is twice the distance, plus one if
    there is only one shortest path, which is then no alternative to itself."""

    counts: NDArray[np.int32]
    vertices: NDArray[np.int32]
    lengths: Integers


def blank_surroundings(count: int, size: int) -> Surroundings:
    return Surroundings(
        np.full(count, -1, np.int32),
        np.empty((count, size), np.int32),
        np.empty((count, size), np.int64),
    )


@routine
def look_around(net: Network, near: Surroundings, start: int) -> None:
    vertices, arcs, stamp, most = net.vertices, net.arcs, new_stamp(net), near.vertices.shape[1]
    vertices[start].stamp, vertices[start].distance = stamp, 1
    size, count, scanned = push(net.heap, 0, 1, start), 0, 0
    while size and count < most:
        length, v, size = pop(net.heap, size)
        if length >> 1 != vertices[v].distance >> 1:
            continue
        length = vertices[v].distance
        near.vertices[start, count], near.lengths[start, count] = v, length
        count += 1
        a = vertices[v].first if scanned < _ARCS_PER_VERTEX * most or count < 4 else -1
        while a >= 0:
            other = vertices[arcs[a].to]
            further = (length >> 1) + arcs[a].weight
            if other.stamp != stamp or further < other.distance >> 1:
                # Only now is the walk known to be a path, which can be doubled without overflow.
                other.stamp = stamp
                other.distance = 2 * further + (length & 1)
                size = push(net.heap, size, other.distance, arcs[a].to)
            elif further == other.distance >> 1:
                other.distance &= ~1
            a, scanned = arcs[a].next, scanned + 1
    near.counts[start] = count
    net.state[0].work += 4 * scanned


@routine
def confirm(net: Network, start: int, goal: int, limit: int, edge: int, vertex: int) -> bool:
    """Whether their Steiner distance without this edge and vertex is at most `limit`."""
    vertices, arcs, stamp, scanned = net.vertices, net.arcs, new_stamp(net), 0
    vertices[start].stamp, vertices[start].distance = stamp, 0
    size = push(net.heap, 0, 0, start)
    while size and scanned < _MOST_CONFIRMING:
        distance, v, size = pop(net.heap, size)
        a = vertices[v].first if distance == vertices[v].distance else -1
        while a >= 0:
            w, further = arcs[a].to, distance + arcs[a].weight
            if further <= limit and arcs[a].edge != edge and w != vertex:
                if w == goal:
                    net.state[0].work += 3 * scanned
                    return True
                further = 0 if vertices[w].is_terminal else further
                if vertices[w].stamp != stamp or further < vertices[w].distance:
                    vertices[w].stamp, vertices[w].distance = stamp, further
                    size = push(net.heap, size, further, w)
            a, scanned = arcs[a].next, scanned + 1
    net.state[0].work += 3 * scanned
    return False
