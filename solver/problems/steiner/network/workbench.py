"""A workbench owns the arrays of a `Network`, and packs them anew as the graph shrinks.

Kernels cannot allocate memory. So each packing leaves spare records for the edges and steps that
the tests may add before the next. `records` says what a network and its arcs are.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph
from solver.problems.steiner.network.history import EDGE, FATE, NEVER, STEP, Records
from solver.problems.steiner.network.records import (
    ARC,
    MOST_SHARED_ANCESTORS,
    STATE,
    VERTEX,
    Network,
)
from solver.runtime.heap import Integers
from solver.runtime.supervisor import Supervisor

# The reductions need about this much memory in all.
_BYTES_PER_EDGE = 600
_BYTES_PER_VERTEX = 200

_EXTRA_EDGES = 64  # beyond one spare edge for each edge and vertex
_HEAP_ENTRIES_PER_ARC = 3  # a search may cross an arc once from each of three terminals
_EXTRA_HEAP_ENTRIES = 4096


class _EdgeList(NamedTuple):
    """These are the edges that a packed network is to have, with an entry for each in each."""

    ends: Integers
    weights: Integers
    in_history: Integers
    is_kept: NDArray[np.bool_]


class Workbench:
    """A workbench turns a graph into the network `net`, which each packing replaces.

    The network's weights are positive. Dividing a tree's weight by `factor` gives its weight in
    the graph; see `Weights.positive`.
    """

    def __init__(self, graph: Graph, supervisor: Supervisor) -> None:
        self.supervisor = supervisor
        weights, self.factor = graph.weights.positive()
        supervisor.reserve(
            _BYTES_PER_EDGE * graph.edge_count + _BYTES_PER_VERTEX * graph.vertex_count
        )
        ends = np.sort(graph.ends.astype(np.int64))
        useful = _useful_edges(ends, weights)

        state = np.zeros(1, STATE)
        state["edges"] = graph.edge_count
        state["terminals"] = graph.is_terminal.sum()
        state["total"] = weights[useful].sum()
        self.state = state[0]

        not_laid_out = np.zeros(0, np.int64)
        self.net = Network(
            vertices=not_laid_out,
            arcs=not_laid_out,
            edges=_original_edges(graph, useful),
            shared_ancestors=np.full((graph.edge_count, MOST_SHARED_ANCESTORS), -1, np.int32),
            fates=_open_fates(graph.vertex_count),
            steps=np.zeros(0, STEP),
            state=state,
            heap=not_laid_out,
            stop_flag=supervisor.flag,
        )
        self._packed_at = 0  # the number of steps at the last packing
        edges = _EdgeList(ends[useful], weights[useful], useful, np.zeros(len(useful), np.bool_))
        self._lay_out(np.arange(graph.vertex_count), graph.is_terminal, edges)

    @property
    def arcs(self) -> Records:
        """These are the arcs without the spare records. Some may be removed ones."""
        return self.net.arcs[: self.state["arcs"]]

    @property
    def edge_count(self) -> int:
        return int(self.net.vertices["degree"].sum()) // 2

    @property
    def terminals(self) -> Integers:
        return np.flatnonzero(self.net.vertices["is_terminal"])

    @property
    def fixed_weight(self) -> int:
        """This is the weight of the edges that have been contracted."""
        return int(self.state["fixed"])

    @property
    def step_count(self) -> int:
        return int(self.state["steps"])

    @property
    def work(self) -> int:
        """This is the effort that kernels have spent on the network, in about arcs looked at."""
        return int(self.state["work"])

    def ends_of(self, arcs: Integers) -> NDArray[Any]:
        """Return a row for each of these arcs, with its tail and its head."""
        heads = self.net.arcs["head"]
        twins = self.net.arcs["twin"][arcs]
        return np.column_stack([heads[twins], heads[arcs]])

    def pack(self) -> None:
        """Number what is left from 0, with the arcs of each vertex side by side."""
        self.supervisor.check()
        if self._packed_at == self.step_count:
            return
        vertices = self.net.vertices
        stays = ~vertices["is_gone"]
        new_numbers = np.cumsum(stays) - 1

        arcs = self.arcs
        is_there = arcs["head"] >= 0
        is_before_twin = np.arange(len(arcs)) < arcs["twin"]
        one_of_each_edge = np.flatnonzero(is_there & is_before_twin)
        edges = _EdgeList(
            ends=new_numbers[self.ends_of(one_of_each_edge)],
            weights=arcs["weight"][one_of_each_edge],
            in_history=arcs["edge"][one_of_each_edge],
            is_kept=arcs["is_kept"][one_of_each_edge],
        )
        self._lay_out(vertices["original"][stays], vertices["is_terminal"][stays], edges)

    def _lay_out(
        self, original_numbers: Integers, is_terminal: NDArray[np.bool_], edges: _EdgeList
    ) -> None:
        """Replace the network by a packed one with these vertices and edges, and its history."""
        spare_edges = len(edges.ends) + len(original_numbers) + _EXTRA_EDGES
        most_edges = self.state["edges"] + spare_edges
        most_steps = self.step_count + 2 * spare_edges + 1  # each step removes something
        arcs = _packed_arcs(edges, spare_edges)
        heap_entries = _HEAP_ENTRIES_PER_ARC * len(arcs) + _EXTRA_HEAP_ENTRIES
        self.net = self.net._replace(
            vertices=_packed_vertices(original_numbers, is_terminal, edges.ends),
            arcs=arcs,
            edges=_with_room(self.net.edges, most_edges, blank=0),
            shared_ancestors=_with_room(self.net.shared_ancestors, most_edges, blank=-1),
            steps=_with_room(self.net.steps, most_steps, blank=0),
            heap=np.empty((heap_entries, 2), np.int64),
        )
        self.state["arcs"] = 2 * len(edges.ends)
        self.state["stamp"] = 0
        self._packed_at = self.step_count


def _useful_edges(ends: Integers, weights: Integers) -> Integers:
    """List the edges that are neither loops nor dearer copies of a parallel edge.

    No tree has a loop, and any tree can take the cheapest of some parallel edges. Each row of
    `ends` must have the lower vertex first.
    """
    pair_keys = (ends[:, 0] << 32) | ends[:, 1]
    order = np.lexsort((weights, pair_keys))  # by their ends, and the cheapest first
    is_cheapest = np.diff(pair_keys[order], prepend=-1) != 0
    is_loop = ends[:, 0] == ends[:, 1]
    return np.sort(order[is_cheapest & ~is_loop[order]])


def _original_edges(graph: Graph, useful: Integers) -> Records:
    """Return the history's records of a graph's edges. Those of no use have died at step 0."""
    edges = np.zeros(graph.edge_count, EDGE)
    edges["left"] = -1
    edges["units"] = graph.weights.units
    edges["u"] = graph.ends[:, 0]
    edges["v"] = graph.ends[:, 1]
    edges["died"][useful] = NEVER
    return edges


def _open_fates(vertex_count: int) -> Records:
    """Return the history's records of vertices to which nothing has happened yet."""
    fates = np.zeros(vertex_count, FATE)
    fates["died"] = NEVER
    fates["into"] = -1
    fates["heir"] = -1
    return fates


def _packed_vertices(
    original_numbers: Integers, is_terminal: NDArray[np.bool_], ends: Integers
) -> Records:
    """Return the records of vertices whose arcs are sorted by their tails."""
    degrees = np.bincount(ends.ravel(), minlength=len(original_numbers))
    arcs_before = np.cumsum(degrees) - degrees
    vertices = np.zeros(len(original_numbers), VERTEX)
    vertices["original"] = original_numbers
    vertices["is_terminal"] = is_terminal
    vertices["tree_node"] = -1
    vertices["degree"] = degrees
    vertices["first_arc"] = np.where(degrees > 0, arcs_before, -1)
    return vertices


def _packed_arcs(edges: _EdgeList, spare_edges: int) -> Records:
    """Return two arcs for each edge, sorted by their tails, and then some spare records."""
    # In this flat list, edge e has its ends at the positions 2e and 2e + 1.
    ends = edges.ends.ravel()
    numbers = np.arange(len(ends))
    tail_positions = np.argsort(ends, kind="stable")  # for each arc
    head_positions = tail_positions ^ 1
    edge_of_arc = tail_positions // 2
    arc_leaving = np.empty(len(ends), np.int64)  # for each position
    arc_leaving[tail_positions] = numbers

    tails = ends[tail_positions]
    has_next = np.diff(tails, append=-1) == 0
    has_previous = np.diff(tails, prepend=-1) == 0

    arcs = np.zeros(len(ends) + 2 * spare_edges, ARC)
    filled = arcs[: len(ends)]
    filled["head"] = ends[head_positions]
    filled["twin"] = arc_leaving[head_positions]
    filled["next"] = np.where(has_next, numbers + 1, -1)
    filled["previous"] = np.where(has_previous, numbers - 1, -1)
    filled["weight"] = edges.weights[edge_of_arc]
    filled["edge"] = edges.in_history[edge_of_arc]
    filled["is_kept"] = edges.is_kept[edge_of_arc]
    return arcs


def _with_room(array: NDArray[Any], rows: int, blank: int) -> NDArray[Any]:
    """Return the array if it has this many rows, or else a copy with a quarter more than that."""
    if len(array) >= rows:
        return array
    larger = np.full((rows * 5 // 4, *array.shape[1:]), blank, array.dtype)
    larger[: len(array)] = array
    return larger
