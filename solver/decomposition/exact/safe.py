"""Splits a graph at safe separators, which can be made cliques without raising its treewidth."""

from solver.decomposition.exact.bits import Adjacency, around, eliminated, fill, members
from solver.runtime.supervisor import Supervisor

_MOST_MISSING, _ATTEMPTS = 60, 3


def has_clique_minor(graph: Adjacency, separator: int, side: int) -> bool:
    """Whether contracting vertices of `side` into the separator's makes it a clique. False may
    also mean that no way was found. Each missing edge gets a shortest path of free vertices."""
    ends = members(separator)
    lacks = {v: separator & ~graph[v] ^ 1 << v for v in ends}
    total = sum(map(int.bit_count, lacks.values())) // 2
    if total > _MOST_MISSING or total > 3 * side.bit_count() + len(ends):
        return False
    missing = [(u, v) for u in ends for v in members(lacks[u]) if u < v]
    missing.sort(
        key=lambda pair: (graph[pair[0]] & side).bit_count() + (graph[pair[1]] & side).bit_count()
    )
    for _ in range(_ATTEMPTS):
        stuck = _link_all(graph, ends, missing, side)
        if stuck is None:
            return True
        if stuck < len(missing) // 3:
            break
        missing.insert(0, missing.pop(stuck))
    return False


def _link_all(
    graph: Adjacency, ends: list[int], missing: list[tuple[int, int]], free: int
) -> int | None:
    """The pair for which no path was left, if any."""
    own, reach = {v: 1 << v for v in ends}, {v: graph[v] for v in ends}
    for index, (u, v) in enumerate(missing):
        if reach[u] & own[v]:
            continue
        layers, left = [reach[u] & free], free & ~reach[u]
        while not layers[-1] & reach[v]:
            if not layers[-1]:
                return index
            layers.append(around(graph, layers[-1]) & left)
            left ^= layers[-1]
        path, step = [], reach[v]
        for layer in reversed(layers):
            path.append(w := (layer & step).bit_length() - 1)
            step = graph[w]
        wants = [
            sum(x in pair and not reach[pair[0]] & own[pair[1]] for pair in missing[index + 1 :])
            for x in (u, v)
        ]
        cut = round(len(path) * (wants[1] + 0.01) / (sum(wants) + 0.02))
        for position, w in enumerate(path):
            host = v if position < cut else u
            own[host], reach[host], free = own[host] | 1 << w, reach[host] | graph[w], free ^ 1 << w
    return None


def split(
    graph: Adjacency, later: Adjacency, lower: int, supervisor: Supervisor
) -> tuple[list[tuple[Adjacency, Adjacency]], list[int]]:
    """Pieces, each with an elimination, and the separators between them.

    The candidates are the separators of the elimination `later`. The side that is eliminated
    first must hold the clique as a minor, so that the rest is a minor of the graph. The other side
    must too, unless the piece is already no wider than `lower` and so is never looked at again.
    """
    graph, turn = dict(graph), {v: index for index, v in enumerate(later)}
    below, widths = {v: 1 << v for v in later}, {v: bits.bit_count() for v, bits in later.items()}
    left, pieces, separators = sum(below.values()), [], []
    for v, separator in later.items():
        supervisor.check()
        side = below.pop(v)
        rest = left & ~side & ~separator
        if (
            rest
            and has_clique_minor(graph, separator, side)
            and (widths[v] <= lower or has_clique_minor(graph, separator, rest))
        ):
            fill(graph, separator)
            separators.append(separator)
            pieces.append({w: graph[w] & (side | separator) for w in members(side | separator)})
            left ^= side
            for w in members(separator):
                graph[w] &= left
        elif separator:
            parent = min(members(separator), key=turn.__getitem__)
            below[parent], widths[parent] = below[parent] | side, max(widths[parent], widths[v])
    pieces.append({v: graph[v] for v in members(left)})
    return [
        (piece, eliminated(piece, sorted(piece, key=turn.__getitem__), supervisor))
        for piece in pieces
    ], separators
