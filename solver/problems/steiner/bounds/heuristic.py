"""Good trees, for upper bounds: the shortest-path heuristic, and local search on key paths.

A tree is the set of vertices that are inside. The network must be packed.
"""

import numpy as np

from solver.problems.steiner.network.editing import Network, new_stamp
from solver.problems.steiner.network.history import Records
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import is_raised, kernel, routine
from solver.runtime.sums import INFINITY

# Of a vertex in the tree: the arc from its parent, its place in preorder, and its subtree's size.
_NODE = np.dtype(
    [(name, np.int32) for name in ("arc", "parent", "place", "size", "children", "free")]
    + [(name, np.bool_) for name in ("is_frozen", "is_pinned")],
    align=True,
)
_MOST_PARTS, _MOST_SOURCES, _MOST_POPS, _MOST_SWEEPS = 8, 60, 1500, 12


def good_tree(
    net: Network, root: int, costs: Integers | None, sweeps: int = _MOST_SWEEPS
) -> tuple[int, Integers]:
    """Its weight, and for each vertex the arc that enters it, or -1. It grows by `costs`, or
    starts from the vertices that are inside already."""
    if costs is not None:
        _grow(net, root, costs)
    nodes, order = np.zeros(len(net.vertices), _NODE), np.zeros((2, len(net.vertices)), np.int64)
    weight = _search(net, root, nodes, order, np.zeros(_MOST_PARTS, np.int64), sweeps)
    return weight, np.where(net.vertices["is_inside"], nodes["arc"], -1).astype(np.int64)


@kernel
def _grow(net: Network, root: int, costs: Integers) -> None:
    """Link the nearest terminal, again and again. Costs are positive; `INFINITY` bars an arc."""
    vertices, arcs, missing = net.vertices, net.arcs, net.state[0].terminals - 1
    for v in range(len(vertices)):
        vertices[v].distance, vertices[v].is_inside = INFINITY, v == root
    vertices[root].distance, size = 0, push(net.heap, 0, 0, root)
    while size and missing:
        distance, v, size = pop(net.heap, size)
        if distance != vertices[v].distance:
            continue
        if vertices[v].is_terminal and not vertices[v].is_inside:
            while not vertices[v].is_inside:
                vertices[v].is_inside, vertices[v].distance = True, 0
                missing -= vertices[v].is_terminal
                size, v = push(net.heap, size, 0, v), vertices[v].via
            continue
        net.state[0].work += 4 * vertices[v].degree
        for a in range(vertices[v].first, vertices[v].first + vertices[v].degree):
            other = vertices[arcs[a].to]
            if distance + costs[a] < other.distance:
                other.distance, other.via = distance + costs[a], v
                size = push(net.heap, size, other.distance, arcs[a].to)
        if size > len(net.heap) - 2 * len(vertices):  # full of stale entries
            size = 0
            for w in range(len(vertices)):
                if vertices[w].distance < INFINITY:
                    size = push(net.heap, size, vertices[w].distance, w)


@kernel
def _search(
    net: Network, root: int, nodes: Records, order: Integers, parts: Integers, sweeps: int
) -> int:
    """`INFINITY` if the vertices inside do not connect the terminals."""
    weight = _span(net, root, nodes, order)
    for _ in range(sweeps if weight < INFINITY else 0):
        for place in range(nodes[root].size - 1, 0, -1):
            v = order[0, place]
            is_terminal = net.vertices[v].is_terminal
            for with_vertex in range(2 if not is_terminal else 1):
                if (
                    (is_terminal or nodes[v].children > 1)
                    and not nodes[v].is_frozen
                    and not is_raised(net.flag)
                ):
                    _exchange(net, v, with_vertex == 1, nodes, order, parts)
        before, weight = weight, _span(net, root, nodes, order)
        if weight >= before:
            break
    return weight


@routine
def _span(net: Network, root: int, nodes: Records, order: Integers) -> int:
    """A minimum spanning tree of the inside, less its useless leaves, in preorder in `order[0]`."""
    vertices, arcs, count, terminals, weight = net.vertices, net.arcs, 0, 0, 0
    for v in range(len(vertices)):
        node = nodes[v]
        node.size, node.children, node.is_frozen, node.is_pinned = 0, 0, False, False
        vertices[v].distance = INFINITY if vertices[v].is_inside else -1
        vertices[v].is_inside = False
    nodes[root].arc, vertices[root].distance, size = -1, 0, push(net.heap, 0, 0, root)
    while size:
        distance, v, size = pop(net.heap, size)
        if distance == vertices[v].distance:
            vertices[v].distance, order[1, count] = -1, v
            count += 1
            terminals += vertices[v].is_terminal
            for a in range(vertices[v].first, vertices[v].first + vertices[v].degree):
                w = arcs[a].to
                if arcs[a].weight < vertices[w].distance:
                    vertices[w].distance, nodes[w].arc, nodes[w].parent = arcs[a].weight, a, v
                    size = push(net.heap, size, arcs[a].weight, w)
    for index in range(count - 1, -1, -1):
        v = order[1, index]
        if nodes[v].size or vertices[v].is_terminal:
            vertices[v].is_inside = True
            nodes[v].size += 1
            if index:
                weight += arcs[nodes[v].arc].weight
                nodes[nodes[v].parent].size += nodes[v].size
                nodes[nodes[v].parent].children += 1
    for index in range(count):
        node = nodes[order[1, index]]
        if node.size:
            node.place = nodes[node.parent].free if index else 0
            if index:
                nodes[node.parent].free += node.size
            node.free, order[0, node.place] = node.place + 1, order[1, index]
    net.state[0].work += len(vertices) + 10 * count
    return weight if terminals == net.state[0].terminals else INFINITY


@routine
def _is_below(nodes: Records, v: int, top: int) -> bool:
    return nodes[top].place <= nodes[v].place < nodes[top].place + nodes[top].size


@routine
def _part_of(nodes: Records, v: int, top: int, parts: Integers, count: int) -> int:
    """One of the `count` subtrees, or `count` for the rest of the tree, or -1 for none."""
    if not nodes[v].size:
        return -1
    if not _is_below(nodes, v, top):
        return count
    for part in range(count):
        if _is_below(nodes, v, parts[part]):
            return part
    return -1


@routine
def _exchange(
    net: Network, key: int, with_vertex: bool, nodes: Records, order: Integers, parts: Integers
) -> None:
    """Take out the key path above a key vertex, or the vertex with all its key paths, and link
    the parts more cheaply if that can be done. What has moved is frozen for this sweep, and what
    it now hangs from is pinned, so that the numbering stays true for the rest."""
    vertices, arcs = net.vertices, net.arcs
    top, saved, count = key, arcs[nodes[key].arc].weight, 0
    while nodes[nodes[top].parent].children == 1 and not vertices[nodes[top].parent].is_terminal:
        top = nodes[top].parent
        saved += arcs[nodes[top].arc].weight
        if nodes[top].is_pinned:
            return
    if not with_vertex:
        parts[0], count = key, 1
    elif nodes[key].children > _MOST_PARTS or nodes[key].is_pinned:
        return
    place = nodes[key].place + 1
    for _ in range(nodes[key].children if with_vertex else 0):
        v = order[0, place]
        place += nodes[v].size
        saved += arcs[nodes[v].arc].weight
        while nodes[v].children == 1 and not (vertices[v].is_terminal or nodes[v].is_pinned):
            v = order[0, nodes[v].place + 1]
            saved += arcs[nodes[v].arc].weight
        if nodes[v].is_frozen:
            return
        parts[count] = v
        count += 1
    length = _relink(net, top, count, saved, nodes, order, parts)
    if length:
        place = nodes[top].place
        while place < nodes[top].place + nodes[top].size:
            v = order[0, place]
            place += nodes[v].size if nodes[v].is_frozen else 1
            if not nodes[v].is_frozen:
                vertices[v].is_inside = _part_of(nodes, v, top, parts, count) >= 0
                nodes[v].is_frozen = True
        for index in range(length):
            v = order[1, index]
            vertices[v].is_inside = nodes[v].is_pinned = True
            nodes[v].is_frozen |= not nodes[v].size


@routine
def _relink(
    net: Network,
    top: int,
    count: int,
    budget: int,
    nodes: Records,
    order: Integers,
    parts: Integers,
) -> int:
    """The shortest-path heuristic on the parts, near the gap. Returns how many vertices its paths
    have, in `order[1]`, or 0 unless they cost less than `budget`."""
    vertices, arcs, stamp = net.vertices, net.arcs, new_stamp(net)
    start = vertices[parts[0]]
    start.stamp, start.distance, start.via = stamp, 0, -1
    size, linked, credit, length = push(net.heap, 0, 0, parts[0]), 1, _MOST_SOURCES, 0
    for _ in range(_MOST_POPS):
        if not size or size > len(net.heap) - 2 * len(vertices):
            break
        distance, v, size = pop(net.heap, size)
        if distance != vertices[v].distance:
            continue
        if distance >= budget:
            break
        part = _part_of(nodes, v, top, parts, count)
        if part >= 0 and not linked >> part & 1:
            linked, budget, credit = linked | 1 << part, budget - distance, credit + _MOST_SOURCES
            while v >= 0:
                if length == order.shape[1]:
                    return 0
                order[1, length], vertices[v].distance = v, 0
                length += 1
                size, following = push(net.heap, size, 0, v), vertices[v].via
                vertices[v].via, v = -1, following
            if linked == (2 << count) - 1:
                return length
            continue
        net.state[0].work += 4 * vertices[v].degree
        for a in range(vertices[v].first, vertices[v].first + vertices[v].degree):
            w, further, via = arcs[a].to, distance + arcs[a].weight, v
            other, part = vertices[w], _part_of(nodes, arcs[a].to, top, parts, count)
            is_source = part >= 0 and linked >> part & 1 == 1
            if is_source:
                further, via = 0, -1
            is_nearer = further < (other.distance if other.stamp == stamp else budget)
            if is_nearer and not nodes[w].is_frozen and (credit > 0 or not is_source):
                credit -= is_source
                other.stamp, other.distance, other.via = stamp, further, via
                size = push(net.heap, size, further, w)
    return 0
