"""Wong's dual ascent: a lower bound, and reduced costs that say how far each arc raises it."""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.editing import Network, new_stamp
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import is_raised, kernel, routine
from solver.runtime.sums import INFINITY


class Duals(NamedTuple):
    """The last axis is the root. Distances are by reduced costs."""

    lower: Integers
    costs: Integers  # of each arc
    from_root: Integers  # to each vertex
    to_terminal: Integers


class Ascent(NamedTuple):
    root: int
    lower: int
    costs: Integers
    from_root: Integers
    to_terminal: Integers


NO_CUTS = np.zeros((0, 0), np.int64)


def ascend(
    net: Network,
    root: int,
    cap: int,
    effort: int,
    guide: Integers | None = None,
    cuts: Integers = NO_CUTS,
) -> Ascent:
    """Distances stop at `cap`. After `effort`, the bound so far is taken.

    `guide` has, for each vertex, the arc by which a good tree enters it. Cuts that this tree
    crosses twice are put off, since they cannot be tight. `cuts[v, i]` is given how much the cuts
    of the `i`-th terminal had been raised before they held `v`; its last row, how much in all.
    """
    count, costs = len(net.vertices), net.arcs["weight"][: net.state["arcs"][0]].copy()
    lists = np.empty((2, max(count, len(costs))), np.int64)
    entries = np.full(count, -1, np.int64) if guide is None else guide
    lower = _raise_cuts(net, root, costs, lists, entries, cuts, effort)
    from_root, to_terminal = np.full(count, cap, np.int64), np.full(count, cap, np.int64)
    _distances(net, root, costs, from_root, False)
    _distances(net, root, costs, to_terminal, True)
    return Ascent(root, lower, costs, from_root, to_terminal)


def duals_of(net: Network, ascents: list[Ascent]) -> Duals:
    count = len(net.vertices), len(ascents)
    duals = Duals(
        np.array([ascent.lower for ascent in ascents], np.int64),
        np.zeros((len(net.arcs), len(ascents)), np.int64),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
    )
    for index, ascent in enumerate(ascents):
        duals.costs[: len(ascent.costs), index] = ascent.costs
        duals.from_root[:, index], duals.to_terminal[:, index] = (
            ascent.from_root,
            ascent.to_terminal,
        )
    return duals


@kernel
def _raise_cuts(
    net: Network,
    root: int,
    costs: Integers,
    lists: Integers,
    guide: Integers,
    cuts: Integers,
    effort: int,
) -> int:
    """The smallest cut goes first. `costs` are by the arc that leaves the cut's inside, whose twin
    enters it, until the end, when they are turned round. Active terminals are marked."""
    vertices, arcs, size, lower, column = net.vertices, net.arcs, 0, 0, 0
    for v in range(len(vertices)):
        vertices[v].is_marked = vertices[v].is_terminal
        if vertices[v].is_terminal and v != root:
            size = push(net.heap, size, vertices[v].degree, v << 32 | column)
        column += vertices[v].is_terminal
    deadline = net.state[0].work + effort
    while size and net.state[0].work < deadline and not is_raised(net.flag):
        _, item, size = pop(net.heap, size)
        rival = net.heap[0, 0] if size else INFINITY
        gain, score = _raise_one(
            net, item >> 32, item & 0xFFFFFFFF, rival, costs, lists, guide, cuts
        )
        lower += gain
        if score < 0:
            vertices[item >> 32].is_marked = False
        else:
            size = push(net.heap, size, score, item)
    for a in range(len(costs)):
        if a < arcs[a].twin:
            costs[a], costs[arcs[a].twin] = costs[arcs[a].twin], costs[a]
    return lower


@routine
def _raise_one(
    net: Network,
    terminal: int,
    column: int,
    rival: int,
    costs: Integers,
    lists: Integers,
    guide: Integers,
    cuts: Integers,
) -> tuple[int, int]:
    """Until its cut is clearly larger than the rival's. The score is -1 once it is connected."""
    vertices, arcs, stamp = net.vertices, net.arcs, new_stamp(net)
    vertices[terminal].stamp, lists[0, 0] = stamp, terminal
    seen, done, border, gain = 1, 0, 0, 0
    while True:
        while done < seen:
            v = lists[0, done]
            done += 1
            if vertices[v].is_marked and v != terminal:
                return gain, -1
            if len(cuts):
                cuts[v, column] = min(cuts[v, column], cuts[len(vertices), column])
            net.state[0].work += vertices[v].degree
            for a in range(vertices[v].first, vertices[v].first + vertices[v].degree):
                other = vertices[arcs[a].to]
                if other.stamp != stamp:
                    if costs[a]:
                        lists[1, border] = a
                        border += 1
                    else:
                        other.stamp, lists[0, seen] = stamp, arcs[a].to
                        seen += 1
        kept, least, crossings = 0, INFINITY, 0
        for index in range(border):
            a = lists[1, index]
            if vertices[arcs[a].to].stamp != stamp:
                lists[1, kept], least = a, min(least, costs[a])
                crossings += arcs[a].is_kept and guide[arcs[arcs[a].twin].to] == arcs[a].twin
                kept += 1
        border, score = kept, kept + max(crossings - 1, 0) * len(vertices)
        net.state[0].work += border
        if not border or score > rival + rival // 4:
            return gain, score if border else -1
        gain += least
        if len(cuts):
            cuts[len(vertices), column] += least
        for index in range(border):
            a = lists[1, index]
            costs[a] -= least
            if not costs[a] and vertices[arcs[a].to].stamp != stamp:
                vertices[arcs[a].to].stamp, lists[0, seen] = stamp, arcs[a].to
                seen += 1


@kernel
def _distances(
    net: Network, root: int, costs: Integers, distances: Integers, backwards: bool
) -> None:
    """From the root, or to the nearest other terminal. No path enters the root."""
    size = 0
    for v in range(len(distances)):
        if net.vertices[v].is_terminal and (v == root) != backwards:
            distances[v], size = 0, push(net.heap, size, 0, v)
    while size:
        distance, v, size = pop(net.heap, size)
        if distance == distances[v]:
            for a in range(net.vertices[v].first, net.vertices[v].first + net.vertices[v].degree):
                w, further = net.arcs[a].to, distance + costs[net.arcs[a].twin if backwards else a]
                if further < distances[w] and w != root:
                    distances[w], size = further, push(net.heap, size, further, w)
    net.state[0].work += 4 * len(costs)
