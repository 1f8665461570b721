"""The local search makes a tree cheaper, by taking a piece out and closing the gap another way.

A *key vertex* of a tree is a terminal, or a vertex with three edges or more. A *key path* leads
from one key vertex to the next. A move takes out one key path, or a key vertex that is no terminal
with all its key paths. The tree falls into *parts*, which shortest paths then link again.

A tree is known by its vertices, which have `is_inside` set. It is spanned and weighed afresh after
each sweep of moves, so the weight that is reported is always that of a real tree.
"""

import numpy as np

from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.records import Network, new_stamp
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import is_raised, kernel, routine
from solver.runtime.sums import INFINITY

# Each vertex has a node, which describes the tree as it was when the sweep began. In *preorder*
# a vertex comes just before the rest of its subtree, so each subtree is a range of places.
NODE = np.dtype(
    [
        ("arc", np.int32),  # the arc from its parent
        ("parent", np.int32),
        ("place", np.int32),  # in preorder
        ("size", np.int32),  # of its subtree, or 0 if it is not in the tree
        ("children", np.int32),  # how many it has
        ("next_place", np.int32),  # where its next child goes, while places are handed out
        ("is_frozen", np.bool_),  # a move has changed it, so no other in this sweep may use it
        ("is_pinned", np.bool_),  # a new path has it, so no other move may take it out
    ],
    align=True,
)

# These are the rows of `lists`: the tree's vertices in preorder, and a list for passing use.
_PREORDER = 0
_SCRATCH = 1

MOST_SUBTREES = 8  # a key vertex with more children is left alone
_SOURCES_PER_PART = 60  # new paths start from about this many of a part's vertices, near the gap
_MOST_POPS = 1500  # from the heap, in one move
_CLOSED = -1  # as a distance, this keeps a vertex from being reached


@kernel
def improve(
    net: Network, root: int, nodes: Records, lists: Integers, subtrees: Integers, sweeps: int
) -> int:
    """Try the moves at each key vertex, from the leaves up, for as long as a sweep gains anything.

    Return the tree's weight, or `INFINITY` if the vertices inside do not connect the terminals.
    """
    weight = _span(net, root, nodes, lists)
    if weight == INFINITY:
        return weight
    for _ in range(sweeps):
        for place in range(nodes[root].size - 1, 0, -1):
            v = lists[_PREORDER, place]
            is_terminal = net.vertices[v].is_terminal
            is_key_vertex = is_terminal or nodes[v].children > 1
            move_count = 1 if is_terminal else 2  # the second takes out the vertex itself
            for move in range(move_count):
                if is_key_vertex and not nodes[v].is_frozen and not is_raised(net.stop_flag):
                    _exchange(net, v, move == 1, nodes, lists, subtrees)
        weight_before = weight
        weight = _span(net, root, nodes, lists)
        if weight >= weight_before:
            break
    return weight


@routine
def _span(net: Network, root: int, nodes: Records, lists: Integers) -> int:
    """Make the tree a minimum spanning tree of its vertices, less the branches without terminals.

    Fill in the nodes and the preorder. Return the weight, or `INFINITY` if a terminal is missed.
    """
    vertices = net.vertices
    arcs = net.arcs
    for v in range(len(vertices)):
        node = nodes[v]
        node.size = 0
        node.children = 0
        node.is_frozen = False
        node.is_pinned = False
        vertices[v].distance = INFINITY if vertices[v].is_inside else _CLOSED
        vertices[v].is_inside = False

    # Prim's algorithm lists the vertices, each after its parent.
    reached = 0
    reached_terminals = 0
    nodes[root].arc = -1
    vertices[root].distance = 0
    heap_size = push(net.heap, 0, 0, root)
    while heap_size:
        distance, v, heap_size = pop(net.heap, heap_size)
        if distance != vertices[v].distance:  # a cheaper edge was found after this entry was made
            continue
        vertices[v].distance = _CLOSED
        lists[_SCRATCH, reached] = v
        reached += 1
        reached_terminals += vertices[v].is_terminal
        first_arc = vertices[v].first_arc
        for a in range(first_arc, first_arc + vertices[v].degree):
            w = arcs[a].head
            if arcs[a].weight < vertices[w].distance:
                vertices[w].distance = arcs[a].weight
                nodes[w].arc = a
                nodes[w].parent = v
                heap_size = push(net.heap, heap_size, arcs[a].weight, w)

    # From the leaves up, a vertex stays if its subtree has a terminal.
    weight = 0
    for index in range(reached - 1, -1, -1):
        v = lists[_SCRATCH, index]
        node = nodes[v]
        if node.size or vertices[v].is_terminal:
            vertices[v].is_inside = True
            node.size += 1
            if index > 0:  # The root is first, and has no parent.
                weight += arcs[node.arc].weight
                nodes[node.parent].size += node.size
                nodes[node.parent].children += 1

    # From the root down, each subtree gets its range of places.
    for index in range(reached):
        v = lists[_SCRATCH, index]
        node = nodes[v]
        if node.size:
            if index > 0:
                node.place = nodes[node.parent].next_place
                nodes[node.parent].next_place += node.size
            else:
                node.place = 0
            node.next_place = node.place + 1
            lists[_PREORDER, node.place] = v
    net.state[0].work += len(vertices) + 10 * reached
    return weight if reached_terminals == net.state[0].terminals else INFINITY


@routine
def _is_below(nodes: Records, v: int, top: int) -> bool:
    """Say whether a vertex of the tree is in the subtree of `top`, which has `top` itself too."""
    return nodes[top].place <= nodes[v].place < nodes[top].place + nodes[top].size


@routine
def _part_of(nodes: Records, v: int, top: int, subtrees: Integers, subtree_count: int) -> int:
    """Return the number of the part that a vertex is in, or -1 if it is in none.

    `top` is the highest vertex whose edge to its parent is taken out. The subtrees that this cuts
    off are numbered from 0. The last part is the rest of the tree, which is not below `top`.
    """
    if not nodes[v].size:
        return -1
    if not _is_below(nodes, v, top):
        return subtree_count
    for part in range(subtree_count):
        if _is_below(nodes, v, subtrees[part]):
            return part
    return -1


@routine
def _exchange(
    net: Network,
    key_vertex: int,
    removes_vertex: bool,
    nodes: Records,
    lists: Integers,
    subtrees: Integers,
) -> None:
    """Take out the key path above a key vertex, if the parts can be linked more cheaply.

    With `removes_vertex`, the vertex and the key paths below it go as well. What has moved is
    frozen, and what it now hangs from is pinned, so the nodes stay true for the rest of the sweep.
    """
    vertices = net.vertices
    arcs = net.arcs

    # Climb the key path above the vertex.
    top = key_vertex
    saved_weight = arcs[nodes[top].arc].weight
    parent = nodes[top].parent
    while nodes[parent].children == 1 and not vertices[parent].is_terminal:
        top = parent
        saved_weight += arcs[nodes[top].arc].weight
        if nodes[top].is_pinned:
            return
        parent = nodes[top].parent

    # List the subtrees that are cut off, each by its highest vertex.
    subtree_count = 0
    if removes_vertex:
        if nodes[key_vertex].children > MOST_SUBTREES or nodes[key_vertex].is_pinned:
            return
        child_place = nodes[key_vertex].place + 1
        for _ in range(nodes[key_vertex].children):
            v = lists[_PREORDER, child_place]
            child_place += nodes[v].size
            saved_weight += arcs[nodes[v].arc].weight
            while nodes[v].children == 1 and not (vertices[v].is_terminal or nodes[v].is_pinned):
                v = lists[_PREORDER, nodes[v].place + 1]  # its only child
                saved_weight += arcs[nodes[v].arc].weight
            if nodes[v].is_frozen:
                return
            subtrees[subtree_count] = v
            subtree_count += 1
    else:
        subtrees[0] = key_vertex
        subtree_count = 1

    new_vertex_count = _relink(net, top, subtree_count, saved_weight, nodes, lists, subtrees)
    if not new_vertex_count:
        return

    # Freeze everything below the top, where only the subtrees stay in the tree.
    place = nodes[top].place
    while place < nodes[top].place + nodes[top].size:
        v = lists[_PREORDER, place]
        if nodes[v].is_frozen:  # An earlier move has dealt with its whole subtree.
            place += nodes[v].size
        else:
            place += 1
            vertices[v].is_inside = _part_of(nodes, v, top, subtrees, subtree_count) >= 0
            nodes[v].is_frozen = True
    for index in range(new_vertex_count):
        v = lists[_SCRATCH, index]
        vertices[v].is_inside = True
        nodes[v].is_pinned = True
        was_outside = not nodes[v].size
        nodes[v].is_frozen |= was_outside


@routine
def _relink(
    net: Network,
    top: int,
    subtree_count: int,
    budget: int,
    nodes: Records,
    lists: Integers,
    subtrees: Integers,
) -> int:
    """Link the parts by shortest paths that together weigh less than `budget`.

    Starting from the first subtree, the nearest part is linked again and again. The search stays
    near the gap. Return how many vertices the paths have, which are put in the scratch list, or 0
    if no such paths were found.
    """
    vertices = net.vertices
    arcs = net.arcs
    stamp = new_stamp(net)
    start = vertices[subtrees[0]]
    start.stamp = stamp
    start.distance = 0
    start.via = -1
    heap_size = push(net.heap, 0, 0, subtrees[0])
    linked_parts = 1  # a bit for each part
    all_parts = (1 << (subtree_count + 1)) - 1
    sources_left = _SOURCES_PER_PART
    path_vertex_count = 0
    for _ in range(_MOST_POPS):
        is_heap_full = heap_size > len(net.heap) - 2 * len(vertices)
        if not heap_size or is_heap_full:
            break
        distance, v, heap_size = pop(net.heap, heap_size)
        if distance != vertices[v].distance:  # a shorter path was found after this entry was made
            continue
        if distance >= budget:
            break

        part = _part_of(nodes, v, top, subtrees, subtree_count)
        if part >= 0 and not (linked_parts >> part) & 1:
            linked_parts |= 1 << part
            budget -= distance
            sources_left += _SOURCES_PER_PART
            while v >= 0:  # Walk back along the path. Later paths may start anywhere on it.
                if path_vertex_count == lists.shape[1]:
                    return 0
                lists[_SCRATCH, path_vertex_count] = v
                path_vertex_count += 1
                vertices[v].distance = 0
                heap_size = push(net.heap, heap_size, 0, v)
                previous = vertices[v].via
                vertices[v].via = -1
                v = previous
            if linked_parts == all_parts:
                return path_vertex_count
            continue

        net.state[0].work += 4 * vertices[v].degree
        first_arc = vertices[v].first_arc
        for a in range(first_arc, first_arc + vertices[v].degree):
            w = arcs[a].head
            neighbour = vertices[w]
            further = distance + arcs[a].weight
            via = v
            part = _part_of(nodes, w, top, subtrees, subtree_count)
            is_source = part >= 0 and (linked_parts >> part) & 1 == 1
            if is_source:  # It is linked already, so a path may start from it.
                further = 0
                via = -1
            to_beat = neighbour.distance if neighbour.stamp == stamp else budget
            is_allowed = sources_left > 0 or not is_source
            if further < to_beat and not nodes[w].is_frozen and is_allowed:
                sources_left -= is_source
                neighbour.stamp = stamp
                neighbour.distance = further
                neighbour.via = via
                heap_size = push(net.heap, heap_size, further, w)
    return 0
