"""GML, as networkx, igraph, Gephi, yEd and the Topology Zoo write it. networkx parses it."""

import re
import warnings
from dataclasses import replace
from typing import Any

import networkx as nx

from solver.graph.formats.drawings import remove_frames, with_two_way_edges
from solver.graph.formats.text import check_nesting
from solver.graph.instance import InstanceData, as_typed

_IDS = "\0ids"  # the attribute of a relabelled graph that holds its ids; no file can spell it


def parse(text: str) -> nx.MultiGraph:
    """If every node has a label of its own, the labels take the place of the ids."""
    check_nesting(text)
    with warnings.catch_warnings(action="ignore"):
        graph = nx.parse_gml(_for_networkx(text), label=None)
    if re.match(r'\s*Creator\s+"yFiles"', text):
        graph = _as_drawn(graph)
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    if len(set(labels.values())) < len(graph):
        return graph
    relabelled = nx.relabel_nodes(graph, labels)
    relabelled.graph[_IDS] = tuple(graph)
    return relabelled


def with_ids_as_aliases(instance: InstanceData, graph: nx.MultiGraph) -> InstanceData:
    """Let the ids of a graph that `parse` relabelled find its vertices too.

    networkx numbers the ids from 0 and writes its own nodes, which are often numbers too, as the
    labels. Where a label is spelled like another vertex's id, only the labels count.
    """
    ids = graph.graph.get(_IDS)
    if ids is None or instance.aliases is not None:
        return instance
    vertex_of = {as_typed(label): vertex for vertex, label in enumerate(instance.graph.names)}
    if any(vertex_of.get(as_typed(own), vertex) != vertex for vertex, own in enumerate(ids)):
        return instance
    return replace(instance, aliases=ids, aliases_are_ids=True)


def _for_networkx(text: str) -> str:
    """Allow parallel edges, and rewrite what networkx would refuse or misread."""
    text = re.sub(r"(?m)^[ \t]*(multigraph[ \t]+\d|Creator Gephi)", "", text)
    text = re.sub(r'"[^"]*"|(?<=\s)(-?\d+)([eE][-+]?\d)', _with_point, text)
    return re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1)


def _with_point(match: re.Match[str]) -> str:
    """networkx would take 1e-05 for 1, followed by a key called e. Strings stay as they are."""
    return f"{match[1]}.0{match[2]}" if match[1] else match[0]


def _as_drawn(graph: nx.MultiGraph) -> nx.MultiGraph:
    """Return the graph as yEd shows it: y grows downwards, and only arrows give directions."""
    remove_frames(graph, [node for node, is_group in graph.nodes(data="isGroup") if is_group])
    for _, attributes in graph.nodes(data=True):
        graphics = attributes.get("graphics")
        if isinstance(graphics, dict) and isinstance(graphics.get("y"), int | float):
            graphics["y"] = -graphics["y"]
    return with_two_way_edges(graph, _is_drawn_two_way) if graph.is_directed() else graph


def _is_drawn_two_way(attributes: dict[str, Any]) -> bool:
    graphics = attributes.get("graphics")
    if not isinstance(graphics, dict) or graphics.get("arrow") in ("first", "last"):
        return False
    points_back = bool(graphics.get("sourceArrow", "none") != "none")
    points_forward = bool(graphics.get("targetArrow", "none") != "none")
    return points_back == points_forward
