"""These tests need only each vertex's nearest terminals: two contract edges, and one deletes them.

A vertex's *base* is its nearest terminal. The vertices with the same base form its Voronoi
*region*. The network must be packed when the regions are found.
"""

import numpy as np

from solver.problems.steiner.network.editing import begin_step, contract, remove_edge, remove_vertex
from solver.problems.steiner.network.history import Test
from solver.problems.steiner.network.records import Network
from solver.problems.steiner.reductions.regions import Regions
from solver.runtime.heap import Integers
from solver.runtime.jit import kernel
from solver.runtime.sums import INFINITY, capped_sum

# Kernels take the tests as plain numbers.
_DEAD_END = int(Test.DEAD_END)
_NEAREST_VERTEX = int(Test.NEAREST_VERTEX)
_SHORT_LINK = int(Test.SHORT_LINK)
_VORONOI_BOUND = int(Test.VORONOI_BOUND)

# These are the columns of `exits`, which has a row for each terminal.
_CHEAPEST = 0  # its cheapest exit, or -1
_NEXT_WEIGHT = 1  # the weight of the next cheapest
_TAIL = 2  # the ends of the cheapest, as they were before any contraction
_HEAD = 3
_EXIT_COLUMNS = 4


def test_links(net: Network, regions: Regions, by_region: bool) -> None:
    """Apply the short-link test if `by_region`, and otherwise the nearest-vertex test.

    An *exit* of a terminal is an arc that leaves its region, or for the second test an arc that
    leaves the terminal itself. Take the shortest path over the cheapest exit to another terminal.
    If no other exit is cheaper than that whole path, the cheapest exit is contracted.

    A tree without it must connect the two terminals over another exit. Swapping that one for the
    path keeps the tree connected, and costs no more. So some optimal tree has the cheapest exit.
    """
    exits = np.zeros((len(net.vertices), _EXIT_COLUMNS), np.int64)
    _test_links(net, regions, exits, by_region)


@kernel
def _test_links(net: Network, regions: Regions, exits: Integers, by_region: bool) -> None:
    """Find each terminal's two cheapest exits, and contract those that pass the test.

    A contraction changes the regions at its ends. Their terminals are marked, and left alone.
    """
    vertices = net.vertices
    arcs = net.arcs
    bases = regions.bases
    distances = regions.distances
    for v in range(len(vertices)):
        exits[v, _CHEAPEST] = -1
        exits[v, _NEXT_WEIGHT] = INFINITY
        vertices[v].is_marked = False
        if bases[v, 0] < 0:  # No terminal reaches it, so no tree has it.
            begin_step(net, _DEAD_END, v, -1, 0, 0)
            remove_vertex(net, v, -1)

    for a in range(net.state[0].arcs):
        u = arcs[arcs[a].twin].head
        v = arcs[a].head
        if u < 0:  # The arc has been removed.
            continue
        is_exit = bases[u, 0] != bases[v, 0] if by_region else vertices[u].is_terminal
        if not is_exit:
            continue
        terminal = bases[u, 0]
        cheapest = exits[terminal, _CHEAPEST]
        dearer = a
        if cheapest < 0 or arcs[a].weight < arcs[cheapest].weight:
            dearer = cheapest
            exits[terminal, _CHEAPEST] = a
            exits[terminal, _TAIL] = u
            exits[terminal, _HEAD] = v
        if dearer >= 0:
            exits[terminal, _NEXT_WEIGHT] = min(exits[terminal, _NEXT_WEIGHT], arcs[dearer].weight)

    for terminal in range(len(vertices)):
        a = exits[terminal, _CHEAPEST]
        if a < 0 or vertices[terminal].is_marked or arcs[a].head < 0 or net.state[0].terminals < 2:
            continue
        u = exits[terminal, _TAIL]
        v = exits[terminal, _HEAD]
        next_weight = exits[terminal, _NEXT_WEIGHT]
        # From within the terminal's own region, the path goes on to the second nearest terminal.
        # That distance is out of date if a contraction has moved the arc's head.
        ends_in_own_region = bases[v, 0] == terminal
        is_outdated = ends_in_own_region and arcs[a].head != v
        onward = distances[v, 1 if ends_in_own_region else 0]
        path_length = distances[u, 0] + arcs[a].weight + onward
        if path_length <= next_weight and not is_outdated:
            vertices[terminal].is_marked = True
            vertices[bases[v, 0]].is_marked = True
            test = _SHORT_LINK if by_region else _NEAREST_VERTEX
            quoted = (
                next_weight if next_weight < INFINITY else path_length
            )  # it may be the only one
            begin_step(net, test, u, arcs[a].head, path_length, quoted)
            contract(net, a)


def radii_bound(net: Network, regions: Regions) -> int:
    """Return the sum of the terminals' radii, without the two largest.

    A terminal's *radius* is the length of the shortest path from it that leaves its region.
    """
    arcs = net.arcs[: net.state["arcs"][0]]
    heads = arcs["head"]
    tails = heads[arcs["twin"]]
    bases = regions.bases[:, 0]
    is_exit = bases[tails] != bases[heads]
    exit_tails = tails[is_exit]
    ways_out = regions.distances[exit_tails, 0] + arcs["weight"][is_exit]
    radii = np.full(len(bases), INFINITY)
    np.minimum.at(radii, bases[exit_tails], ways_out)
    smallest_first = np.sort(radii[net.vertices["is_terminal"]])
    return int(smallest_first[:-2].sum())


@kernel
def test_voronoi_bounds(net: Network, regions: Regions, radii: int, limit: int) -> None:
    """Delete each edge with which a tree would weigh `limit` or more, by the regions.

    A tree with the edge has paths from its two ends to two different terminals. It also has a path
    out of the region of each other terminal, and all these can be chosen to share no edge. The
    latter weigh at least `radii`, which comes from `radii_bound`. No tree that is needed weighs as
    much as `limit`; see `Incumbent.limit`.
    """
    bases = regions.bases
    distances = regions.distances
    for a in range(net.state[0].arcs):
        arc = net.arcs[a]
        u = net.arcs[arc.twin].head
        v = arc.head
        if u < v and not arc.is_kept and bases[u, 0] >= 0:
            two_paths = distances[u, 0] + distances[v, 0]
            if bases[u, 0] == bases[v, 0]:  # One end must make do with its second nearest.
                v_goes_further = distances[u, 0] + distances[v, 1]
                u_goes_further = distances[u, 1] + distances[v, 0]
                two_paths = min(v_goes_further, u_goes_further)
            bound = capped_sum(capped_sum(radii, arc.weight), two_paths)
            if bound >= limit:
                fixed = net.state[0].fixed
                begin_step(net, _VORONOI_BOUND, u, v, fixed + bound, fixed + limit)
                remove_edge(net, a)
