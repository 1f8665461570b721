"""From a networkx graph with a file's raw attributes to an instance.

The readers of GraphML, GML, JSON and the like only parse. What the weight is, whether arcs are
edges and what the vertices are called is decided here, in the same way for them all.
"""

import math
import re
from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import networkx as nx
import numpy as np

from solver.errors import InputError
from solver.graph.formats import gml, graphml, node_link
from solver.graph.formats.arcs import directed, lone_arcs, pair_arcs, warn_of_unequal_pairs
from solver.graph.formats.choices import Choices, OnPreview
from solver.graph.formats.edge_attributes import EdgeAttributes
from solver.graph.formats.edges import check_size
from solver.graph.formats.nesting import flattened
from solver.graph.formats.numerals import plain_numbers
from solver.graph.formats.text import encodable, quoted
from solver.graph.formats.vertex_names import readable_names
from solver.graph.formats.weight_choice import ADVICE
from solver.graph.formats.weight_column import WeightColumn
from solver.graph.instance import Graph, InstanceData

_MOST_CHARACTERS = 2**28
_TRUE = {"true", "yes", "1", "1.0"}
_FALSE = {"false", "no", "0", "0.0", "", "none"}
_FARTHEST_POSITION = 1e100
_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"), ("lng", "lat"), ("long", "lat"))

Edge = tuple[Hashable, Hashable, Hashable, dict[Any, Any]]  # two ends, a key and the attributes


def check_length(text: str, kind: str) -> None:
    if len(text) > _MOST_CHARACTERS:
        megabytes = _MOST_CHARACTERS // 2**20
        raise InputError(f"the file is beyond the limit of {megabytes} MB for {kind}")


def read_attributed(kind: str, text: str, choices: Choices, on_preview: OnPreview) -> InstanceData:
    """Read GraphML, GML or JSON."""
    check_length(text, kind)
    parsers = {"GraphML": graphml.parse, "GML": gml.parse, "JSON": node_link.parse}
    try:
        graph = parsers[kind](text)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # networkx lets nearly any kind escape
        reason = f"{error} is missing or unknown" if isinstance(error, KeyError) else str(error)
        raise InputError(f"this is not a graph in {kind}: {reason[:200]}") from None
    instance = instance_of(graph, choices, on_preview)
    return gml.with_ids_as_aliases(instance, graph) if kind == "GML" else instance


def instance_of(graph: nx.MultiGraph, choices: Choices, on_preview: OnPreview) -> InstanceData:
    """Return the instance that a networkx multigraph with a file's raw attributes stands for."""
    check_size(len(graph), graph.number_of_edges())
    ids = _ids(list(graph))
    index = {node: vertex for vertex, node in enumerate(graph)}
    edges = list(graph.edges(keys=True, data=True))
    ends = np.array([(index[u], index[v]) for u, v, *_ in edges], np.int32).reshape(-1, 2)
    defaults = graph.graph.get("edge_default")
    attributes = EdgeAttributes((_with_defaults(defaults, own) for *_, own in edges), choices)

    has_one_way_arcs = False
    try:
        column = _weight_column(attributes.weight_words(), edges)
        pairing = pair_arcs(ends, column, np.full(len(edges), graph.is_directed()))
        has_one_way_arcs = len(pairing.one_way) > 0
    except InputError:
        # The weights are unknown, but the user may as well settle the directions at the same time.
        no_weights = np.zeros(len(edges), np.int64)
        has_one_way_arcs = graph.is_directed() and len(lone_arcs(ends, no_weights)) > 0
        raise
    finally:
        if on_preview is not None:
            on_preview(attributes.summary(has_one_way_arcs))
    if has_one_way_arcs and not choices.undirected:
        source, target, *_ = edges[pairing.one_way[0]]
        raise InputError(directed(source, target))

    defaults = graph.graph.get("node_default")
    vertices = [_lowered(_with_defaults(defaults, own)) for _, own in graph.nodes(data=True)]
    is_terminal = np.array(list(map(_is_terminal, ids, vertices)), np.bool_)
    points = list(map(_position, vertices))
    keys = _keys(edges, pairing.stays.tolist())
    attributes.warn()
    warn_of_unequal_pairs(pairing, choices)
    return InstanceData(
        Graph(ids, ends[pairing.stays], pairing.weights, is_terminal, keys),
        coordinates=np.array(points) if points and None not in points else None,
        lacks_terminals=not any("terminal" in own for own in vertices),
        aliases=readable_names(ids, vertices),
    )


def _with_defaults(defaults: object, attributes: Mapping[Any, Any]) -> Mapping[Any, Any]:
    return {**defaults, **attributes} if defaults and isinstance(defaults, dict) else attributes


def _lowered(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    return {str(key).lower(): value for key, value in flattened(attributes).items()}


def _weight_column(words: list[str], edges: Sequence[Edge]) -> WeightColumn:
    def refusal(edge: int, problem: str) -> InputError:
        u, v, *_ = edges[edge]
        return InputError(f"edge {u!r}-{v!r}: {problem}")

    column = WeightColumn()
    for edge, word in enumerate(plain_numbers(words, refusal)):
        try:
            column.add(word)
        except ValueError as error:
            raise refusal(edge, f"the weight {error}; correct it, or {ADVICE}") from None
    return column


def _keys(edges: Sequence[Edge], stays: Sequence[bool]) -> tuple[Hashable, ...] | None:
    """Return the keys that tell parallel edges apart, or None if there are no such edges."""
    keys: list[Hashable] = []
    used: defaultdict[frozenset[Hashable], set[Hashable]] = defaultdict(set)
    for (u, v, given, _), is_kept in zip(edges, stays, strict=True):
        if not is_kept:
            continue
        taken = used[frozenset((u, v))]
        key = _plain(given)
        spare = len(taken)
        while key in taken:  # arcs of opposite directions may have had the same key
            key = spare
            spare += 1
        taken.add(key)
        keys.append(key)
    had_parallels = len({(u, v) for u, v, *_ in edges}) < len(edges)
    has_parallels = len(used) < len(keys)
    return tuple(keys) if had_parallels or has_parallels else None


def _plain(label: object) -> int | str:
    """Keep a whole number, and make a text of anything else."""
    return label if type(label) is int else encodable(str(label))


def _ids(nodes: list[Any]) -> tuple[int | str, ...]:
    ids = tuple(map(_plain, nodes))
    if len(set(map(str, ids))) < len(ids):
        raise InputError("two nodes have names that are written alike")
    return ids


def _is_terminal(name: object, attributes: dict[str, Any]) -> bool:
    value = str(attributes.get("terminal", "")).strip().lower()
    if value not in _TRUE and value not in _FALSE:
        raise InputError(f"node {name!r}: terminal must be true or false, not {quoted(value)}")
    return value in _TRUE


def _position(attributes: dict[str, Any]) -> tuple[float, float] | None:
    """Positions are only for drawing, so one that cannot be read is none."""
    places = [attributes[key] for key in ("pos", "position", "graphics") if key in attributes]
    places += [(attributes.get(x), attributes.get(y)) for x, y in _AXES if x in attributes]
    return next(filter(None, map(_point, places)), None)


def _point(given: Any) -> tuple[float, float] | None:
    """Read a position from a pair, from a dictionary with x and y, or from a text like "3,4"."""
    if isinstance(given, dict):
        given = given.get("x"), given.get("y")
    elif isinstance(given, str):
        given = re.findall(r"[-+.\deE]+", given)
    try:
        x, y = map(float, given[:2])
    except (TypeError, ValueError, OverflowError):
        return None
    return (x, y) if math.hypot(x, y) < _FARTHEST_POSITION else None
