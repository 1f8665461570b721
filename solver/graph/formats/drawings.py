"""What the files of drawing programs share: lines without an arrow, and frames around groups."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import networkx as nx


def with_two_way_edges(
    graph: nx.MultiDiGraph, is_two_way: Callable[[dict[str, Any]], bool]
) -> nx.MultiGraph:
    """Return the graph in which the arcs with such attributes lead both ways.

    If all do, the result is undirected. Otherwise each of them gets a twin.
    """
    arcs = list(graph.edges(keys=True, data=True))
    two_way = [(u, v, key, attributes) for u, v, key, attributes in arcs if is_two_way(attributes)]
    if len(two_way) < len(arcs):
        for u, v, key, attributes in two_way:
            add_edge(graph, v, u, key, attributes)
        return graph
    undirected = nx.MultiGraph()
    undirected.graph.update(graph.graph)
    undirected.add_nodes_from(graph.nodes(data=True))
    for arc in arcs:
        add_edge(undirected, *arc)
    return undirected


def add_edge(
    graph: nx.MultiGraph, u: Hashable, v: Hashable, key: Hashable, attributes: dict[str, Any]
) -> None:
    """Add an edge. networkx alone would replace an earlier one that has the same key."""
    is_taken = key is not None and graph.has_edge(u, v, key)
    key = graph.add_edge(u, v, None if is_taken else key)
    graph[u][v][key].update(attributes)


def remove_frames(graph: nx.MultiGraph, groups: Iterable[Hashable]) -> None:
    """A group is only a frame around other nodes, unless an edge ends in it."""
    graph.remove_nodes_from([group for group in groups if not graph.degree(group)])
