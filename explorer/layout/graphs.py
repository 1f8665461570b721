"""Finds a repeatable drawing for a graph without coordinates.

In a good drawing, two vertices are about as far apart as the number of edges between them. Stress
is how far a drawing is from that. Pivot MDS (multidimensional scaling) gives a first drawing, and
stress majorisation improves it round by round. Both measure only along the edges and to a sample
of vertices, the pivots, so time and memory are linear.
"""

import numpy as np
from numpy.typing import NDArray

from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData

Points = NDArray[np.float64]
Numbers = NDArray[np.int64]

_TERMS = 400_000  # pairs of a vertex and a pivot in one round
_FEWEST_PIVOTS = 16
_FEWEST_ROUNDS = 10
_MOST_ROUNDS = 300
_TERMS_IN_ALL = 40_000_000
_MOST_ARCS_AT_ONCE = 5_000_000
_UNREACHED = -1
_TINY = 1e-6  # added to a length, so that nothing is divided by zero


def positions(instance: InstanceData) -> Points:
    """Return one point for each vertex, with y growing downwards as on a screen."""
    given = instance.coordinates
    if given is not None and np.ptp(given, axis=0).max() > 0:
        return given * [1, -1]
    return spring_layout(instance.graph)


def spring_layout(graph: Graph) -> Points:
    """Draw each connected component by itself, and then put them side by side."""
    count = graph.vertex_count
    points = np.zeros((count, 2))
    if not count:
        return points
    is_loop = graph.ends[:, 0] == graph.ends[:, 1]
    ends = np.unique(np.sort(graph.ends[~is_loop]), axis=0)  # parallel edges count once

    components = Components(count, ends.tolist())
    component_of = np.array([components.find(vertex) for vertex in range(count)])
    all_components = np.unique(component_of)
    parts = _grouped(np.arange(count), component_of, all_components)
    edges_of_parts = _grouped(ends, component_of[ends[:, 0]], all_components)

    number_in_part = np.zeros(count, dtype=np.int64)
    for part, edges in zip(parts, edges_of_parts, strict=True):
        number_in_part[part] = np.arange(len(part))
        if len(part) > 2:
            points[part] = _connected_layout(len(part), number_in_part[edges], len(part) / count)
        else:
            points[part, 0] = number_in_part[part]
    _pack(points, parts)
    return points


def _grouped(items: Numbers, keys: Numbers, all_keys: Numbers) -> list[Numbers]:
    """Split the items by their keys, into one group for each of `all_keys`, which are sorted."""
    order = np.argsort(keys, kind="stable")
    return np.split(items[order], np.searchsorted(keys[order], all_keys[1:]))


def _pack(points: Points, parts: list[Numbers]) -> None:
    """Put the components on shelves, largest first, so that together they are about square."""
    boxes = [np.ptp(points[part], axis=0) + 1 for part in parts]
    widest = max(box[0] for box in boxes)
    area = sum(box.prod() for box in boxes)
    shelf_width = max(widest, area**0.5)
    x = y = shelf_height = 0.0
    for index in sorted(range(len(parts)), key=lambda index: -len(parts[index])):
        part = parts[index]
        width, height = boxes[index]
        if x + width > shelf_width:
            x = 0.0
            y += shelf_height
            shelf_height = 0.0
        points[part] += [x, y] - points[part].min(axis=0)
        x += width
        shelf_height = max(shelf_height, height)


def _connected_layout(count: int, ends: Numbers, share: float) -> Points:
    """Draw one component. `share` is its part of the whole graph, and so of the effort."""
    random = np.random.default_rng(0)
    tails, heads = np.concatenate([ends, ends[:, ::-1]]).T  # an edge is an arc each way
    pivot_count = max(_FEWEST_PIVOTS, _TERMS // count)
    pivots = random.permutation(count)[:pivot_count]
    distance = _hops(count, tails, heads, pivots)

    points = _pivot_mds(distance)
    points /= np.linalg.norm(points[tails] - points[heads], axis=1).mean()  # edges of length 1
    points += random.normal(scale=0.05, size=points.shape)  # parts twins that MDS puts together

    affordable_rounds = _TERMS_IN_ALL * share / (distance.size + len(tails))
    rounds = max(_FEWEST_ROUNDS, int(min(_MOST_ROUNDS * share**0.5, affordable_rounds)))
    start = points[:, 0] + 1j * points[:, 1]
    places = _majorise(start, tails, heads, pivots, distance, rounds)
    return np.column_stack([places.real, places.imag]).astype(np.float64)


def _pivot_mds(distance: NDArray[np.float32]) -> Points:
    """Project the distances to the pivots on the two directions in which they vary most."""
    squared = distance.astype(np.float64) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    _, directions = np.linalg.eigh(squared.T @ squared)  # the least important comes first
    return squared @ directions[:, ::-1][:, :2]


def _hops(count: int, tails: Numbers, heads: Numbers, pivots: Numbers) -> NDArray[np.float32]:
    """Return the number of edges between each vertex (a row) and each pivot (a column).

    This is a breadth-first search from many pivots at once. Its frontier is a list of cells of
    that table, each written as `vertex * width + pivot`.
    """
    degree = np.bincount(tails, minlength=count)
    heads = heads[np.argsort(tails, kind="stable")]
    first_arc = np.cumsum(degree) - degree
    width = len(pivots)
    distance = np.full(count * width, _UNREACHED, dtype=np.float32)
    # A dense graph goes a few pivots at a time, so that a frontier's edges fit in memory.
    batch_count = min(width, 1 + len(tails) * width // _MOST_ARCS_AT_ONCE)
    for batch in np.array_split(np.arange(width), batch_count):
        frontier = pivots[batch] * width + batch
        hops = 0
        while len(frontier):
            distance[frontier] = hops
            vertex, pivot = np.divmod(frontier, width)
            arcs = _ranges(first_arc[vertex], degree[vertex])
            reached = heads[arcs] * width + np.repeat(pivot, degree[vertex])
            frontier = np.unique(reached[distance[reached] == _UNREACHED])
            hops += 1
    return distance.reshape(count, width)


def _ranges(starts: Numbers, lengths: Numbers) -> Numbers:
    """Put ranges end to end. The starts 10 and 50 with the lengths 2 and 1 give 10, 11, 50."""
    earlier = np.cumsum(lengths) - lengths
    return np.repeat(starts - earlier, lengths) + np.arange(lengths.sum())


def _majorise(
    start: NDArray[np.complex128],
    tails: Numbers,
    heads: Numbers,
    pivots: Numbers,
    distance: NDArray[np.float32],
    rounds: int,
) -> NDArray[np.complex64]:
    """Each round moves a vertex to the weighted mean of where the others would have it.

    A place is a complex number, which makes directions and lengths quick to work out.
    """
    count = len(start)
    places = start.astype(np.complex64)
    # A pivot stands for its share of the vertices, but only for the few nearby when it is near.
    stands_for = np.minimum(count / len(pivots), distance)
    weight = np.where(distance > 1, stands_for / np.maximum(distance, 1) ** 2, 0).astype(np.float32)
    weighted_distance = weight * distance
    total_weight = weight.sum(axis=1) + np.bincount(tails, minlength=count)
    for _ in range(rounds):
        # A pivot would have a vertex in the same direction as now, but at its true distance.
        pivot_points = np.column_stack([places.real, places.imag])[pivots]
        drawn_distance = np.abs(places[:, None] - places[pivots]) + np.float32(_TINY)
        push = weighted_distance / drawn_distance
        target = ((weight - push) @ pivot_points) @ [1, 1j] + places * push.sum(axis=1)

        # A neighbour would have it at distance 1.
        along = places[tails] - places[heads]
        wanted = places[heads] + along / (np.abs(along) + _TINY)
        wanted_x = np.bincount(tails, wanted.real, count)
        wanted_y = np.bincount(tails, wanted.imag, count)
        target += wanted_x + 1j * wanted_y

        # Going only most of the way keeps the vertices from swinging back and forth.
        places = (0.1 * places + 0.9 * target / total_weight).astype(np.complex64)
    return places
