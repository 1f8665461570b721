"""Graphviz's DOT language. The parser has one method for each rule of DOT's grammar.

pydot is not used: its time doubles with each level of braces, and it silently drops whatever
follows the last graph that it understands.
"""

import logging
import re
from collections import ChainMap
from collections.abc import Collection, Hashable
from dataclasses import dataclass, field
from itertools import pairwise, product

from solver.graph.formats.attributed import check_length
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.dot_tokens import END, NAME, Token, tokens_of
from solver.graph.formats.labels import without_markup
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

_EDGE_SIGNS = ("--", "->")
# These attributes of an edge only say how it is drawn, so their numbers are no weights.
_DRAWING = re.compile(
    r"_.*|arrow.*|font.*|label.+|(head|tail)(?!label$).+|.*color|colorscheme|penwidth|minlen"
    r"|pos|lp|xlp|style|dir|constraint|decorate|layer|same(head|tail)|showboxes|lhead|ltail"
    r"|.*tooltip|key"
)
_LABELS = ("label", "xlabel", "headlabel", "taillabel")
_ESCAPE = re.compile(r"\\(.)")
_LINE_BREAKS = {"n": " ", "l": " ", "r": " "}
# A record's label is divided by bars and braces, and each field may start with a port like <f0>.
_RECORD_MARKUP = re.compile(r"(?<!\\)(<[^<>]*>|[{|}])")


def read_dot(text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    check_length(text, "DOT")
    parser = _Parser(text)
    parser.read_graph()
    graph = MixedGraph()
    for name, attributes in parser.nodes.items():
        graph.vertices[name] = _with_plain_label(name, attributes)
    graph.links = [_link(edge, parser.is_directed, choices.weight) for edge in parser.edges]
    hidden = sum("invis" in edge.attributes.get("style", "") for edge in parser.edges)
    if hidden:
        logging.getLogger("solver").warning("invisible edges count as edges: %d of them", hidden)
    graph.turn_numerals_into_numbers()
    return graph.instance(choices, on_preview)


def _with_plain_label(name: str, attributes: Attributes) -> Attributes:
    """Return a node's attributes with the text that its label shows, unless that is its name."""
    label = attributes.pop("label", "")
    if attributes.get("shape") in ("record", "Mrecord"):
        label = _RECORD_MARKUP.sub(" ", label)
    text = _shown_text(label, {"N": name})
    if text not in ("", name):
        attributes["label"] = text
    return attributes


def _shown_text(label: str, names: dict[str, str]) -> str:
    """Put a label on one line. `names` says what a letter after a backslash stands for."""
    meanings = _LINE_BREAKS | names
    text = _ESCAPE.sub(lambda escape: meanings.get(escape[1], escape[1]), label)
    return " ".join(text.split())


def _link(edge: Link, is_directed: bool, weight: str | None) -> Link:
    """An edge is an arc if Graphviz would draw an arrow at one of its ends only."""
    source, target, attributes, _ = edge
    direction = attributes.get("dir") or ("forward" if is_directed else "none")
    points_forward = direction in ("forward", "both") and attributes.get("arrowhead") != "none"
    points_back = direction in ("back", "both") and attributes.get("arrowtail") != "none"
    if points_back and not points_forward:
        source, target = target, source
    kept = {
        name: value
        for name, value in attributes.items()
        if value and (name == weight or not _DRAWING.fullmatch(name))
    }
    for name in _LABELS:
        if name in kept:
            kept[name] = _shown_text(kept[name], {"T": str(edge.source), "H": str(edge.target)})
    return Link(source, target, kept, is_arc=points_forward != points_back)


@dataclass
class _Scope:
    """A graph or subgraph. Its defaults fall back on those of the scopes around it."""

    node_defaults: ChainMap[str, str] = field(default_factory=ChainMap)
    edge_defaults: ChainMap[str, str] = field(default_factory=ChainMap)
    members: dict[str, None] = field(default_factory=dict)
    subgraphs: dict[str, "_Scope"] = field(default_factory=dict)

    def inner(self) -> "_Scope":
        return _Scope(self.node_defaults.new_child(), self.edge_defaults.new_child())


class _Parser:
    def __init__(self, text: str) -> None:
        self.nodes: dict[str, Attributes] = {}
        self.edges: list[Link] = []
        self.is_directed = False
        self._is_strict = False
        self._tokens = tokens_of(text)
        self._next = next(self._tokens)
        self._scopes = [_Scope()]
        self._edges_by_identity: dict[Hashable, Link] = {}
        self._stated_edges = 0
        self._copies = 0

    def read_graph(self) -> None:
        """graph: [strict] (graph | digraph) [NAME] '{' statements '}'"""
        self._is_strict = self._skip("strict")
        self.is_directed = self._skip("digraph")
        if not self.is_directed:
            self._expect("graph")
        if self._next.kind == NAME:
            self._name()
        self._statements()
        self._skip(";")
        if self._next.kind in ("strict", "graph", "digraph"):
            raise second_graph(self._next.line)
        if self._next.kind != END:
            raise self._unexpected("nothing after the graph's closing brace")

    def _statements(self) -> None:
        self._expect("{")
        while not self._skip("}"):
            if self._next.kind == END:
                raise self._unexpected("'}'")
            if not self._skip(";"):
                self._statement()

    def _statement(self) -> None:
        """statement: (graph | node | edge) attributes | NAME '=' NAME | chain"""
        scope = self._scopes[-1]
        if self._next.kind in ("graph", "node", "edge"):
            kind = self._take().kind
            if self._next.kind != "[":
                raise self._unexpected(f"'[' after the keyword {kind}")
            attributes = self._attributes()
            if kind == "node":
                scope.node_defaults.update(attributes)
            elif kind == "edge":
                scope.edge_defaults.update(attributes)
        elif self._next.kind in ("subgraph", "{"):
            self._chain(self._subgraph(), takes_attributes=False)
        else:
            name = self._name()
            if self._skip("="):
                self._name()
            else:
                self._chain(self._node_list(name), takes_attributes=True)

    def _chain(self, first: Collection[str], takes_attributes: bool) -> None:
        """chain: group {('--' | '->') group} attributes, where a group is nodes or a subgraph"""
        groups = [first]
        line = self._next.line
        while self._next.kind in _EDGE_SIGNS:
            self._expect("->" if self.is_directed else "--")
            is_subgraph = self._next.kind in ("subgraph", "{")
            groups.append(self._subgraph() if is_subgraph else self._node_list(self._name()))
        attributes = self._attributes()
        if len(groups) == 1 and takes_attributes:
            self._count_copies(len(first) * len(attributes))
            for name in first:
                self.nodes[name].update(attributes)
        for sources, targets in pairwise(groups):
            if sources and targets:
                self._add_edges(sources, targets, attributes, line)

    def _subgraph(self) -> Collection[str]:
        """subgraph: [subgraph [NAME]] '{' statements '}'. A name that is used again reopens it."""
        outer = self._scopes[-1]
        scope = outer.inner()
        if self._skip("subgraph") and self._next.kind == NAME:
            scope = outer.subgraphs.setdefault(self._name(), scope)
        if len(self._scopes) >= MOST_NESTING:
            raise LineError(self._next.line, str(too_deep()))
        self._scopes.append(scope)
        self._statements()
        self._scopes.pop()
        return scope.members

    def _node_list(self, first: str) -> list[str]:
        """nodes: NAME [port] {',' NAME [port]}. A port only says where an edge is drawn to."""
        names = [first]
        while self._next.kind in (":", ","):
            is_port = self._take().kind == ":"
            name = self._name()
            if not is_port:
                names.append(name)
        for name in names:
            self._mention(name)
        return names

    def _attributes(self) -> Attributes:
        """attributes: {'[' {NAME '=' NAME [',' | ';']} ']'}"""
        attributes = {}
        while self._skip("["):
            while not self._skip("]"):
                name = self._name()
                self._expect("=")
                is_html = self._next.is_html
                value = self._name()
                attributes[name] = without_markup(value) if is_html else value
                if self._next.kind in (",", ";"):
                    self._take()
        return attributes

    def _name(self) -> str:
        parts = [self._expect(NAME).text]
        while self._skip("+"):
            parts.append(self._expect(NAME).text)
        return "".join(parts)

    def _mention(self, name: str) -> None:
        """A node gets the defaults that hold where it is first mentioned."""
        if name not in self.nodes:
            self.nodes[name] = dict(self._scopes[-1].node_defaults)
            self._count_copies(len(self.nodes[name]) + len(self._scopes))
        for scope in self._scopes[1:]:
            scope.members[name] = None

    def _add_edges(
        self, sources: Collection[str], targets: Collection[str], attributes: Attributes, line: int
    ) -> None:
        defaults = dict(self._scopes[-1].edge_defaults)
        count = len(sources) * len(targets)
        self._stated_edges += count
        check_edge_count(self._stated_edges, line)
        self._count_copies(count * (len(defaults) + len(attributes)))
        for source, target in product(sources, targets):
            edge = Link(source, target, defaults | attributes)
            # Edges with the same ends are one edge in a strict graph, or if they share a key.
            if self._is_strict or "key" in attributes:
                ends = (source, target) if self.is_directed else frozenset((source, target))
                identity = ends if self._is_strict else (ends, attributes["key"])
                earlier = self._edges_by_identity.setdefault(identity, edge)
                if earlier is not edge:
                    earlier.attributes.update(attributes)
                    continue
            self.edges.append(edge)

    def _count_copies(self, count: int) -> None:
        self._copies += count
        check_copies(self._copies, self._next.line)

    def _take(self) -> Token:
        token = self._next
        self._next = next(self._tokens, token)
        return token

    def _skip(self, kind: str) -> bool:
        """Pass the next token if it is of this kind, and tell whether it was."""
        is_next = self._next.kind == kind
        if is_next:
            self._take()
        return is_next

    def _expect(self, kind: str) -> Token:
        if self._next.kind != kind:
            raise self._unexpected(kind if kind == NAME else repr(kind))
        return self._take()

    def _unexpected(self, wanted: str) -> LineError:
        found = END if self._next.kind == END else quoted(self._next.text)
        return LineError(self._next.line, f"expected {wanted}, not {found}")
