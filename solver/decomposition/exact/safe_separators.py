"""Splits a graph at safe separators, into pieces whose treewidths can be found one by one.

A separator is safe if making it a clique does not raise the treewidth. A clique lies within one bag
of any decomposition, so the decompositions of the two sides can then be linked at that bag.

A separator is sure to be safe if each of its sides can be contracted onto it so that it becomes a
clique. For then each piece, with that clique, is a minor of the graph, and no wider than the graph.
"""

from typing import NamedTuple

from solver.decomposition.exact.bits import (
    Adjacency,
    Elimination,
    around,
    eliminated,
    fill,
    members,
)
from solver.runtime.supervisor import Supervisor

_MOST_MISSING_EDGES = 60
_ATTEMPTS = 3

Pair = tuple[int, int]


class Split(NamedTuple):
    pieces: list[tuple[Adjacency, Elimination]]
    separators: list[int]


def split(graph: Adjacency, elimination: Elimination, lower: int, supervisor: Supervisor) -> Split:
    """Split the graph at those separators of an elimination that are found to be safe.

    A vertex's neighbours as it goes separate a side, which has gone before them, from the rest.
    The side must hold the clique as a minor, so that the rest is a minor of the graph. The rest
    must too, unless the side's piece is no wider than the lower bound, and so cannot matter.
    """
    graph = dict(graph)
    turn = {v: index for index, v in enumerate(elimination)}
    # For each vertex, these are the side that ends with it, and the width of that side.
    sides = {v: 1 << v for v in elimination}
    widths = {v: separator.bit_count() for v, separator in elimination.items()}
    remaining = sum(sides.values())
    pieces = []
    separators = []
    for v, separator in elimination.items():
        supervisor.check()
        side = sides.pop(v)
        rest = remaining & ~side & ~separator
        is_safe = (
            rest != 0
            and has_clique_minor(graph, separator, side)
            and (widths[v] <= lower or has_clique_minor(graph, separator, rest))
        )
        if is_safe:
            fill(graph, separator)
            separators.append(separator)
            piece = side | separator
            pieces.append({w: graph[w] & piece for w in members(piece)})
            remaining ^= side
            for w in members(separator):
                graph[w] &= remaining
        elif separator:
            next_to_go = min(members(separator), key=turn.__getitem__)
            sides[next_to_go] |= side
            widths[next_to_go] = max(widths[next_to_go], widths[v])
    pieces.append({v: graph[v] for v in members(remaining)})

    def in_the_same_order(piece: Adjacency) -> Elimination:
        return eliminated(piece, sorted(piece, key=turn.__getitem__), supervisor)

    return Split([(piece, in_the_same_order(piece)) for piece in pieces], separators)


def has_clique_minor(graph: Adjacency, separator: int, side: int) -> bool:
    """Say whether contracting vertices of the side into the separator's can make it a clique.

    This is a heuristic, which gives each missing edge a path of its own through the side. So True
    is certain, while False may only mean that it found no way.
    """
    ends = members(separator)
    strangers = {v: separator & ~graph[v] & ~(1 << v) for v in ends}
    missing_count = sum(map(int.bit_count, strangers.values())) // 2
    if missing_count > min(_MOST_MISSING_EDGES, 3 * side.bit_count() + len(ends)):
        return False

    def ways_into_side(pair: Pair) -> int:
        u, v = pair
        return (graph[u] & side).bit_count() + (graph[v] & side).bit_count()

    missing = [(u, v) for u in ends for v in members(strangers[u]) if u < v]
    missing.sort(key=ways_into_side)
    for _ in range(_ATTEMPTS):
        stuck = _link_all(graph, ends, missing, side)
        if stuck is None:
            return True
        if stuck < len(missing) // 3:
            return False  # it failed so early that another order will hardly help
        missing.insert(0, missing.pop(stuck))
    return False


def _link_all(graph: Adjacency, ends: list[int], missing: list[Pair], free: int) -> int | None:
    """Link each pair in turn. Return the place of the first one that has no path left, if any."""
    owned = {v: 1 << v for v in ends}  # the vertices that have been contracted into each end
    reach = {v: graph[v] for v in ends}  # their neighbours

    def are_linked(u: int, v: int) -> bool:
        return bool(reach[u] & owned[v])

    for place, (u, v) in enumerate(missing):
        if are_linked(u, v):
            continue
        path = _shortest_path(graph, reach[u], reach[v], free)
        if path is None:
            return place
        # The end that still lacks more edges gets more of the path, which widens its reach.
        unlinked = [pair for pair in missing[place + 1 :] if not are_linked(*pair)]
        needs_of_u = sum(u in pair for pair in unlinked)
        needs_of_v = sum(v in pair for pair in unlinked)
        length_for_v = round(len(path) * (needs_of_v + 0.01) / (needs_of_u + needs_of_v + 0.02))
        for position, w in enumerate(path):
            host = v if position < length_for_v else u
            owned[host] |= 1 << w
            reach[host] |= graph[w]
            free ^= 1 << w
    return None


def _shortest_path(graph: Adjacency, starts: int, goals: int, free: int) -> list[int] | None:
    """Find a shortest path of free vertices from one set to another, and list it from its goal."""
    layers = [starts & free]
    unreached = free & ~starts
    while not layers[-1] & goals:
        if not layers[-1]:
            return None
        layers.append(around(graph, layers[-1]) & unreached)
        unreached ^= layers[-1]
    path = []
    choices = goals
    for layer in reversed(layers):
        w = (layer & choices).bit_length() - 1
        path.append(w)
        choices = graph[w]
    return path
