"""GEXF 1.1 to 1.3, which is Gephi's format, read as expat walks through the XML.

networkx's reader is not used: its older releases lack version 1.3, and it refuses edges beside
arcs, open spans of time and the newer types of attribute.
"""

import logging
from xml.parsers import expat

from solver.errors import InputError
from solver.graph.formats.attributed import check_length
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.mixed_graph import (
    Attributes,
    Link,
    MixedGraph,
    check_copies,
    check_edge_count,
    second_graph,
)
from solver.graph.formats.text import MOST_NESTING, LineError, quoted, too_deep
from solver.graph.instance import InstanceData

_SIGNS_OF_TIME = {"start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"}


def read_gexf(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    check_length(text, "GEXF")
    reader = _Reader(text)
    graph = reader.read()
    # GEXF defines a missing weight as 1, and Gephi leaves out every weight of 1.
    if any("weight" in link.attributes for link in graph.links):
        for link in graph.links:
            link.attributes.setdefault("weight", "1")
    if reader.is_dynamic:
        logging.getLogger("solver").warning(
            "the graph changes over time; all that ever exists is taken, with its last values"
        )
    return graph.instance(choices, on_preview)


class _Reader:
    """Namespaces differ from version to version, so only an element's local name is looked at."""

    def __init__(self, text: str) -> None:
        self.is_dynamic = False
        self._graph = MixedGraph()
        self._edge_lines: list[int] = []
        self._default_edge_type: str | None = None
        self._open_tags: list[str] = []
        self._open_owners: list[tuple[str, Attributes]] = []  # the nodes and edges among them
        self._titles: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._defaults: dict[str, Attributes] = {"node": {}, "edge": {}}
        self._declared_class = "node"
        self._declared_title = ""
        self._default_text: list[str] = []
        self._copies = 0
        self._document = text.lstrip()
        self._lines_before = text.count("\n", 0, len(text) - len(self._document))
        self._parser = expat.ParserCreate()

    def read(self) -> MixedGraph:
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._characters
        self._parser.EntityDeclHandler = self._refuse_entity
        try:
            self._parser.Parse(self._document, True)
        except expat.ExpatError as error:
            problem = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise LineError(self._lines_before + error.lineno, problem) from None
        if self._default_edge_type is None:
            raise InputError("this GEXF file holds no <graph>")
        for line, link in zip(self._edge_lines, self._graph.links, strict=True):
            for end in (link.source, link.target):
                if end not in self._graph.vertices:
                    problem = f"an edge ends in {quoted(str(end))}, which is not among the nodes"
                    raise LineError(line, problem)
        return self._graph

    def _start(self, prefixed_tag: str, given: dict[str, str]) -> None:
        if len(self._open_tags) >= MOST_NESTING:
            raise LineError(self._line(), str(too_deep()))
        tag = prefixed_tag.rpartition(":")[2]
        self._open_tags.append(tag)
        if tag != "graph" and not _SIGNS_OF_TIME.isdisjoint(given):
            self.is_dynamic = True
        if tag == "graph":
            if self._default_edge_type is not None:
                raise second_graph(self._line())
            self._default_edge_type = given.get("defaultedgetype", "undirected")
        elif tag == "attributes":
            self._declared_class = self._required(given, "class")
        elif tag == "attribute":
            self._declare_attribute(given)
        elif tag == "node":
            self._add_node(given)
        elif tag == "edge":
            self._add_edge(given)
        elif tag == "attvalue" and self._open_owners:
            self._add_value(given)
        elif tag == "position" and self._open_owners and self._open_owners[-1][0] == "node":
            self._open_owners[-1][1]["pos"] = (given.get("x"), given.get("y"))

    def _characters(self, text: str) -> None:
        if self._open_tags[-1:] == ["default"]:
            self._default_text.append(text)

    def _end(self, _: str) -> None:
        tag = self._open_tags.pop()
        if tag in ("node", "edge"):
            self._open_owners.pop()
        elif tag == "default":
            value = "".join(self._default_text).strip()
            if value:
                self._defaults.setdefault(self._declared_class, {})[self._declared_title] = value
            self._default_text.clear()

    def _declare_attribute(self, given: dict[str, str]) -> None:
        identifier = self._required(given, "id")
        title = given.get("title", identifier)
        self._declared_title = "weight" if title.lower() == "weight" else title
        self._titles.setdefault(self._declared_class, {})[identifier] = self._declared_title

    def _add_node(self, given: dict[str, str]) -> None:
        name = self._required(given, "id")
        if name in self._graph.vertices:
            raise LineError(self._line(), f"a second node has the id {quoted(name)}")
        self._graph.vertices[name] = self._open_owner("node", given, ["label"])

    def _add_edge(self, given: dict[str, str]) -> None:
        source = self._required(given, "source")
        target = self._required(given, "target")
        edge_type = given.get("type", self._default_edge_type or "undirected").lower()
        if edge_type not in ("directed", "undirected", "mutual"):
            raise LineError(self._line(), f"{quoted(edge_type)} is no type of edge")
        attributes = self._open_owner("edge", given, ["label", "weight"])
        self._graph.links.append(Link(source, target, attributes, edge_type == "directed"))
        self._edge_lines.append(self._line())
        check_edge_count(len(self._edge_lines), self._line())

    def _open_owner(self, tag: str, given: dict[str, str], built_in: list[str]) -> Attributes:
        """Start the attributes of a node or an edge. The elements inside it add to them."""
        self._copies += len(self._defaults[tag])
        check_copies(self._copies, self._line())
        attributes = self._defaults[tag] | {
            name: given[name] for name in built_in if given.get(name)
        }
        self._open_owners.append((tag, attributes))
        return attributes

    def _add_value(self, given: dict[str, str]) -> None:
        tag, attributes = self._open_owners[-1]
        identifier = given.get("id") or self._required(given, "for")  # version 1.0 says id
        title = self._titles[tag].get(identifier)
        if title is None and identifier != "weight":  # Gephi does not always declare the weight
            raise LineError(self._line(), f"no {tag} attribute {quoted(identifier)} is declared")
        if given.get("value"):
            attributes[title or identifier] = given["value"]

    def _required(self, given: dict[str, str], name: str) -> str:
        if name not in given:
            raise LineError(self._line(), f"this <{self._open_tags[-1]}> lacks its '{name}'")
        return given[name]

    def _refuse_entity(self, *_: object) -> None:
        raise LineError(self._line(), "XML entities are not allowed")

    def _line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber
