"""Each vertex's nearest terminals, and the tests that need no more than those."""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.editing import (
    Network,
    begin_step,
    contract,
    remove_edge,
    remove_vertex,
)
from solver.problems.steiner.network.history import Test
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import highest_bit, kernel, routine
from solver.runtime.sums import INFINITY, capped_sum

NEAREST = 3
_DEAD_END, _NEAREST_VERTEX, _SHORT_LINK, _BOUND = map(
    int, (Test.DEAD_END, Test.NEAREST_VERTEX, Test.SHORT_LINK, Test.VORONOI_BOUND)
)


class Regions(NamedTuple):
    """Listed in the order in which Kruskal's algorithm chains them up, two terminals have as their
    bottleneck the longest link between them in the list."""

    bases: Integers  # (vertices, NEAREST), or -1
    distances: Integers
    place: Integers  # of a terminal, in that list
    longest: Integers  # [j, i]: of the 2^j links from place i on


def regions_of(net: Network, with_bottlenecks: bool) -> Regions:
    count, terminals = len(net.vertices), int(net.state["terminals"][0])
    regions = Regions(
        np.full((count, NEAREST), -1, np.int64),
        np.full((count, NEAREST), INFINITY, np.int64),
        np.zeros(count, np.int64),
        np.zeros((terminals.bit_length(), terminals), np.int64),
    )
    _find_nearest(net, regions.bases, regions.distances, np.zeros(count, np.int64))
    if with_bottlenecks:
        _chain_terminals(net, regions, np.zeros((count, 4), np.int64))
    return regions


@kernel
def _find_nearest(net: Network, bases: Integers, distances: Integers, settled: Integers) -> None:
    """Each vertex's labels are kept in order, and the first `settled` of them are final."""
    size, count = 0, len(net.vertices)
    for v in range(count):
        if net.vertices[v].is_terminal:
            bases[v, 0], distances[v, 0] = v, 0
            size = push(net.heap, size, 0, v)
    while size:
        distance, v, size = pop(net.heap, size)
        if settled[v] == NEAREST or distances[v, settled[v]] != distance:
            continue
        base, a = bases[v, settled[v]], net.vertices[v].first
        settled[v] += 1
        while a >= 0:
            w, further, slot = net.arcs[a].to, distance + net.arcs[a].weight, 0
            while slot < NEAREST - 1 and bases[w, slot] != base:
                slot += 1
            if further < distances[w, slot]:
                while slot and further < distances[w, slot - 1]:
                    bases[w, slot], distances[w, slot] = bases[w, slot - 1], distances[w, slot - 1]
                    slot -= 1
                bases[w, slot], distances[w, slot] = base, further
                size = push(net.heap, size, further, w)
            a = net.arcs[a].next
    net.state[0].work += 12 * net.state[0].arcs


@routine
def _leader(chains: Integers, v: int) -> int:
    while chains[v, 0] != v:
        chains[v, 0] = chains[chains[v, 0], 0]
        v = chains[v, 0]
    return v


@kernel
def _chain_terminals(net: Network, regions: Regions, chains: Integers) -> None:
    """A row of `chains` has a leader, the last of its chain, the next, and the link to that."""
    bases, distances, size, head = regions.bases, regions.distances, 0, 0
    for v in range(len(chains)):
        chains[v, 0], chains[v, 1], chains[v, 2] = v, v, -1
        head = v if net.vertices[v].is_terminal else head
    for a in range(net.state[0].arcs):
        u, v = net.arcs[net.arcs[a].twin].to, net.arcs[a].to
        if u < v and bases[u, 0] != bases[v, 0]:
            size = push(net.heap, size, distances[u, 0] + net.arcs[a].weight + distances[v, 0], a)
    while size:
        length, a, size = pop(net.heap, size)
        first = _leader(chains, bases[net.arcs[net.arcs[a].twin].to, 0])
        second = _leader(chains, bases[net.arcs[a].to, 0])
        if first != second:
            chains[chains[first, 1], 2], chains[chains[first, 1], 3] = second, length
            chains[second, 0], chains[first, 1] = first, chains[second, 1]
    v, longest = _leader(chains, head), regions.longest
    for place in range(longest.shape[1]):
        regions.place[v], longest[0, place] = place, chains[v, 3]
        v = chains[v, 2]
    for level in range(1, len(longest)):
        for place in range(longest.shape[1] - (1 << level) + 1):
            longest[level, place] = max(
                longest[level - 1, place], longest[level - 1, place + (1 << level - 1)]
            )


@routine
def by_terminals(regions: Regions, u: int, v: int, best: int) -> int:
    """A Steiner distance over the nearest terminals, if one is below `best`."""
    for i in range(NEAREST):
        for j in range(NEAREST):
            length = max(regions.distances[u, i], regions.distances[v, j])
            if length >= best:
                break
            p, q = regions.place[regions.bases[u, i]], regions.place[regions.bases[v, j]]
            if p != q:
                p, q = min(p, q), max(p, q)
                level = highest_bit(q - p)
                length = max(
                    length, regions.longest[level, p], regions.longest[level, q - (1 << level)]
                )
            best = min(best, length)
    return best


@kernel
def test_links(net: Network, regions: Regions, exits: Integers, by_region: bool) -> None:
    """Contract the cheapest way out of a terminal, or of its region, if the next cheapest costs as
    much as the whole path to another terminal. A row of `exits` has that arc and that next cost.
    A contraction changes the regions at its ends, which are then left alone."""
    vertices, arcs, bases, distances = net.vertices, net.arcs, regions.bases, regions.distances
    for v in range(len(vertices)):
        exits[v, 0], exits[v, 1], vertices[v].is_marked = -1, INFINITY, False
        if bases[v, 0] < 0:
            begin_step(net, _DEAD_END, v, -1, 0, 0)
            remove_vertex(net, v, -1)
    for a in range(net.state[0].arcs):
        u, v = arcs[arcs[a].twin].to, arcs[a].to
        if u >= 0 and (bases[u, 0] != bases[v, 0] if by_region else vertices[u].is_terminal):
            t, dearer = bases[u, 0], a
            if exits[t, 0] < 0 or arcs[a].weight < arcs[exits[t, 0]].weight:
                dearer, exits[t, 0] = exits[t, 0], a
                exits[t, 2], exits[t, 3] = u, v
            if dearer >= 0:
                exits[t, 1] = min(exits[t, 1], arcs[dearer].weight)
    for t in range(len(vertices)):
        a, u, v = exits[t, 0], exits[t, 2], exits[t, 3]
        if a < 0 or vertices[t].is_marked or arcs[a].to < 0 or net.state[0].terminals < 2:
            continue
        length = distances[u, 0] + arcs[a].weight + distances[v, 1 if bases[v, 0] == t else 0]
        if length <= exits[t, 1] and (bases[v, 0] != t or arcs[a].to == v):
            vertices[t].is_marked = vertices[bases[v, 0]].is_marked = True
            test = _SHORT_LINK if by_region else _NEAREST_VERTEX
            next_cheapest = exits[t, 1] if exits[t, 1] < INFINITY else length  # there may be none
            begin_step(net, test, u, arcs[a].to, length, next_cheapest)
            contract(net, a)


def radii_bound(net: Network, regions: Regions) -> int:
    """All but two terminals must each leave their own region. That costs at most the optimum."""
    arcs = net.arcs[: net.state["arcs"][0]]
    tails, bases = arcs["to"][arcs["twin"]], regions.bases[:, 0]
    leaves = bases[tails] != bases[arcs["to"]]
    radii = np.full(len(bases), INFINITY)
    np.minimum.at(
        radii, bases[tails[leaves]], regions.distances[tails[leaves], 0] + arcs["weight"][leaves]
    )
    return int(np.sort(radii[net.vertices["is_terminal"]])[:-2].sum())


@kernel
def test_voronoi_bounds(net: Network, regions: Regions, radii: int, limit: int) -> None:
    """From an edge of a tree, two paths lead to different terminals."""
    bases, distances = regions.bases, regions.distances
    for a in range(net.state[0].arcs):
        arc = net.arcs[a]
        u, v = net.arcs[arc.twin].to, arc.to
        if u < v and not arc.is_kept and bases[u, 0] >= 0:
            paths = distances[u, 0] + distances[v, 0]
            if bases[u, 0] == bases[v, 0]:
                paths = min(distances[u, 0] + distances[v, 1], distances[u, 1] + distances[v, 0])
            bound = capped_sum(capped_sum(radii, arc.weight), paths)
            if bound >= limit:
                fixed = net.state[0].fixed
                begin_step(net, _BOUND, u, v, fixed + bound, fixed + limit)
                remove_edge(net, a)
