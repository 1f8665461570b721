"""GraphML, with the nested graphs, labels, arrows and positions of a yEd drawing.

networkx's reader drops the arrows and the contents of closed groups, and refuses a graph that has
both edges and arcs. So the elements are read here.
"""

import logging
from collections.abc import Callable, Hashable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import networkx as nx

from solver.errors import InputError
from solver.graph.formats.drawings import add_edge, remove_frames, with_two_way_edges
from solver.graph.formats.labels import as_attributes, shown_text
from solver.graph.formats.text import MOST_NESTING, LineError, quoted, too_deep

_TYPES: dict[str, Callable[[str], Any]] = dict.fromkeys(["int", "integer", "long"], int)
_TYPES |= dict.fromkeys(["float", "double"], float)
_IS_TWO_WAY = "\0is two-way"  # no attribute in XML can have this name


class _Key(NamedTuple):
    """A `<key>` declares the name and the type of an attribute."""

    name: str
    kind: str
    is_drawing: bool  # whether the elements inside its values only say how something looks

    def value(self, text: str | None) -> Any:
        """A value that is not of the declared type stays text, which matters only in a weight."""
        with suppress(ValueError):
            return _TYPES.get(self.kind, str)(text or "")
        return text or ""


def parse(text: str) -> nx.MultiGraph:
    root = _tame_tree(text)
    graphs = root.findall("graph")
    if not graphs:
        raise InputError("this is not a graph in GraphML: it has no <graph> element")
    if root.find(".//hyperedge") is not None:
        raise InputError("this GraphML has hyperedges, and Bagwise reads only edges with two ends")
    if len(graphs) > 1:
        logging.getLogger("solver").warning(
            "of the file's %d graphs, the first is read", len(graphs)
        )
    return _Reader(root, graphs[0]).read()


def _tame_tree(text: str) -> Element:
    """Parse the elements and drop their namespaces. Entities and deep nesting are refused."""
    parser = expat.ParserCreate()
    builder = TreeBuilder()
    depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MOST_NESTING:
            raise too_deep()
        builder.start(tag.rpartition(":")[2], attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise LineError(parser.CurrentLineNumber, "XML entities are not allowed")

    parser.buffer_text = True
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = builder.data
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(text.lstrip(), True)
    return builder.close()


class _Reader:
    def __init__(self, root: Element, top: Element) -> None:
        self._top = top
        self._groups: list[str] = []
        self._keys: dict[str, _Key] = {}
        has_arcs = any(graph.get("edgedefault") == "directed" for graph in top.iter("graph"))
        has_arcs |= any(edge.get("directed") == "true" for edge in top.iter("edge"))
        self._graph = nx.MultiDiGraph() if has_arcs else nx.MultiGraph()
        self._graph.graph.update(node_default={}, edge_default={})
        for key in root.findall("key"):
            self._declare(key)

    def read(self) -> nx.MultiGraph:
        graph = self._graph
        # All nodes come first, because an edge may end in a group that is listed after it.
        self._add_nodes(self._top)
        self._add_edges(self._top, is_directed=False)
        remove_frames(graph, dict.fromkeys(self._groups))
        if not graph.is_directed():
            return graph
        return with_two_way_edges(graph, lambda attributes: attributes.pop(_IS_TWO_WAY, False))

    def _declare(self, element: Element) -> None:
        identifier = element.get("id", "")
        name = element.get("attr.name")
        is_from_yed = any(own.startswith(("yfiles.", "y:")) for own in element.attrib)
        key = _Key(name or identifier, element.get("attr.type", "string"), is_from_yed or not name)
        self._keys[identifier] = key
        default = element.find("default")
        if default is not None and not len(default):
            for owner in ("node", "edge"):
                if element.get("for", "all") in (owner, "all"):
                    self._graph.graph[f"{owner}_default"][key.name] = key.value(default.text)

    def _add_nodes(self, graph: Element) -> None:
        for node in graph.findall("node"):
            identifier = _required(node, "id")
            attributes = self._attributes(node)
            for drawing in _drawings(node):
                attributes = _drawn_position(drawing) | attributes
                for label in _drawn_labels(drawing):
                    attributes.setdefault("label", label)
            self._graph.add_node(identifier)
            self._graph.nodes[identifier].update(attributes)
            for inner in node.findall("graph"):
                self._groups.append(identifier)
                self._add_nodes(inner)

    def _add_edges(self, graph: Element, is_directed: bool) -> None:
        """`is_directed` is the default of the graph around this one."""
        if "edgedefault" in graph.attrib:
            is_directed = graph.get("edgedefault") == "directed"
        for inner in graph.findall("node/graph"):
            self._add_edges(inner, is_directed)
        for edge in graph.findall("edge"):
            self._add_edge(edge, is_directed)

    def _add_edge(self, edge: Element, is_directed: bool) -> None:
        source, target = _required(edge, "source"), _required(edge, "target")
        attributes = self._attributes(edge)
        is_arc = edge.get("directed", str(is_directed)).lower() in ("true", "1")
        labels = []
        for drawing in _drawings(edge):
            labels += _drawn_labels(drawing)
            # yEd calls every graph directed. What its user sees are the arrows.
            arrows = drawing.find(".//Arrows")
            if is_arc and arrows is not None:
                points_back = arrows.get("source", "none") != "none"
                points_forward = arrows.get("target", "none") != "none"
                is_arc = points_forward != points_back
                if is_arc and points_back:
                    source, target = target, source
        if labels:
            attributes |= as_attributes([str(attributes.get("label", "")), *labels])
        if self._graph.is_directed() and not is_arc:
            attributes[_IS_TWO_WAY] = True
        add_edge(self._graph, source, target, _edge_key(edge, attributes), attributes)

    def _attributes(self, owner: Element) -> dict[str, Any]:
        attributes = {}
        for data in owner.findall("data"):
            identifier = _required(data, "key")
            if identifier not in self._keys:
                raise InputError(f"no <key> declares the attribute {quoted(identifier)}")
            key = self._keys[identifier]
            if len(data):
                if not key.is_drawing:
                    attributes[key.name] = _nested_value(data)
            elif data.text or key.name.lower() != "label":
                attributes[key.name] = key.value(data.text)
        return attributes


def _nested_value(element: Element) -> Any:
    """Return the text of an element, or the values of the elements inside it by their names."""
    if not len(element):
        return element.text or element.get("value")
    return {inner.get("name", inner.tag): _nested_value(inner) for inner in element}


def _required(element: Element, name: str) -> str:
    if name not in element.attrib:
        raise InputError(f"this is not a graph in GraphML: a <{element.tag}> lacks its {name}")
    return element.attrib[name]


def _edge_key(edge: Element, attributes: dict[str, Any]) -> Hashable:
    """Return the key that networkx would give the edge."""
    identifier = edge.get("id")
    if not identifier:
        return attributes.get("key")
    with suppress(ValueError):
        return int(identifier)
    return identifier


def _drawings(owner: Element) -> Iterator[Element]:
    """A value that consists of elements is yEd's description of how the owner looks."""
    return (data for data in owner.findall("data") if len(data))


def _drawn_labels(drawing: Element) -> list[str]:
    """Return the labels that have a text. yEd Live keeps it in another place than yEd."""
    labels = []
    for element in drawing.iter():
        if element.tag in ("NodeLabel", "EdgeLabel", "Label", "Label.Text"):
            text = shown_text(element.get("Text") or element.text or "")
            if text:
                labels.append(text)
    return labels


def _drawn_position(drawing: Element) -> dict[str, Any]:
    """Find the middle of the node's box. In a drawing y grows downwards, and here upwards."""
    for element in drawing.iter():
        if element.tag in ("Geometry", "RectD"):
            box = {name.lower(): value for name, value in element.attrib.items()}
            with suppress(KeyError, ValueError):
                x = float(box["x"]) + float(box.get("width", 0)) / 2
                y = float(box["y"]) + float(box.get("height", 0)) / 2
                return {"pos": (x, -y)}
    return {}
