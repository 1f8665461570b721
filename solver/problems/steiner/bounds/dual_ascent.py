"""Dual ascent gives a lower bound on the optimum, and says how far each arc would raise it.

Direct a tree away from one terminal, the *root*. A *cut* is a set of vertices that holds a terminal
and not the root, so the tree has an arc that enters it. To *raise* a cut is to take the same amount
off the cost of every arc that enters it, and add it to the bound. What is left of an arc's weight
is its *reduced cost*, which never goes below zero.

A tree pays for each raise on at least one of its arcs. So every tree weighs at least the bound plus
the reduced costs of its own arcs. That holds after any number of raises, so an ascent may stop
early. The cut of a terminal is always the set of vertices that reach it at no reduced cost.

See Wong, "A Dual Ascent Approach for Steiner Tree Problems on a Directed Graph", and observation 1
of Polzin and Vahdati, "Extending Reduction Techniques for the Steiner Tree Problem".
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.records import Network, new_stamp
from solver.runtime.heap import Integers, pop, push
from solver.runtime.jit import is_raised, kernel, routine
from solver.runtime.sums import INFINITY

# These are the rows of `lists`: the vertices of a cut, and the arcs that cross its border.
_INSIDE = 0
_BORDER = 1

_FINISHED = -1  # the score of a terminal whose cut need not be raised any more
_LOW_HALF = 0xFFFFFFFF  # a heap item has a terminal in its high half, and its position in the low
_NOT_RECORDED = np.zeros((0, 0), np.int64)


class Ascent(NamedTuple):
    """This is the result of one dual ascent. Its distances are by reduced costs."""

    root: int
    lower: int  # the bound
    costs: Integers  # the reduced cost of each arc
    from_root: Integers  # the distance to each vertex
    to_terminal: Integers  # from each vertex to the nearest terminal but the root


class Duals(NamedTuple):
    """These are several ascents, for a kernel. The last axis of each array is the ascent."""

    lower: Integers
    costs: Integers
    from_root: Integers
    to_terminal: Integers


def ascend(
    net: Network,
    root: int,
    longest_distance: int,
    most_work: int,
    guide: Integers | None = None,
    raises: Integers = _NOT_RECORDED,
) -> Ascent:
    """Run a dual ascent on a packed network. Longer distances are given as `longest_distance`.

    `guide` has, for each vertex, the arc by which a good tree enters it. A cut that this tree
    enters twice is put off, because raising it keeps the bound from reaching that tree's weight.

    `raises`, if given, has a column for each terminal. The row of each vertex must be `INFINITY`,
    and gets how far the terminal's cuts were raised before they held that vertex. One more row
    must be zero, and gets how far they were raised in all.
    """
    vertex_count = len(net.vertices)
    arc_count = net.state["arcs"][0]
    costs = net.arcs["weight"][:arc_count].copy()
    lists = np.empty((2, max(vertex_count, arc_count)), np.int64)
    if guide is None:
        guide = np.full(vertex_count, -1, np.int64)
    lower = _raise_cuts(net, root, costs, lists, guide, raises, most_work)

    from_root = np.full(vertex_count, longest_distance, np.int64)
    to_terminal = np.full(vertex_count, longest_distance, np.int64)
    _find_distances(net, root, costs, from_root, backwards=False)
    _find_distances(net, root, costs, to_terminal, backwards=True)
    return Ascent(root, lower, costs, from_root, to_terminal)


def duals_of(net: Network, ascents: list[Ascent]) -> Duals:
    """Put ascents side by side, with room for the reduced costs of arcs that are added later."""
    duals = Duals(
        lower=np.array([ascent.lower for ascent in ascents], np.int64),
        costs=np.zeros((len(net.arcs), len(ascents)), np.int64),
        from_root=np.zeros((len(net.vertices), len(ascents)), np.int64),
        to_terminal=np.zeros((len(net.vertices), len(ascents)), np.int64),
    )
    for index, ascent in enumerate(ascents):
        duals.costs[: len(ascent.costs), index] = ascent.costs
        duals.from_root[:, index] = ascent.from_root
        duals.to_terminal[:, index] = ascent.to_terminal
    return duals


@kernel
def _raise_cuts(
    net: Network,
    root: int,
    costs: Integers,
    lists: Integers,
    guide: Integers,
    raises: Integers,
    most_work: int,
) -> int:
    """Raise the terminals' cuts, turn `costs` into reduced costs, and return the bound.

    The cut with the fewest entering arcs goes first, since raising it uses up the least. A vertex
    is marked if it is the root, or a terminal that is not finished.
    """
    vertices = net.vertices
    arcs = net.arcs
    heap_size = 0
    position = 0  # among the terminals
    for v in range(len(vertices)):
        vertices[v].is_marked = vertices[v].is_terminal
        if vertices[v].is_terminal and v != root:
            heap_size = push(net.heap, heap_size, vertices[v].degree, (v << 32) | position)
        position += vertices[v].is_terminal

    lower = 0
    deadline = net.state[0].work + most_work
    while heap_size and net.state[0].work < deadline and not is_raised(net.stop_flag):
        _, item, heap_size = pop(net.heap, heap_size)
        terminal = item >> 32
        position = item & _LOW_HALF
        next_score = net.heap[0, 0] if heap_size else INFINITY
        gain, score = _raise_one(net, terminal, position, next_score, costs, lists, guide, raises)
        lower += gain
        if score == _FINISHED:
            vertices[terminal].is_marked = False
        else:
            heap_size = push(net.heap, heap_size, score, item)

    # A cut is explored from the inside, so each arc's cost has been stored with its twin so far.
    for a in range(len(costs)):
        twin = arcs[a].twin
        if a < twin:
            costs[a], costs[twin] = costs[twin], costs[a]
    return lower


@routine
def _raise_one(
    net: Network,
    terminal: int,
    position: int,
    next_score: int,
    costs: Integers,
    lists: Integers,
    guide: Integers,
    raises: Integers,
) -> tuple[int, int]:
    """Raise one terminal's cut while its score is at most a quarter above the next terminal's.

    Return what the bound gains, and the cut's score: the number of arcs that enter it, plus a
    penalty if the guide enters it twice. The terminal is finished once a marked vertex is in its
    cut, because whatever connects that vertex to the root connects this terminal too.
    """
    vertices = net.vertices
    arcs = net.arcs
    total_row = len(vertices)  # of `raises`
    stamp = new_stamp(net)  # the vertices of the cut get this
    vertices[terminal].stamp = stamp
    lists[_INSIDE, 0] = terminal
    inside_count = 1
    explored = 0
    border_count = 0
    gain = 0
    while True:
        # Take in every vertex that reaches the cut for nothing, and note the other arcs.
        while explored < inside_count:
            v = lists[_INSIDE, explored]
            explored += 1
            if vertices[v].is_marked and v != terminal:
                return gain, _FINISHED
            if len(raises):
                raises[v, position] = min(raises[v, position], raises[total_row, position])
            net.state[0].work += vertices[v].degree
            first_arc = vertices[v].first_arc
            for a in range(first_arc, first_arc + vertices[v].degree):
                neighbour = vertices[arcs[a].head]
                if neighbour.stamp == stamp:
                    continue
                if costs[a]:
                    lists[_BORDER, border_count] = a
                    border_count += 1
                else:
                    neighbour.stamp = stamp
                    lists[_INSIDE, inside_count] = arcs[a].head
                    inside_count += 1

        # Drop the arcs that have both ends inside by now, and find the cheapest of the others.
        still_crossing = 0
        least_cost = INFINITY
        guide_entries = 0
        for index in range(border_count):
            a = lists[_BORDER, index]
            if vertices[arcs[a].head].stamp != stamp:
                lists[_BORDER, still_crossing] = a
                still_crossing += 1
                least_cost = min(least_cost, costs[a])
                entering = arcs[a].twin
                guide_entries += arcs[a].is_kept and guide[arcs[entering].head] == entering
        border_count = still_crossing
        penalty = max(guide_entries - 1, 0) * len(vertices)
        score = border_count + penalty
        net.state[0].work += border_count
        if not border_count:
            return gain, _FINISHED
        if score > next_score + next_score // 4:
            return gain, score

        # Raise the cut as far as it goes. At least one arc becomes free, so the cut grows.
        gain += least_cost
        if len(raises):
            raises[total_row, position] += least_cost
        for index in range(border_count):
            a = lists[_BORDER, index]
            costs[a] -= least_cost
            if not costs[a] and vertices[arcs[a].head].stamp != stamp:
                vertices[arcs[a].head].stamp = stamp
                lists[_INSIDE, inside_count] = arcs[a].head
                inside_count += 1


@kernel
def _find_distances(
    net: Network, root: int, costs: Integers, distances: Integers, backwards: bool
) -> None:
    """Lower `distances` to those from the root, or `backwards` to those to another terminal.

    This is Dijkstra's algorithm. No path passes through the root, as no arc of a tree enters it.
    """
    vertices = net.vertices
    arcs = net.arcs
    heap_size = 0
    for v in range(len(distances)):
        is_source = v != root if backwards else v == root
        if vertices[v].is_terminal and is_source:
            distances[v] = 0
            heap_size = push(net.heap, heap_size, 0, v)
    while heap_size:
        distance, v, heap_size = pop(net.heap, heap_size)
        if distance != distances[v]:  # a shorter path was found after this entry was made
            continue
        first_arc = vertices[v].first_arc
        for a in range(first_arc, first_arc + vertices[v].degree):
            w = arcs[a].head
            travelled = arcs[a].twin if backwards else a
            further = distance + costs[travelled]
            if further < distances[w] and w != root:
                distances[w] = further
                heap_size = push(net.heap, heap_size, further, w)
    net.state[0].work += 4 * len(costs)
