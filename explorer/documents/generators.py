"""Families of instances to teach with. The same arguments always give the same instance."""

import itertools
import random
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import networkx as nx
import numpy as np

from solver.graph.instance import InstanceData

Point = tuple[int, int]


def instance_of(graph: nx.Graph, name: str) -> InstanceData:
    """From `terminal` and `position` attributes. Vertices are lettered if they are few."""
    labels = list(graph) if all(isinstance(v, str) for v in graph) else range(1, len(graph) + 1)
    named = nx.relabel_nodes(graph, dict(zip(graph, labels, strict=True)))
    instance = InstanceData.from_networkx(
        named, [v for v, is_one in named.nodes(data="terminal") if is_one]
    )
    points = [point for _, point in graph.nodes(data="position") if point]
    return replace(instance, name=name, coordinates=np.array(points, float) if points else None)


def lettered(graph: nx.Graph) -> nx.Graph:
    return (
        nx.relabel_nodes(graph, dict(zip(graph, "abcdefghijklmnopqrstuvwxyz", strict=False)))
        if len(graph) <= 26
        else graph
    )


def _dressed(graph: nx.Graph, terminals: int, seed: int) -> nx.Graph:
    chance = random.Random(seed)
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = chance.randint(1, 9)
    chosen = set(chance.sample(sorted(graph), min(terminals, len(graph))))
    nx.set_node_attributes(graph, {vertex: vertex in chosen for vertex in graph}, "terminal")
    return graph


def grid(rows: int, columns: int, terminals: int, seed: int) -> nx.Graph:
    graph = nx.grid_2d_graph(rows, columns)
    nx.set_node_attributes(graph, {(y, x): (x, -y) for y, x in graph}, "position")
    return _dressed(graph, terminals, seed)


def partial_k_tree(vertices: int, k: int, terminals: int, seed: int) -> nx.Graph:
    """Each new vertex is linked to some vertices of a k-clique of the underlying k-tree."""
    chance, k = random.Random(seed), min(k, vertices)
    graph, cliques = nx.empty_graph(k), [list(range(k))]
    (nx.add_cycle if k > 2 else nx.add_path)(graph, range(k))
    for vertex in range(k, vertices):
        clique = chance.choice(cliques[-3 * k :] if chance.random() < 0.75 else cliques)
        graph.add_edges_from(
            (vertex, other) for other in chance.sample(clique, min(k, 2 + vertex % 2))
        )
        cliques += [[*rest, vertex] for rest in itertools.combinations(clique, k - 1)]
    return _dressed(graph, terminals, seed)


def random_graph(vertices: int, edges: int, terminals: int, seed: int) -> nx.Graph:
    """A random tree, so that it is connected, and further random edges."""
    chance, graph = random.Random(seed), nx.empty_graph(vertices)
    graph.add_edges_from((vertex, chance.randrange(vertex)) for vertex in range(1, vertices))
    missing = min(edges, vertices * (vertices - 1) // 2) - (vertices - 1)
    while missing > 0:
        u, v = chance.sample(range(vertices), 2)
        missing -= not graph.has_edge(u, v)
        graph.add_edge(u, v)
    return _dressed(graph, terminals, seed)


def _distance(p: Point, q: Point) -> int:
    return abs(p[0] - q[0]) + abs(p[1] - q[1])


def rectilinear(pins: int, width: int, height: int, seed: int) -> nx.Graph:
    """Neighbouring terminals linked by L-shaped wires; corners and crossings are vertices."""
    chance, wires = random.Random(seed), nx.Graph()
    pins = chance.sample(
        list(itertools.product(range(width), range(height))), min(pins, width * height)
    )
    wires.add_nodes_from(pins[:1] * (len(pins) == 1))
    for p in pins:
        near = sorted(pins, key=lambda q: _distance(p, q))[1:12]
        for q in near:
            if p < q and all(
                max(_distance(p, r), _distance(q, r)) >= _distance(p, q) for r in near
            ):
                corner = chance.choice([(p[0], q[1]), (q[0], p[1])])
                for start, end in ((p, corner), (corner, q)):
                    (x0, y0), (x1, y1) = sorted([start, end])
                    nx.add_path(wires, itertools.product(range(x0, x1 + 1), range(y0, y1 + 1)))
    for point in sorted(set(wires) - set(pins)):
        if wires.degree(point) == 2:
            p, q = wires[point]
            if p[0] == q[0] or p[1] == q[1]:
                wires.remove_node(point)
                wires.add_edge(p, q)
    graph = nx.Graph()
    for point in sorted(max(nx.connected_components(wires), key=len)):
        graph.add_node(point, position=point, terminal=point in pins)
    graph.add_edges_from((p, q, {"weight": _distance(p, q)}) for p, q in wires.edges if p in graph)
    return graph


def generate(family: str, arguments: dict[str, int]) -> InstanceData:
    makers: dict[str, Callable[..., Any]] = {
        "grid": grid,
        "partial k-tree": partial_k_tree,
        "random": random_graph,
        "rectilinear": rectilinear,
    }
    return instance_of(lettered(makers[family](**arguments)), f"{family} {arguments['seed']}")
