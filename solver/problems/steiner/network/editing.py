"""The graph that the tests change, and the changes themselves. Each is written to the history."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.problems.steiner.network.history import NEVER, Records
from solver.runtime.heap import Integers
from solver.runtime.jit import routine

_I, _L, _B = np.int32, np.int64, np.bool_
VERTEX = np.dtype(
    [
        *((name, _I) for name in ("first", "degree", "name", "via", "stamp", "place")),
        *((name, _B) for name in ("is_terminal", "is_gone", "is_inside", "is_marked")),
        ("distance", _L),
    ],
    align=True,
)
# A removed arc leads to -1. The `is_kept` arcs hold the best tree known, and no test deletes them.
ARC = np.dtype(
    [
        *((name, _I) for name in ("to", "next", "previous", "twin", "edge")),
        ("is_kept", _B),
        ("weight", _L),
    ],
    align=True,
)
# `fixed` is the weight of the contracted edges and `total` that of the edges that are there.
# Together they stay below `INFINITY`.
STATE = np.dtype(
    [
        (name, _L)
        for name in ("arcs", "edges", "steps", "terminals", "fixed", "total", "stamp", "work")
    ]
)
TAGS = 4


class Network(NamedTuple):
    vertices: Records
    arcs: Records
    edges: Records
    tags: NDArray[np.int32]  # (edges, TAGS): some ancestors that other edges have too, or -1
    fates: Records
    steps: Records
    state: Records
    heap: Integers
    flag: NDArray[np.uint8]


@routine
def new_stamp(net: Network) -> int:
    net.state[0].stamp += 1
    return net.state[0].stamp


@routine
def has_spare_edges(net: Network, edges: int) -> bool:
    """Whether the arrays can hold this many new edges."""
    state = net.state[0]
    return state.arcs + 2 * edges <= len(net.arcs) and state.edges + edges <= len(net.edges)


@routine
def begin_step(net: Network, test: int, u: int, v: int, value: int, limit: int) -> None:
    step = net.steps[net.state[0].steps]
    step.test, step.value, step.limit = test, value, limit
    step.u, step.v = net.vertices[u].name, net.vertices[v].name if v >= 0 else -1
    net.state[0].steps += 1


@routine
def _unlink(vertices: Records, arcs: Records, tail: int, a: int) -> None:
    """The arc keeps its `next`, so a loop that stands on it can go on."""
    arc = arcs[a]
    if arc.previous < 0:
        vertices[tail].first = arc.next
    else:
        arcs[arc.previous].next = arc.next
    if arc.next >= 0:
        arcs[arc.next].previous = arc.previous
    vertices[tail].degree -= 1


@routine
def _link(vertices: Records, arcs: Records, tail: int, a: int) -> None:
    arcs[a].previous, arcs[a].next = -1, vertices[tail].first
    if vertices[tail].first >= 0:
        arcs[vertices[tail].first].previous = a
    vertices[tail].first = a
    vertices[tail].degree += 1


@routine
def remove_edge(net: Network, a: int) -> None:
    arc, twin = net.arcs[a], net.arcs[net.arcs[a].twin]
    _unlink(net.vertices, net.arcs, twin.to, a)
    _unlink(net.vertices, net.arcs, arc.to, arc.twin)
    arc.to = twin.to = -1
    net.edges[arc.edge].died = net.state[0].steps
    net.state[0].total -= arc.weight


@routine
def remove_vertex(net: Network, v: int, heir: int) -> None:
    vertex = net.vertices[v]
    while vertex.first >= 0:
        remove_edge(net, vertex.first)
    vertex.is_gone = True
    net.fates[vertex.name].died = net.state[0].steps
    net.fates[vertex.name].heir = net.vertices[heir].name if heir >= 0 else -1


@routine
def arc_between(vertices: Records, arcs: Records, u: int, v: int) -> int:
    """Either way round, or -1."""
    if vertices[v].degree < vertices[u].degree:
        u, v = v, u
    a = vertices[u].first
    while a >= 0 and arcs[a].to != v:
        a = arcs[a].next
    return a


@routine
def _beats_parallel(net: Network, u: int, v: int, weight: int, is_kept: bool) -> tuple[bool, bool]:
    """Of two parallel edges the cheaper stays, and is kept if either was."""
    other = arc_between(net.vertices, net.arcs, u, v)
    if other < 0:
        return True, is_kept
    arc = net.arcs[other]
    arc.is_kept = net.arcs[arc.twin].is_kept = is_kept or arc.is_kept
    if arc.weight <= weight:
        return False, False
    remove_edge(net, other)
    return True, arc.is_kept


@routine
def add_bypass(net: Network, a: int, b: int, is_shared: bool) -> int:
    """An edge for the path over two arcs that leave one vertex. Returns its arc from `a`'s head
    to `b`'s, or -1 if an edge as cheap is there. `is_shared` if they are in other bypasses too."""
    arcs, state = net.arcs, net.state[0]
    u, v, weight = arcs[a].to, arcs[b].to, arcs[a].weight + arcs[b].weight
    is_needed, is_kept = _beats_parallel(net, u, v, weight, arcs[a].is_kept and arcs[b].is_kept)
    if not is_needed:
        return -1
    edge, left, right = net.edges[state.edges], arcs[a].edge, arcs[b].edge
    edge.left, edge.right, edge.born, edge.died = left, right, state.steps, NEVER
    edge.u, edge.v = net.vertices[u].name, net.vertices[v].name
    edge.units = net.edges[left].units + net.edges[right].units
    count = 0
    for index in range(-2 if is_shared else 0, 2 * TAGS):
        parent = right if index & 1 else left
        tag = parent if index < 0 else net.tags[parent, index >> 1]
        if tag >= 0 and count < TAGS:
            net.tags[state.edges, count] = tag
            count += 1
    for side in range(2):
        arc = arcs[state.arcs + side]
        arc.to, arc.twin = u if side else v, state.arcs + 1 - side
        arc.edge, arc.weight, arc.is_kept = state.edges, weight, is_kept
        _link(net.vertices, arcs, v if side else u, state.arcs + side)
    state.arcs += 2
    state.edges += 1
    state.total += weight
    return state.arcs - 2


@routine
def contract(net: Network, a: int) -> int:
    """Fix an edge, and make its ends one terminal, which is returned."""
    vertices, arcs, state = net.vertices, net.arcs, net.state[0]
    stays, goes = arcs[a].to, arcs[arcs[a].twin].to
    if vertices[stays].degree < vertices[goes].degree:
        stays, goes = goes, stays
    net.edges[arcs[a].edge].is_fixed = True
    state.fixed += arcs[a].weight
    state.terminals += 1 - vertices[stays].is_terminal - vertices[goes].is_terminal
    vertices[stays].is_terminal, vertices[goes].is_terminal = True, False
    remove_edge(net, a)
    while vertices[goes].first >= 0:
        b = vertices[goes].first
        arc = arcs[b]
        is_needed, is_kept = _beats_parallel(net, stays, arc.to, arc.weight, arc.is_kept)
        if is_needed:
            _unlink(vertices, arcs, goes, b)
            _link(vertices, arcs, stays, b)
            arcs[arc.twin].to = stays
            arc.is_kept = arcs[arc.twin].is_kept = is_kept
        else:
            remove_edge(net, b)
    remove_vertex(net, goes, stays)
    net.fates[vertices[goes].name].into = vertices[stays].name
    return stays
