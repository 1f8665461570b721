"""These are the changes that tests make to a network: removing, bypassing and contracting.

A test first calls `begin_step`. The history then ascribes each change to that step. `records`
says what a network and its arcs are.
"""

from solver.problems.steiner.network.history import NEVER, Records
from solver.problems.steiner.network.records import MOST_SHARED_ANCESTORS, Network
from solver.runtime.jit import routine


@routine
def has_spare_edges(net: Network, edges: int) -> bool:
    """Say whether the arrays can hold this many new edges."""
    state = net.state[0]
    return state.arcs + 2 * edges <= len(net.arcs) and state.edges + edges <= len(net.edges)


@routine
def begin_step(net: Network, test: int, u: int, v: int, value: int, limit: int) -> None:
    """Record that a test has succeeded on the edge `u`-`v`, or on the vertex `u` if `v` is -1.

    `value` and `limit` are the two numbers that it compared.
    """
    step = net.steps[net.state[0].steps]
    step.test = test
    step.value = value
    step.limit = limit
    step.u = net.vertices[u].original
    step.v = net.vertices[v].original if v >= 0 else -1
    net.state[0].steps += 1


@routine
def _unlink(vertices: Records, arcs: Records, tail: int, a: int) -> None:
    """Take an arc out of its tail's list. It keeps its `next`, so a loop that is at it goes on."""
    arc = arcs[a]
    if arc.previous < 0:
        vertices[tail].first_arc = arc.next
    else:
        arcs[arc.previous].next = arc.next
    if arc.next >= 0:
        arcs[arc.next].previous = arc.previous
    vertices[tail].degree -= 1


@routine
def _link(vertices: Records, arcs: Records, tail: int, a: int) -> None:
    """Put an arc at the front of its tail's list."""
    old_first = vertices[tail].first_arc
    arcs[a].previous = -1
    arcs[a].next = old_first
    if old_first >= 0:
        arcs[old_first].previous = a
    vertices[tail].first_arc = a
    vertices[tail].degree += 1


@routine
def remove_edge(net: Network, a: int) -> None:
    """Remove an arc and its twin."""
    arc = net.arcs[a]
    twin = net.arcs[arc.twin]
    _unlink(net.vertices, net.arcs, twin.head, a)
    _unlink(net.vertices, net.arcs, arc.head, arc.twin)
    arc.head = -1
    twin.head = -1
    net.edges[arc.edge].died = net.state[0].steps
    net.state[0].total -= arc.weight


@routine
def remove_vertex(net: Network, v: int, heir: int) -> None:
    """Remove a vertex and its edges. The neighbour `heir`, unless -1, takes its place in bags."""
    vertex = net.vertices[v]
    while vertex.first_arc >= 0:
        remove_edge(net, vertex.first_arc)
    vertex.is_gone = True
    fate = net.fates[vertex.original]
    fate.died = net.state[0].steps
    fate.heir = net.vertices[heir].original if heir >= 0 else -1


@routine
def arc_between(vertices: Records, arcs: Records, u: int, v: int) -> int:
    """Return an arc between two vertices, in either direction, or -1 if there is none."""
    if vertices[v].degree < vertices[u].degree:
        u, v = v, u  # the shorter list is searched
    a = vertices[u].first_arc
    while a >= 0 and arcs[a].head != v:
        a = arcs[a].next
    return a


@routine
def _make_way(net: Network, u: int, v: int, weight: int, is_kept: bool) -> tuple[bool, bool]:
    """Prepare for a new edge `u`-`v`. Say whether it is needed, and whether it is to be kept.

    Of two parallel edges only the cheaper stays, since any tree can take it for the other. It
    belongs to the best tree known if either did.
    """
    parallel = arc_between(net.vertices, net.arcs, u, v)
    if parallel < 0:
        return True, is_kept
    arc = net.arcs[parallel]
    is_either_kept = is_kept or arc.is_kept
    arc.is_kept = is_either_kept
    net.arcs[arc.twin].is_kept = is_either_kept
    if arc.weight <= weight:
        return False, False
    remove_edge(net, parallel)
    return True, is_either_kept


@routine
def add_bypass(net: Network, a: int, b: int, is_shared: bool) -> int:
    """Add one edge that stands for the path over two arcs that leave the same vertex.

    Return its arc from the head of `a` to the head of `b`, whose twin has the next number. Return
    -1 if an edge as cheap is there already. `is_shared` says that `a` or `b` may be in other
    bypasses too.
    """
    arcs = net.arcs
    state = net.state[0]
    u = arcs[a].head
    v = arcs[b].head
    weight = arcs[a].weight + arcs[b].weight
    are_both_kept = arcs[a].is_kept and arcs[b].is_kept
    is_needed, is_kept = _make_way(net, u, v, weight, are_both_kept)
    if not is_needed:
        return -1

    left = arcs[a].edge
    right = arcs[b].edge
    edge = net.edges[state.edges]
    edge.left = left
    edge.right = right
    edge.born = state.steps
    edge.died = NEVER
    edge.u = net.vertices[u].original
    edge.v = net.vertices[v].original
    edge.units = net.edges[left].units + net.edges[right].units

    # The bypass inherits shared ancestors from its two parents in turn, while it has room.
    # The turns -2 and -1 offer the parents themselves.
    inherited = 0
    first_turn = -2 if is_shared else 0
    for turn in range(first_turn, 2 * MOST_SHARED_ANCESTORS):
        parent = right if turn & 1 else left
        ancestor = parent if turn < 0 else net.shared_ancestors[parent, turn >> 1]
        if ancestor >= 0 and inherited < MOST_SHARED_ANCESTORS:
            net.shared_ancestors[state.edges, inherited] = ancestor
            inherited += 1

    forward = state.arcs
    for backward in range(2):
        arc = arcs[forward + backward]
        tail = v if backward else u
        arc.head = u if backward else v
        arc.twin = forward + 1 - backward
        arc.edge = state.edges
        arc.weight = weight
        arc.is_kept = is_kept
        _link(net.vertices, arcs, tail, forward + backward)
    state.arcs += 2
    state.edges += 1
    state.total += weight
    return forward


@routine
def contract(net: Network, a: int) -> int:
    """Fix an arc's edge as part of the answer, and merge its ends into one vertex.

    The rest of the tree must reach the fixed edge, so that vertex is a terminal. It is returned.
    """
    vertices = net.vertices
    arcs = net.arcs
    state = net.state[0]
    stays = arcs[a].head
    goes = arcs[arcs[a].twin].head
    if vertices[stays].degree < vertices[goes].degree:
        stays, goes = goes, stays  # fewer arcs have to move this way

    net.edges[arcs[a].edge].is_fixed = True
    state.fixed += arcs[a].weight
    state.terminals += 1 - vertices[stays].is_terminal - vertices[goes].is_terminal
    vertices[stays].is_terminal = True
    vertices[goes].is_terminal = False
    remove_edge(net, a)

    while vertices[goes].first_arc >= 0:
        b = vertices[goes].first_arc
        arc = arcs[b]
        is_needed, is_kept = _make_way(net, stays, arc.head, arc.weight, arc.is_kept)
        if is_needed:
            _unlink(vertices, arcs, goes, b)
            _link(vertices, arcs, stays, b)
            arcs[arc.twin].head = stays
            arc.is_kept = is_kept
            arcs[arc.twin].is_kept = is_kept
        else:
            remove_edge(net, b)
    remove_vertex(net, goes, stays)
    net.fates[vertices[goes].original].into = vertices[stays].original
    return stays
