"""This module finds distances near a vertex, for the tests that look for a cheaper alternative.

A strictly cheaper alternative shows that no optimal tree has some shape. That stays true as the
graph shrinks around the same optimum, so such tests may use distances that are out of date. A tie
only shows that another optimal tree exists, and an earlier step may have removed that one. So a
tie is confirmed on the graph as it is now.

A *coded distance* is twice a distance, plus one if only one shortest path is known. That bit
matters for ties, because a path is no alternative to itself. `coded >> 1` is the distance, and
`coded & 1` the bit.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.network.records import Network, new_stamp
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import routine

# A search looks at about this many arcs for each vertex that it is to find. But it looks at all
# the arcs of the first few.
_ARCS_PER_VERTEX = 12
_ALWAYS_SCANNED = 3

_MOST_ARCS_TO_CONFIRM = 600


class Surroundings(NamedTuple):
    """These arrays have each vertex's nearest vertices, which are found when first needed."""

    counts: NDArray[np.int32]  # [vertex]: how many were found, or -1 before the search
    vertices: NDArray[np.int32]  # [vertex, i]: they, the nearest first, starting with itself
    coded_distances: Integers  # [vertex, i]


def blank_surroundings(vertex_count: int, nearest_count: int) -> Surroundings:
    """Make room for the `nearest_count` nearest vertices of each vertex."""
    return Surroundings(
        counts=np.full(vertex_count, -1, np.int32),
        vertices=np.empty((vertex_count, nearest_count), np.int32),
        coded_distances=np.empty((vertex_count, nearest_count), np.int64),
    )


@routine
def look_around(net: Network, near: Surroundings, start: int) -> None:
    """Fill in the surroundings of one vertex, by Dijkstra's algorithm on coded distances.

    If the search has to skip arcs, a distance may come out too long, which only weakens a test.
    """
    vertices = net.vertices
    arcs = net.arcs
    stamp = new_stamp(net)
    wanted = near.vertices.shape[1]
    vertices[start].stamp = stamp
    vertices[start].distance = 1  # which is the code for zero, by only one path
    heap_size = push(net.heap, 0, 1, start)
    found = 0
    scanned = 0
    while heap_size and found < wanted:
        coded, v, heap_size = pop(net.heap, heap_size)
        if coded >> 1 != vertices[v].distance >> 1:  # a shorter path has been found since
            continue
        coded = vertices[v].distance  # A second path as short may have cleared the bit.
        near.vertices[start, found] = v
        near.coded_distances[start, found] = coded
        found += 1
        if scanned >= _ARCS_PER_VERTEX * wanted and found > _ALWAYS_SCANNED:
            continue
        a = vertices[v].first_arc
        while a >= 0:
            neighbour = vertices[arcs[a].head]
            further = (coded >> 1) + arcs[a].weight
            if neighbour.stamp != stamp or further < neighbour.distance >> 1:
                # Only now is the walk known to be a path, which can be doubled without overflow.
                neighbour.stamp = stamp
                neighbour.distance = 2 * further + (coded & 1)
                heap_size = push(net.heap, heap_size, neighbour.distance, arcs[a].head)
            elif further == neighbour.distance >> 1:
                neighbour.distance &= ~1  # This is a second shortest path.
            a = arcs[a].next
            scanned += 1
    near.counts[start] = found
    net.state[0].work += 4 * scanned


@routine
def confirm_path(
    net: Network, start: int, goal: int, limit: int, barred_edge: int, barred_vertex: int
) -> bool:
    """Look for a path from `start` to `goal` that is never longer than `limit` between terminals.

    It must avoid the barred edge and vertex, either of which may be -1. The search is short, so
    False only means that no such path was found.
    """
    vertices = net.vertices
    arcs = net.arcs
    stamp = new_stamp(net)
    vertices[start].stamp = stamp
    vertices[start].distance = 0
    heap_size = push(net.heap, 0, 0, start)
    scanned = 0
    while heap_size and scanned < _MOST_ARCS_TO_CONFIRM:
        distance, v, heap_size = pop(net.heap, heap_size)
        if distance != vertices[v].distance:  # a shorter path has been found since
            continue
        a = vertices[v].first_arc
        while a >= 0:
            w = arcs[a].head
            further = distance + arcs[a].weight
            if further <= limit and arcs[a].edge != barred_edge and w != barred_vertex:
                if w == goal:
                    net.state[0].work += 3 * scanned
                    return True
                if vertices[w].is_terminal:  # A new stretch begins here.
                    further = 0
                if vertices[w].stamp != stamp or further < vertices[w].distance:
                    vertices[w].stamp = stamp
                    vertices[w].distance = further
                    heap_size = push(net.heap, heap_size, further, w)
            a = arcs[a].next
            scanned += 1
    net.state[0].work += 3 * scanned
    return False
