"""A repeatable drawing for a graph without coordinates: pivot MDS, then stress majorisation.

Stress is measured along the edges and to a sample of pivots, so time and memory are linear.
"""

import numpy as np
from numpy.typing import NDArray

from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData

Points = NDArray[np.float64]
Numbers = NDArray[np.int64]

_TERMS = 400_000  # pairs of a vertex and a pivot in one round
_FEWEST_PIVOTS = 16
_MOST_ROUNDS = 300
_TERMS_IN_ALL = 40_000_000


def positions(instance: InstanceData) -> Points:
    """One point for each vertex, with y growing downwards as on a screen."""
    given = instance.coordinates
    if given is not None and np.ptp(given, axis=0).max() > 0:
        return given * [1, -1]
    return spring_layout(instance.graph)


def spring_layout(graph: Graph) -> Points:
    points = np.zeros((graph.vertex_count, 2))
    if not graph.vertex_count:
        return points
    ends = np.unique(np.sort(graph.ends[graph.ends[:, 0] != graph.ends[:, 1]]), axis=0)
    components = Components(graph.vertex_count, ends.tolist())
    label = np.array([components.find(vertex) for vertex in range(graph.vertex_count)])
    labels = np.unique(label)
    parts = _grouped(np.arange(graph.vertex_count), label, labels)
    local = np.zeros(graph.vertex_count, dtype=np.int64)
    for part, edges in zip(parts, _grouped(ends, label[ends[:, 0]], labels), strict=True):
        local[part] = np.arange(len(part))
        if len(part) > 2:
            points[part] = _connected_layout(len(part), local[edges], len(part) / len(points))
        else:
            points[part, 0] = local[part]
    _pack(points, parts)
    return points


def _grouped(items: Numbers, keys: Numbers, all_keys: Numbers) -> list[Numbers]:
    order = np.argsort(keys, kind="stable")
    return np.split(items[order], np.searchsorted(keys[order], all_keys[1:]))


def _pack(points: Points, parts: list[Numbers]) -> None:
    """Put the components on shelves, largest first."""
    boxes = [np.ptp(points[part], axis=0) + 1 for part in parts]
    width = max(max(box[0] for box in boxes), sum(box.prod() for box in boxes) ** 0.5)
    x = y = shelf = 0.0
    for index in sorted(range(len(parts)), key=lambda index: -len(parts[index])):
        if x + boxes[index][0] > width:
            x, y, shelf = 0.0, y + shelf, 0.0
        points[parts[index]] += [x, y] - points[parts[index]].min(axis=0)
        x, shelf = x + boxes[index][0], max(shelf, boxes[index][1])


def _connected_layout(count: int, ends: Numbers, share: float) -> Points:
    """`share` is this component's part of the whole graph, and so of the effort."""
    random = np.random.default_rng(0)
    tails, heads = np.r_[ends, ends[:, ::-1]].T
    pivots = random.permutation(count)[: max(_FEWEST_PIVOTS, _TERMS // count)]
    distance = _hops(count, tails, heads, pivots)

    squared = distance.astype(np.float64) ** 2
    squared -= squared.mean(axis=0)
    squared -= squared.mean(axis=1, keepdims=True)
    points = squared @ np.linalg.eigh(squared.T @ squared)[1][:, :-3:-1]
    points /= np.linalg.norm(points[tails] - points[heads], axis=1).mean()
    points += random.normal(scale=0.05, size=points.shape)  # parts twins that MDS puts together

    rounds = min(_MOST_ROUNDS * share**0.5, _TERMS_IN_ALL * share / (distance.size + len(tails)))
    z = _majorise(points @ [1, 1j], tails, heads, pivots, distance, max(10, int(rounds)))
    return np.column_stack([z.real, z.imag]).astype(np.float64)


def _hops(count: int, tails: Numbers, heads: Numbers, pivots: Numbers) -> NDArray[np.float32]:
    """Breadth-first search from all pivots at once. Returns (vertices, pivots)."""
    degree = np.bincount(tails, minlength=count)
    heads, first = heads[np.argsort(tails, kind="stable")], np.cumsum(degree) - degree
    width = len(pivots)
    distance = np.full(count * width, -1, dtype=np.float32)
    # A dense graph goes a few pivots at a time, so that a frontier's edges fit in memory.
    for batch in np.array_split(np.arange(width), min(width, 1 + len(tails) * width // 5_000_000)):
        frontier, hops = pivots[batch] * width + batch, 0
        while len(frontier):
            distance[frontier] = hops
            vertex, pivot = np.divmod(frontier, width)
            fan = degree[vertex]
            arcs = np.repeat(first[vertex] - np.cumsum(fan) + fan, fan) + np.arange(fan.sum())
            reached = heads[arcs] * width + np.repeat(pivot, fan)
            frontier, hops = np.unique(reached[distance[reached] < 0]), hops + 1
    return distance.reshape(count, width)


def _majorise(
    start: NDArray[np.complex128],
    tails: Numbers,
    heads: Numbers,
    pivots: Numbers,
    distance: NDArray[np.float32],
    rounds: int,
) -> NDArray[np.complex64]:
    """Each round moves a vertex to the weighted mean of where the others would have it."""
    count, z = len(start), start.astype(np.complex64)
    # A pivot stands for its share of the vertices, but only for the few nearby when it is near.
    stands_for = np.minimum(count / len(pivots), distance)
    weight = np.where(distance > 1, stands_for / np.maximum(distance, 1) ** 2, 0).astype(np.float32)
    pull = weight * distance
    total = weight.sum(axis=1) + np.bincount(tails, minlength=count)
    for _ in range(rounds):
        anchors = np.column_stack([z.real, z.imag])[pivots]
        push = pull / (np.abs(z[:, None] - z[pivots]) + np.float32(1e-6))
        target = ((weight - push) @ anchors) @ [1, 1j] + z * push.sum(axis=1)
        along = z[tails] - z[heads]
        wanted = z[heads] + along / (np.abs(along) + 1e-6)
        target += np.bincount(tails, wanted.real, count) + 1j * np.bincount(
            tails, wanted.imag, count
        )
        z = (0.1 * z + 0.9 * target / total).astype(np.complex64)
    return z
