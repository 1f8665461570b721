"""JSON with a list of nodes and a list of edges: networkx, D3, Gephi, graphology and Cytoscape."""

import json
from collections.abc import Hashable
from typing import Any

import networkx as nx

from solver.errors import InputError
from solver.graph.formats.drawings import add_edge, with_two_way_edges
from solver.graph.formats.nesting import flattened
from solver.graph.formats.text import check_nesting

Record = dict[str, Any]


def parse(text: str) -> nx.MultiGraph:
    check_nesting(text)
    document = json.loads(text)
    nodes, edges = _nodes_and_edges(document)
    graph = nx.MultiDiGraph() if _is_directed(document) else nx.MultiGraph()
    id_key = _id_key(nodes, edges)
    for position, attributes in enumerate(nodes):
        node = _hashable(attributes.pop(id_key, position))
        graph.add_node(node)
        graph.nodes[node].update(attributes)
    by_text = {str(node): node for node in graph}  # an edge may say 7 where its node says "7"
    for attributes in edges:
        given = [_hashable(attributes.pop(end)) for end in ("source", "target")]
        ends = [by_text.get(str(end), end) for end in given]
        for end in ends:
            if nodes and end not in graph:
                raise InputError(f"an edge ends in {end!r}, which is not among the nodes")
        add_edge(graph, ends[0], ends[1], _hashable(attributes.pop("key", None)), attributes)
    if not graph.is_directed():
        return graph
    return with_two_way_edges(graph, lambda attributes: attributes.get("undirected") is True)


def _nodes_and_edges(document: Any) -> tuple[list[Record], list[Record]]:
    """Cytoscape keeps both under `elements`, sometimes in one list."""
    if isinstance(document, dict) and "nodes" not in document:
        document = document.get("elements")
    if isinstance(document, list) and all(_is_element(record) for record in document):
        records = list(map(_flat, document))
        nodes = [record for record in records if "source" not in record]
        return nodes, [record for record in records if "source" in record]
    if not isinstance(document, dict) or "nodes" not in document:
        raise InputError("this JSON is not a node-link graph: it lacks 'nodes'")
    edges = document["edges" if "edges" in document else "links"]
    return list(map(_flat, document["nodes"])), list(map(_flat, edges))


def _is_element(record: object) -> bool:
    return isinstance(record, dict) and "data" in record


def _flat(record: Any) -> Record:
    """Return a node's or an edge's attributes. Even its id or its ends may be nested."""
    if not isinstance(record, dict):
        raise InputError("this JSON is not a node-link graph: its nodes and edges must be objects")
    return dict(flattened(record))


def _is_directed(document: Any) -> bool:
    """networkx says `directed`, and graphology has a `type` among its `options`."""
    if not isinstance(document, dict):
        return False
    options = document.get("options")
    has_arcs = isinstance(options, dict) and options.get("type") in ("directed", "mixed")
    return bool(document.get("directed")) or has_arcs


def _id_key(nodes: list[Record], edges: list[Record]) -> str:
    """Find the attribute by which the edges refer to the nodes. Without one they use positions."""
    ends = {str(edge[end]) for edge in edges for end in ("source", "target")}

    def ends_found_by(key: str) -> int:
        return len(ends & {str(node.get(key)) for node in nodes})

    return max(("id", "key", "name"), key=ends_found_by)


def _hashable(value: Any) -> Hashable:
    """networkx writes a tuple, such as a vertex of its grids, as a list."""
    return tuple(map(_hashable, value)) if isinstance(value, list) else value
