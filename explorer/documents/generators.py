"""Families of instances to teach with. The same arguments always give the same instance."""

import itertools
import random
import string
from collections.abc import Callable
from dataclasses import replace

import networkx as nx
import numpy as np

from solver.graph.instance import InstanceData

Point = tuple[int, int]

_HEAVIEST_EDGE = 9
# A partial k-tree mostly grows at its newest cliques, so that its decomposition has long branches.
_SHARE_AT_NEW_CLIQUES = 0.75
_NEW_VERTICES = 3  # the cliques of so many vertices count as new
_NEAR_PINS = 11  # only so many pins can be a pin's neighbours


def generate(family: str, arguments: dict[str, int]) -> InstanceData:
    """Make the instance of a family that has these arguments."""
    makers: dict[str, Callable[..., nx.Graph]] = {
        "grid": grid,
        "partial k-tree": partial_k_tree,
        "random": random_graph,
        "rectilinear": rectilinear,
    }
    graph = makers[family](**arguments)
    return instance_of(lettered(graph), f"{family} {arguments['seed']}")


def instance_of(graph: nx.Graph, name: str) -> InstanceData:
    """Read the attributes `terminal` and `position`. Vertices without names are numbered."""
    if not all(isinstance(vertex, str) for vertex in graph):
        numbers = {vertex: number for number, vertex in enumerate(graph, start=1)}
        graph = nx.relabel_nodes(graph, numbers)
    marked = [vertex for vertex, is_marked in graph.nodes(data="terminal") if is_marked]
    instance = InstanceData.from_networkx(graph, marked)
    points = [point for _, point in graph.nodes(data="position") if point]
    return replace(instance, name=name, coordinates=np.array(points, float) if points else None)


def lettered(graph: nx.Graph) -> nx.Graph:
    """Name the vertices by letters, if there are enough letters."""
    if len(graph) > len(string.ascii_lowercase):
        return graph
    return nx.relabel_nodes(graph, dict(zip(graph, string.ascii_lowercase, strict=False)))


def _with_random_data(graph: nx.Graph, terminals: int, seed: int) -> nx.Graph:
    """Draw the edges' weights, and which vertices are marked."""
    chance = random.Random(seed)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randint(1, _HEAVIEST_EDGE)
    chosen = set(chance.sample(sorted(graph), min(terminals, len(graph))))
    nx.set_node_attributes(graph, {vertex: vertex in chosen for vertex in graph}, "terminal")
    return graph


def grid(rows: int, columns: int, terminals: int, seed: int) -> nx.Graph:
    """Make a grid that is drawn as one."""
    graph = nx.grid_2d_graph(rows, columns)
    positions = {(row, column): (column, -row) for row, column in graph}
    nx.set_node_attributes(graph, positions, "position")
    return _with_random_data(graph, terminals, seed)


def partial_k_tree(vertices: int, k: int, terminals: int, seed: int) -> nx.Graph:
    """Link each new vertex to two or three vertices of a k-clique of the underlying k-tree."""
    chance = random.Random(seed)
    k = min(k, vertices)
    graph = nx.empty_graph(k)
    if k > 2:
        nx.add_cycle(graph, range(k))
    else:
        nx.add_path(graph, range(k))
    cliques = [list(range(k))]
    for vertex in range(k, vertices):
        if chance.random() < _SHARE_AT_NEW_CLIQUES:
            clique = chance.choice(cliques[-_NEW_VERTICES * k :])
        else:
            clique = chance.choice(cliques)
        degree = min(k, 2 + vertex % 2)
        graph.add_edges_from((vertex, other) for other in chance.sample(clique, degree))
        cliques += [[*rest, vertex] for rest in itertools.combinations(clique, k - 1)]
    return _with_random_data(graph, terminals, seed)


def random_graph(vertices: int, edges: int, terminals: int, seed: int) -> nx.Graph:
    """Start from a random tree, so that the graph is connected, and add random edges."""
    chance = random.Random(seed)
    graph = nx.empty_graph(vertices)
    graph.add_edges_from((vertex, chance.randrange(vertex)) for vertex in range(1, vertices))
    possible_edges = vertices * (vertices - 1) // 2
    missing = min(edges, possible_edges) - (vertices - 1)
    while missing > 0:
        u, v = chance.sample(range(vertices), 2)
        if not graph.has_edge(u, v):
            graph.add_edge(u, v)
            missing -= 1
    return _with_random_data(graph, terminals, seed)


def rectilinear(pins: int, width: int, height: int, seed: int) -> nx.Graph:
    """Link neighbouring pins by L-shaped wires. Corners and crossings are vertices too."""
    chance = random.Random(seed)
    board = list(itertools.product(range(width), range(height)))
    pin_points = chance.sample(board, min(pins, len(board)))
    wires = _wires_between(pin_points, chance)
    _drop_straight_points(wires, keep=set(pin_points))
    graph = nx.Graph()
    for point in sorted(max(nx.connected_components(wires), key=len)):
        graph.add_node(point, position=point, terminal=point in pin_points)
    graph.add_edges_from((p, q, {"weight": _distance(p, q)}) for p, q in wires.edges if p in graph)
    return graph


def _distance(p: Point, q: Point) -> int:
    return abs(p[0] - q[0]) + abs(p[1] - q[1])


def _wires_between(pins: list[Point], chance: random.Random) -> nx.Graph:
    """Wire two pins unless a third is nearer to both. Every point on a wire is a vertex."""
    wires = nx.Graph()
    if len(pins) == 1:
        wires.add_node(pins[0])
    for p in pins:
        near = sorted(pins, key=lambda q: _distance(p, q))[1 : _NEAR_PINS + 1]
        for q in near:
            if p < q and not any(_is_between(r, p, q) for r in near):
                corner = chance.choice([(p[0], q[1]), (q[0], p[1])])
                _add_straight_wire(wires, p, corner)
                _add_straight_wire(wires, corner, q)
    return wires


def _is_between(point: Point, p: Point, q: Point) -> bool:
    """Say whether the point is nearer to both p and q than they are to each other."""
    return max(_distance(p, point), _distance(q, point)) < _distance(p, q)


def _add_straight_wire(wires: nx.Graph, start: Point, end: Point) -> None:
    (x0, y0), (x1, y1) = sorted([start, end])
    nx.add_path(wires, itertools.product(range(x0, x1 + 1), range(y0, y1 + 1)))


def _drop_straight_points(wires: nx.Graph, keep: set[Point]) -> None:
    """Bridge every point at which a wire just goes straight on."""
    for point in sorted(set(wires) - keep):
        if wires.degree(point) == 2:
            p, q = wires[point]
            if p[0] == q[0] or p[1] == q[1]:
                wires.remove_node(point)
                wires.add_edge(p, q)
