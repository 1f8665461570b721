"""Changes to a graph, each from one document to the next."""

import itertools
import string
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.documents.document import Document
from solver.errors import InputError
from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import Number, Weights, parse_weight, weights_from

UNTITLED = "untitled"


def empty_instance() -> InstanceData:
    return InstanceData(
        Graph((), np.zeros((0, 2), np.int32), weights_from([]), np.zeros(0, np.bool_)), UNTITLED
    )


def _with(document: Document, positions: Any = None, ids: Any = None, **fields: Any) -> Document:
    """Return the document with these fields of its graph replaced.

    After a change of the edges, the file's decomposition is kept only among the user's own.
    """
    changes_edges = "ends" in fields
    graph = replace(document.graph, keys=None if changes_edges else document.graph.keys, **fields)
    instance = replace(
        document.instance,
        graph=graph,
        coordinates=None,
        decomposition=None if changes_edges else document.instance.decomposition,
        lacks_terminals=False,
        aliases=document.instance.aliases if ids is None else ids,
    )
    positions = document.positions if positions is None else positions
    return Document(document.source, instance, positions)


def add_vertex(document: Document, position: Any) -> Document:
    """It takes the first free letter, or the next number where vertices are numbered."""
    graph, ids = document.graph, document.instance.aliases
    taken = set(map(str, [*graph.names, *(ids or ())]))
    letters = () if any(isinstance(name, int) for name in graph.names) else string.ascii_lowercase
    candidates = itertools.chain(letters, itertools.count(graph.vertex_count + 1))
    free = next(candidate for candidate in candidates if str(candidate) not in taken)
    name = str(free) if letters else free
    return _with(
        document,
        np.vstack([document.positions, position]),
        None if ids is None else (*ids, name),
        names=(*graph.names, name),
        is_terminal=np.append(graph.is_terminal, False),
        ends=graph.ends,
    )


def move_vertex(document: Document, vertex: int, position: Any) -> Document:
    positions = document.positions.copy()
    positions[vertex] = position
    return replace(document, positions=positions)


def rename_vertex(document: Document, vertex: int, text: str) -> Document:
    name, names = " ".join(text.split()), list(document.graph.names)
    if not name:
        raise InputError("a vertex needs a name")
    other = document.vertex_named(name)
    if other is not None and other != vertex:
        if document.name_of(other) != name:
            raise InputError(f"{name} is already the id of {document.name_of(other)}")
        raise InputError(f"another vertex is called {name} already")
    names[vertex] = name
    return _with(document, names=tuple(names))


def toggle_terminal(document: Document, vertex: int) -> Document:
    return set_terminals(
        document, document.graph.is_terminal ^ (np.arange(document.graph.vertex_count) == vertex)
    )


def set_terminals(document: Document, is_terminal: Any) -> Document:
    return _with(document, is_terminal=is_terminal)


def largest_component(graph: Graph) -> list[int]:
    components = Components(graph.vertex_count, graph.ends.tolist())
    leaders = np.array([components.find(v) for v in range(graph.vertex_count)], np.int64)
    return np.flatnonzero(leaders == np.bincount(leaders, minlength=1).argmax()).tolist()


def delete_vertex(document: Document, vertex: int) -> Document:
    graph, ids = document.graph, document.instance.aliases
    stays = (graph.ends != vertex).all(axis=1)
    return _with(
        document,
        np.delete(document.positions, vertex, axis=0),
        None if ids is None else (*ids[:vertex], *ids[vertex + 1 :]),
        names=(*graph.names[:vertex], *graph.names[vertex + 1 :]),
        is_terminal=np.delete(graph.is_terminal, vertex),
        ends=(graph.ends - (graph.ends > vertex))[stays],
        weights=graph.weights.of(stays),
    )


def _numbers(weights: Weights) -> list[Number]:
    return list(map(weights.number, weights.units.tolist()))


def add_edge(document: Document, u: int, v: int) -> Document:
    graph = document.graph
    ends = np.vstack([graph.ends, [u, v]]).astype(np.int32)
    return _with(document, ends=ends, weights=weights_from([*_numbers(graph.weights), 1]))


def delete_edge(document: Document, edge: int) -> Document:
    graph = document.graph
    weights = replace(graph.weights, units=np.delete(graph.weights.units, edge))
    return _with(document, ends=np.delete(graph.ends, edge, axis=0), weights=weights)


def set_weight(document: Document, edge: int, text: str) -> Document:
    numbers = _numbers(document.graph.weights)
    try:
        weight = parse_weight(text.strip().replace(",", "."))
    except ValueError as error:
        raise InputError(f"the weight {error}") from None
    numbers[edge] = weight
    return _with(document, weights=weights_from(numbers))
