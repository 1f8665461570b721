"""The heuristic finds good trees, whose weights bound the optimum from above.

It grows a tree by shortest paths, and hands it to the local search. A tree is known by its
vertices, which have `is_inside` set. The network must be packed.
"""

import numpy as np

from solver.problems.steiner.bounds.local_search import MOST_SUBTREES, NODE, improve
from solver.problems.steiner.network.records import Network
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import kernel
from solver.runtime.sums import INFINITY

_MOST_SWEEPS = 12


def good_tree(
    net: Network, root: int, costs: Integers | None, sweeps: int = _MOST_SWEEPS
) -> tuple[int, Integers]:
    """Find a tree. Return its weight, and for each vertex the arc that enters it, or -1.

    The tree is grown from the terminal `root`, as if the arcs weighed `costs`. Without costs, it
    starts from the vertices that are inside already. The local search then passes over it at most
    `sweeps` times. The weight is `INFINITY` if the terminals were not connected.
    """
    if costs is not None:
        _grow(net, root, costs)
    nodes = np.zeros(len(net.vertices), NODE)
    lists = np.zeros((2, len(net.vertices)), np.int64)
    subtrees = np.zeros(MOST_SUBTREES, np.int64)
    weight = improve(net, root, nodes, lists, subtrees, sweeps)
    entering_arcs = np.where(net.vertices["is_inside"], nodes["arc"], -1)
    return weight, entering_arcs.astype(np.int64)


@kernel
def _grow(net: Network, root: int, costs: Integers) -> None:
    """Link the terminal that is nearest to the tree, again and again, until none is missing.

    One run of Dijkstra's algorithm serves for all: each vertex that joins the tree goes back on
    the heap with distance zero. Costs must be positive, and `INFINITY` bars an arc.
    """
    vertices = net.vertices
    arcs = net.arcs
    missing = net.state[0].terminals - 1
    for v in range(len(vertices)):
        vertices[v].distance = INFINITY
        vertices[v].is_inside = v == root
    vertices[root].distance = 0
    heap_size = push(net.heap, 0, 0, root)
    while heap_size and missing:
        distance, v, heap_size = pop(net.heap, heap_size)
        if distance != vertices[v].distance:  # a shorter path was found after this entry was made
            continue
        if vertices[v].is_terminal and not vertices[v].is_inside:
            while not vertices[v].is_inside:  # Walk back along its path to the tree.
                vertices[v].is_inside = True
                vertices[v].distance = 0
                missing -= vertices[v].is_terminal
                heap_size = push(net.heap, heap_size, 0, v)
                v = vertices[v].via
            continue

        net.state[0].work += 4 * vertices[v].degree
        first_arc = vertices[v].first_arc
        for a in range(first_arc, first_arc + vertices[v].degree):
            neighbour = vertices[arcs[a].head]
            further = distance + costs[a]
            if further < neighbour.distance:
                neighbour.distance = further
                neighbour.via = v
                heap_size = push(net.heap, heap_size, further, arcs[a].head)

        is_heap_full = heap_size > len(net.heap) - 2 * len(vertices)
        if is_heap_full:  # Most entries are outdated, so start again with one for each vertex.
            heap_size = 0
            for w in range(len(vertices)):
                if vertices[w].distance < INFINITY:
                    heap_size = push(net.heap, heap_size, vertices[w].distance, w)
