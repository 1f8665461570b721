"""Gathers the vertices, edges and arcs of a file, for the rules that all attributed graphs share.

DOT, GEXF and Pajek may hold edges and arcs side by side, which no class of networkx does.
"""

import re
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple

import networkx as nx

from solver.graph.formats.attributed import instance_of
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.text import LineError
from solver.graph.instance import InstanceData

# networkx spends hundreds of bytes on a vertex or an edge, and a short file can ask for many.
MOST_GATHERED_EDGES = 10_000_000
MOST_UNLISTED_VERTICES = 1_000_000
MOST_COPIES = 50_000_000
_PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")

Attributes = dict[str, Any]


def check_edge_count(count: int, line: int) -> None:
    if count > MOST_GATHERED_EDGES:
        raise LineError(
            line, f"the graph is beyond this format's limit of {MOST_GATHERED_EDGES:,} edges"
        )


def check_unlisted_vertices(count: int, line: int) -> None:
    if count > MOST_UNLISTED_VERTICES:
        raise LineError(
            line,
            f"the file announces more than the limit of {MOST_UNLISTED_VERTICES:,} vertices "
            "that it never mentions",
        )


def check_copies(count: int, line: int) -> None:
    """A default is written once, but every vertex or edge that follows gets a copy of it."""
    if count > MOST_COPIES:
        raise LineError(line, f"the graph is beyond the limit of {MOST_COPIES:,} attribute values")


def second_graph(line: int) -> LineError:
    return LineError(line, "a second graph begins here; save each graph in a file of its own")


class Link(NamedTuple):
    """An edge, or an arc from `source` to `target`."""

    source: Hashable
    target: Hashable
    attributes: Attributes
    is_arc: bool = False


class MixedGraph:
    """Vertices with their attributes, and the links between them."""

    def __init__(self) -> None:
        self.vertices: dict[Hashable, Attributes] = {}
        self.links: list[Link] = []

    def rename(self, names: Mapping[Hashable, Hashable]) -> None:
        self.vertices = {names[vertex]: own for vertex, own in self.vertices.items()}
        self.links = [
            Link(names[source], names[target], attributes, is_arc)
            for source, target, attributes, is_arc in self.links
        ]

    def turn_numerals_into_numbers(self) -> None:
        """If all names are whole numbers they become `int`s, as they do in a table."""
        if all(_PLAIN_INTEGER.fullmatch(str(vertex)) for vertex in self.vertices):
            self.rename({vertex: int(str(vertex)) for vertex in self.vertices})

    def instance(self, choices: Choices, on_preview: OnPreview) -> InstanceData:
        """Beside arcs, an edge is passed on as two opposite arcs, which become one edge again."""
        has_arcs = any(link.is_arc for link in self.links)
        graph = nx.MultiDiGraph() if has_arcs else nx.MultiGraph()
        graph.add_nodes_from(self.vertices.items())
        for source, target, attributes, is_arc in self.links:
            key = graph.add_edge(source, target)
            graph[source][target][key].update(attributes)
            if has_arcs and not is_arc and source != target:
                key = graph.add_edge(target, source)
                graph[target][source][key].update(attributes)
        return instance_of(graph, choices, on_preview)
