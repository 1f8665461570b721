"""GraphML, GML and node-link JSON. networkx parses them, once they are known to be tame."""

import json
import logging
import math
import re
import warnings
from collections.abc import Mapping
from typing import Any
from xml.parsers import expat

import networkx as nx
import numpy as np

from solver.errors import InputError
from solver.formats.choices import Choices, OnPreview
from solver.formats.edges import check_size, directed, lone_arcs
from solver.formats.table_layout import WEIGHT_NAMES, weight_name
from solver.formats.text import MOST_NESTING, LineError, check_nesting, quoted, too_deep
from solver.formats.weight_column import WeightColumn
from solver.instance import Graph, Instance

MOST_CHARACTERS = 2**28
_TRUTHS = {"true": True, "yes": True, "1": True, "1.0": True}
_TRUTHS |= dict.fromkeys(["false", "no", "0", "0.0", "", "none"], False)


def read_attributed(kind: str, text: str, choices: Choices, on_preview: OnPreview) -> Instance:
    if len(text) > MOST_CHARACTERS:
        raise InputError(f"the file is beyond the limit of {MOST_CHARACTERS >> 20} MB for {kind}")
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = {"GraphML": _graphml, "GML": _gml, "JSON": _node_link}[kind](text)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx lets nearly any kind escape
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is not a graph in {kind}: {reason[:200]}") from None
    return instance_of(graph, choices, on_preview)


def _graphml(text: str) -> nx.MultiGraph:
    parser, depth = expat.ParserCreate(), 0

    def descend(levels: int) -> None:
        nonlocal depth
        if (depth := depth + levels) > MOST_NESTING:
            raise too_deep()

    def refuse_entity(*_: object) -> None:
        raise LineError(parser.CurrentLineNumber, "XML entities are not allowed")

    parser.StartElementHandler = lambda *_: descend(1)
    parser.EndElementHandler = lambda _: descend(-1)
    parser.EntityDeclHandler = refuse_entity
    parser.Parse(text := text.lstrip(), True)
    return nx.parse_graphml(text, force_multigraph=True)


def _gml(text: str) -> nx.MultiGraph:
    check_nesting(text)
    text = re.sub(r"(?m)^[ \t]*(multigraph[ \t]+\d|Creator Gephi)", "", text)
    # networkx would take 1e-05 for 1, and a key called e.
    text = re.sub(
        r'"[^"]*"|(?<=\s)(\d+)([eE][-+]?\d)', lambda m: f"{m[1]}.0{m[2]}" if m[1] else m[0], text
    )
    graph = nx.parse_gml(re.sub(r"\bgraph\s*\[", r"\g<0> multigraph 1 ", text, count=1), label=None)
    labels = {node: str(label) for node, label in graph.nodes(data="label") if label is not None}
    return nx.relabel_nodes(graph, labels) if len(set(labels.values())) == len(graph) else graph


def _node_link(text: str) -> nx.MultiGraph:
    check_nesting(text)
    data = json.loads(text)
    if not isinstance(data, dict) or "nodes" not in data:
        raise InputError("this JSON is not a node-link graph: it lacks 'nodes'")
    edges = "edges" if "edges" in data else "links"
    ends = {str(edge["source"]) for edge in data[edges]}
    keys = (
        key
        for key in ("id", "name", "key")
        if ends & {str(node.get(key)) for node in data["nodes"]}
    )
    graph = nx.node_link_graph(
        data | {"multigraph": True, "graph": {}}, edges=edges, name=next(keys, "id")
    )
    if len(graph) > len(data["nodes"]) > 0:
        raise InputError(f"an edge ends in {list(graph)[-1]!r}, which is not among the nodes")
    return graph


def _lowered(defaults: Any, attributes: Mapping[Any, Any]) -> dict[str, Any]:
    both = {**defaults, **attributes} if isinstance(defaults, dict) else attributes
    return {str(key).lower(): value for key, value in both.items()}


def instance_of(graph: nx.MultiGraph, choices: Choices, on_preview: OnPreview) -> Instance:
    """The instance that a networkx multigraph with a file's raw attributes stands for."""
    check_size(len(graph), graph.number_of_edges())
    names = _names(list(graph))
    index = {node: vertex for vertex, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True))
    attributes = [_lowered(graph.graph.get("edge_default"), own) for *_, own in edges]
    name = weight_name(
        key
        for own in attributes
        for key, value in own.items()
        if key in WEIGHT_NAMES or type(value) in (int, float)
    )
    column = WeightColumn()
    for (u, v, *_), own in zip(edges, attributes, strict=True):
        try:
            column.add(str(own.get(name or "", 1)).strip())
        except ValueError as error:
            raise InputError(f"edge {u!r}-{v!r}: the weight {error}") from None
    if name and (missing := sum(name not in own for own in attributes)):
        logging.getLogger("solver").warning("edges without a %s weigh 1: %d of them", name, missing)
    ends = np.array([(index[u], index[v]) for u, v, *_ in edges], np.int32).reshape(-1, 2)
    weights, stays = column.weights(), np.arange(len(ends))
    if graph.is_directed():
        for arc in lone_arcs(ends, weights.units)[:1]:
            raise InputError(directed(*edges[arc][:2]))
        stays = np.flatnonzero(ends[:, 0] < ends[:, 1])
    has_parallels = len({edge[:2] for edge in edges}) < len(edges)
    keys = tuple(_plain(edges[edge][2]) for edge in stays) if has_parallels else None
    nodes = [_lowered(graph.graph.get("node_default"), own) for _, own in graph.nodes(data=True)]
    is_terminal = np.array(list(map(_is_terminal, names, nodes)), np.bool_)
    points = list(map(_position, nodes))
    return Instance(
        Graph(names, ends[stays], weights.of(stays), is_terminal, keys),
        _coordinates=np.array(points) if points and None not in points else None,
        _lacks_terminals=not any("terminal" in own for own in nodes),
    )


def _plain(label: object) -> int | str:
    return label if type(label) is int else str(label).encode(errors="replace").decode()


def _names(nodes: list[Any]) -> tuple[int | str, ...]:
    names = tuple(map(_plain, nodes))
    if len(set(map(str, names))) < len(names):
        raise InputError("two nodes have names that are written alike")
    return names


def _is_terminal(name: object, attributes: dict[str, Any]) -> bool:
    value = str(attributes.get("terminal", "")).strip().lower()
    if value not in _TRUTHS:
        raise InputError(f"node {name!r}: terminal must be true or false, not {quoted(value)}")
    return _TRUTHS[value]


def _position(attributes: dict[str, Any]) -> tuple[float, float] | None:
    """Positions are only for drawing, so one that cannot be read is none."""
    given = attributes.get(
        "pos", attributes.get("position", attributes.get("graphics", attributes))
    )
    if isinstance(given, dict):
        given = given.get("x"), given.get("y")
    elif isinstance(given, str):
        given = re.findall(r"[-+.\deE]+", given)
    try:
        x, y = map(float, given[:2])
    except (TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.hypot(x, y) < 1e100 else None
