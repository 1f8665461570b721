"""Changes to a graph, each from one document to the next."""

import itertools
import string
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.documents.document import Document
from solver.errors import InputError
from solver.graph.components import Components
from solver.graph.instance import Graph, InstanceData
from solver.graph.weights import Number, Weights, parse_weight, weights_from

UNTITLED = "untitled"
_NEW_WEIGHT = 1  # of a new vertex or edge


class VertexSwitch(NamedTuple):
    """A switch is something that a vertex is or is not, and that one key changes."""

    name: str
    key: str
    is_on: Callable[[Document, int], bool]
    toggle: Callable[[Document, int], Document]


def empty_instance() -> InstanceData:
    """Return the graph that a drawing starts from."""
    graph = Graph((), np.zeros((0, 2), np.int32), weights_from([]), np.zeros(0, np.bool_))
    return InstanceData(graph, UNTITLED)


def with_graph(
    document: Document, positions: Any = None, ids: Any = None, **fields: Any
) -> Document:
    """Return the document with these fields of its graph replaced.

    After a change of the edges, the file's decomposition is kept only among the user's own.
    """
    instance = document.instance
    if "ends" in fields:
        fields["keys"] = None
        instance = replace(instance, decomposition=None)
    if ids is not None:
        instance = replace(instance, aliases=ids)
    instance = replace(instance, graph=replace(document.graph, **fields), coordinates=None)
    positions = document.positions if positions is None else positions
    return Document(document.source, instance, positions)


# Vertices


def add_vertex(document: Document, position: Any) -> Document:
    """Add a vertex with no edges, which weighs 1."""
    graph = document.graph
    ids = document.instance.aliases
    name = _free_name(document)
    vertex_weights = graph.vertex_weights
    if vertex_weights is not None:
        vertex_weights = weights_from([*_numbers(vertex_weights), _NEW_WEIGHT])
    return with_graph(
        document,
        positions=np.vstack([document.positions, position]),
        ids=None if ids is None else (*ids, name),
        names=(*graph.names, name),
        is_terminal=np.append(graph.is_terminal, False),
        vertex_weights=vertex_weights,
        ends=graph.ends,  # the same edges, but the file's bags lack the new vertex
    )


def _free_name(document: Document) -> str | int:
    """Return the first free letter, or the next number where vertices are numbered."""
    graph = document.graph
    taken = {str(name) for name in (*graph.names, *(document.instance.aliases or ()))}
    numbers = itertools.count(graph.vertex_count + 1)
    if any(isinstance(name, int) for name in graph.names):
        return next(number for number in numbers if str(number) not in taken)
    words = itertools.chain(string.ascii_lowercase, map(str, numbers))
    return next(word for word in words if word not in taken)


def move_vertex(document: Document, vertex: int, position: Any) -> Document:
    """The instance stays the same object, so nothing is solved again."""
    positions = document.positions.copy()
    positions[vertex] = position
    return replace(document, positions=positions)


def rename_vertex(document: Document, vertex: int, text: str) -> Document:
    """Refuse a name that already stands for another vertex, as its name or as its id."""
    name = " ".join(text.split())
    if not name:
        raise InputError("a vertex needs a name")
    other = document.vertex_named(name)
    if other is not None and other != vertex:
        if document.name_of(other) != name:
            raise InputError(f"{name} is already the id of {document.name_of(other)}")
        raise InputError(f"another vertex is called {name} already")
    names = list(document.graph.names)
    names[vertex] = name
    return with_graph(document, names=tuple(names))


def set_vertex_weight(document: Document, vertex: int, text: str) -> Document:
    """Give a vertex the weight that the user typed."""
    graph = document.graph
    numbers = [graph.weight_of_vertex(other) for other in range(graph.vertex_count)]
    numbers[vertex] = _typed_weight(text)
    return with_graph(document, vertex_weights=weights_from(numbers))


def delete_vertex(document: Document, vertex: int) -> Document:
    """Delete a vertex with its edges. The later vertices move down by one number."""
    graph = document.graph
    ids = document.instance.aliases
    edge_stays = (graph.ends != vertex).all(axis=1)
    renumbered_ends = graph.ends - (graph.ends > vertex)
    vertex_stays = np.arange(graph.vertex_count) != vertex
    vertex_weights = graph.vertex_weights
    return with_graph(
        document,
        positions=np.delete(document.positions, vertex, axis=0),
        ids=None if ids is None else (*ids[:vertex], *ids[vertex + 1 :]),
        names=(*graph.names[:vertex], *graph.names[vertex + 1 :]),
        is_terminal=graph.is_terminal[vertex_stays],
        vertex_weights=None if vertex_weights is None else vertex_weights.of(vertex_stays),
        ends=renumbered_ends[edge_stays],
        weights=graph.weights.of(edge_stays),
    )


def largest_component(graph: Graph) -> list[int]:
    """Return the vertices of the connected component that has the most of them."""
    components = Components(graph.vertex_count, graph.ends.tolist())
    leaders = np.array([components.find(v) for v in range(graph.vertex_count)], np.int64)
    commonest = np.bincount(leaders, minlength=1).argmax()
    return np.flatnonzero(leaders == commonest).tolist()


# Edges


def add_edge(document: Document, u: int, v: int) -> Document:
    """Add an edge that weighs 1. It gets the last number."""
    graph = document.graph
    ends = np.vstack([graph.ends, [u, v]]).astype(np.int32)
    weights = weights_from([*_numbers(graph.weights), _NEW_WEIGHT])
    return with_graph(document, ends=ends, weights=weights)


def delete_edge(document: Document, edge: int) -> Document:
    graph = document.graph
    stays = np.arange(graph.edge_count) != edge
    return with_graph(document, ends=graph.ends[stays], weights=graph.weights.of(stays))


def set_weight(document: Document, edge: int, text: str) -> Document:
    """Give an edge the weight that the user typed."""
    numbers = _numbers(document.graph.weights)
    numbers[edge] = _typed_weight(text)
    return with_graph(document, weights=weights_from(numbers))


def _numbers(weights: Weights) -> list[Number]:
    return [weights.number(units) for units in weights.units.tolist()]


def _typed_weight(text: str) -> Number:
    """Read a weight, which may have a decimal comma."""
    try:
        return parse_weight(text.strip().replace(",", "."))
    except ValueError as error:
        raise InputError(f"the weight {error}") from None
