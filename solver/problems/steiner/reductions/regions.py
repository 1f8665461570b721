"""This module finds each vertex's nearest terminals, and estimates Steiner distances from them.

A vertex's *base* is its nearest terminal. The vertices with the same base form its Voronoi
*region*. The terminals on a path cut it into stretches, and the longest is its *bottleneck*. The
*Steiner distance* of two vertices is the least bottleneck of any path between them.

See section 2.3 of Polzin and Vahdati, "Extending Reduction Techniques for the Steiner Tree
Problem".
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.records import Network
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import highest_bit, kernel, routine
from solver.runtime.sums import INFINITY

NEAREST = 3  # how many terminals each vertex knows

# These are the columns of `chains`, which has a row for each terminal.
_LEADER = 0  # a terminal nearer to the front of its chain, or itself if it is the front
_LAST = 1  # for a front, the other end of its chain
_NEXT = 2  # the terminal after it, or -1
_LINK = 3  # the length of the link to that terminal
_CHAIN_COLUMNS = 4


class Regions(NamedTuple):
    """These arrays have each vertex's nearest terminals, and the terminals' Steiner distances.

    For the latter, the terminals stand in a chain, with a link between neighbours. The Steiner
    distance of any two is the longest link between them.
    """

    bases: Integers  # [vertex, i]: its nearest terminals, the nearest first, and then -1
    distances: Integers  # [vertex, i]: how far away those are
    place: Integers  # [terminal]: where it stands in the chain
    longest: Integers  # [j, i]: the longest of the 2^j links from place i on


def regions_of(net: Network, with_chain: bool) -> Regions:
    """Find the regions. The chain of terminals is filled in only `with_chain`."""
    vertex_count = len(net.vertices)
    terminal_count = int(net.state["terminals"][0])
    regions = Regions(
        bases=np.full((vertex_count, NEAREST), -1, np.int64),
        distances=np.full((vertex_count, NEAREST), INFINITY, np.int64),
        place=np.zeros(vertex_count, np.int64),
        longest=np.zeros((terminal_count.bit_length(), terminal_count), np.int64),
    )
    _find_nearest(net, regions.bases, regions.distances, np.zeros(vertex_count, np.int64))
    if with_chain:
        _chain_terminals(net, regions, np.zeros((vertex_count, _CHAIN_COLUMNS), np.int64))
    return regions


@kernel
def _find_nearest(net: Network, bases: Integers, distances: Integers, settled: Integers) -> None:
    """Run Dijkstra's algorithm from all terminals at once, with several labels at each vertex.

    A vertex's labels are sorted by distance. The first `settled[v]` of them are final.
    """
    heap_size = 0
    for v in range(len(net.vertices)):
        if net.vertices[v].is_terminal:
            bases[v, 0] = v
            distances[v, 0] = 0
            heap_size = push(net.heap, heap_size, 0, v)
    while heap_size:
        distance, v, heap_size = pop(net.heap, heap_size)
        if settled[v] == NEAREST or distances[v, settled[v]] != distance:
            continue  # The label of this entry has been replaced.
        base = bases[v, settled[v]]
        settled[v] += 1
        a = net.vertices[v].first_arc
        while a >= 0:
            w = net.arcs[a].head
            further = distance + net.arcs[a].weight
            # The new label competes with the one from the same terminal, or else with the worst.
            rank = 0
            while rank < NEAREST - 1 and bases[w, rank] != base:
                rank += 1
            if further < distances[w, rank]:
                while rank > 0 and further < distances[w, rank - 1]:
                    bases[w, rank] = bases[w, rank - 1]
                    distances[w, rank] = distances[w, rank - 1]
                    rank -= 1
                bases[w, rank] = base
                distances[w, rank] = further
                heap_size = push(net.heap, heap_size, further, w)
            a = net.arcs[a].next
    net.state[0].work += 12 * net.state[0].arcs


@routine
def _front_of(chains: Integers, terminal: int) -> int:
    """Return the front of a terminal's chain, and halve the way there for the next time."""
    while chains[terminal, _LEADER] != terminal:
        leader = chains[terminal, _LEADER]
        chains[terminal, _LEADER] = chains[leader, _LEADER]
        terminal = chains[terminal, _LEADER]
    return terminal


@kernel
def _chain_terminals(net: Network, regions: Regions, chains: Integers) -> None:
    """Put the terminals in a chain, by Kruskal's algorithm on the edges between regions.

    Such an edge links two bases. Links are taken from the shortest up, and one that connects two
    chains puts them end to end. It is no shorter than any link within them, so it is the Steiner
    distance from each terminal of the one to each terminal of the other.
    """
    arcs = net.arcs
    bases = regions.bases
    distances = regions.distances
    any_terminal = 0
    for v in range(len(chains)):
        chains[v, _LEADER] = v
        chains[v, _LAST] = v
        chains[v, _NEXT] = -1
        if net.vertices[v].is_terminal:
            any_terminal = v

    heap_size = 0
    for a in range(net.state[0].arcs):
        u = arcs[arcs[a].twin].head
        v = arcs[a].head
        if u < v and bases[u, 0] != bases[v, 0]:
            length = distances[u, 0] + arcs[a].weight + distances[v, 0]
            heap_size = push(net.heap, heap_size, length, a)
    while heap_size:
        length, a, heap_size = pop(net.heap, heap_size)
        u = arcs[arcs[a].twin].head
        v = arcs[a].head
        first = _front_of(chains, bases[u, 0])
        second = _front_of(chains, bases[v, 0])
        if first != second:
            end_of_first = chains[first, _LAST]
            chains[end_of_first, _NEXT] = second
            chains[end_of_first, _LINK] = length
            chains[second, _LEADER] = first
            chains[first, _LAST] = chains[second, _LAST]

    longest = regions.longest
    terminal_count = longest.shape[1]
    terminal = _front_of(chains, any_terminal)
    for place in range(terminal_count):
        regions.place[terminal] = place
        longest[0, place] = chains[terminal, _LINK]
        terminal = chains[terminal, _NEXT]
    for level in range(1, len(longest)):
        half = 1 << (level - 1)
        for place in range(terminal_count - 2 * half + 1):
            longest[level, place] = max(longest[level - 1, place], longest[level - 1, place + half])


@routine
def bottleneck_over_terminals(regions: Regions, u: int, v: int, best: int) -> int:
    """Return the least bottleneck of a path by way of terminals near to `u` and to `v`.

    Return `best` instead if that is no greater.
    """
    for i in range(NEAREST):
        for j in range(NEAREST):
            bottleneck = max(regions.distances[u, i], regions.distances[v, j])
            if bottleneck >= best:
                break
            u_place = regions.place[regions.bases[u, i]]
            v_place = regions.place[regions.bases[v, j]]
            if u_place != v_place:
                # Two runs of 2^level links, which may overlap, cover all that lie between.
                start = min(u_place, v_place)
                stop = max(u_place, v_place)
                level = highest_bit(stop - start)
                in_first_run = regions.longest[level, start]
                in_second_run = regions.longest[level, stop - (1 << level)]
                bottleneck = max(bottleneck, in_first_run, in_second_run)
            best = min(best, bottleneck)
    return best
