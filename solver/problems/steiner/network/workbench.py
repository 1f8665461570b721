"""Owns the arrays of a `Network`, and packs them anew as the graph shrinks."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph
from solver.problems.steiner.network.editing import ARC, STATE, TAGS, VERTEX, Network
from solver.problems.steiner.network.history import EDGE, FATE, NEVER, STEP, Records
from solver.runtime.heap import Integers
from solver.runtime.supervisor import Supervisor


class Workbench:
    def __init__(self, graph: Graph, supervisor: Supervisor) -> None:
        self.supervisor = supervisor
        weights, self.factor = graph.weights.positive()
        supervisor.reserve(600 * graph.edge_count + 200 * graph.vertex_count)
        ends, edges = np.sort(graph.ends.astype(np.int64)), np.zeros(graph.edge_count, EDGE)
        edges["left"], edges["units"] = -1, graph.weights.units
        edges["u"], edges["v"] = graph.ends.T
        pairs = ends[:, 0] << 32 | ends[:, 1]
        order = np.lexsort((weights, pairs))
        is_useful = (np.diff(pairs[order], prepend=-1) != 0) & (ends[:, 0] != ends[:, 1])[order]
        useful = np.sort(order[is_useful])  # loops and dearer parallel edges are never there
        edges["died"][useful] = NEVER
        fates, state = np.zeros(graph.vertex_count, FATE), np.zeros(1, STATE)
        fates["died"], fates["into"], fates["heir"] = NEVER, -1, -1
        state["edges"], state["terminals"] = len(edges), graph.is_terminal.sum()
        state["total"] = weights[useful].sum()
        tags, nothing = np.full((len(edges), TAGS), -1, np.int32), np.zeros(0, np.int64)
        self.net = Network(
            nothing, nothing, edges, tags, fates, np.zeros(0, STEP), state, nothing, supervisor.flag
        )
        self.state = state[0]
        names, is_kept = np.arange(graph.vertex_count), np.zeros(len(useful), np.bool_)
        self._lay_out(names, graph.is_terminal, ends[useful], weights[useful], useful, is_kept)

    @property
    def arcs(self) -> Records:
        return self.net.arcs[: self.state["arcs"]]

    @property
    def edge_count(self) -> int:
        return int(self.net.vertices["degree"].sum()) // 2

    @property
    def terminals(self) -> Integers:
        return np.flatnonzero(self.net.vertices["is_terminal"])

    def forward_arcs(self) -> Integers:
        """One arc of each edge."""
        arcs = self.arcs
        return np.flatnonzero((arcs["to"] >= 0) & (arcs["twin"] > np.arange(len(arcs))))

    def ends_of(self, arcs: Integers) -> NDArray[Any]:
        heads = self.net.arcs["to"]
        return np.column_stack([heads[self.net.arcs["twin"][arcs]], heads[arcs]])

    def pack(self) -> None:
        """Number what is left from 0, with the arcs of each vertex side by side."""
        self.supervisor.check()
        if self._packed_at != self.state["steps"]:
            vertices, arcs, forward = self.net.vertices, self.net.arcs, self.forward_arcs()
            stays = ~vertices["is_gone"]
            ends = (np.cumsum(stays) - 1)[self.ends_of(forward)]
            own = (arcs[field][forward] for field in ("weight", "edge", "is_kept"))
            self._lay_out(vertices["name"][stays], vertices["is_terminal"][stays], ends, *own)

    def _lay_out(self, names: Any, is_terminal: Any, ends: Any, *fields: Any) -> None:
        count, spare, net = 2 * len(ends), len(ends) + len(names) + 64, self.net
        order = np.argsort(ends.ravel(), kind="stable")
        place, tails = np.empty(count, np.int64), ends.ravel()[order]
        place[order] = numbers = np.arange(count)
        vertices, arcs = np.zeros(len(names), VERTEX), np.zeros(count + 2 * spare, ARC)
        vertices["name"], vertices["is_terminal"], vertices["place"] = names, is_terminal, -1
        vertices["degree"] = degrees = np.bincount(tails, minlength=len(names))
        vertices["first"] = np.where(degrees > 0, np.cumsum(degrees) - degrees, -1)
        used = arcs[:count]
        used["to"], used["twin"] = ends.ravel()[order ^ 1], place[order ^ 1]
        used["next"] = np.where(np.diff(tails, append=-1) == 0, numbers + 1, -1)
        used["previous"] = np.where(np.diff(tails, prepend=-1) == 0, numbers - 1, -1)
        for field, values in zip(("weight", "edge", "is_kept"), fields, strict=True):
            used[field] = values[order >> 1]
        self.state["arcs"], self.state["stamp"], self._packed_at = (
            count,
            0,
            int(self.state["steps"]),
        )
        self.net = net._replace(
            vertices=vertices,
            arcs=arcs,
            edges=_with_room(net.edges, self.state["edges"] + spare, 0),
            tags=_with_room(net.tags, self.state["edges"] + spare, -1),
            steps=_with_room(net.steps, self.state["steps"] + 2 * spare + 1, 0),
            heap=np.empty((3 * len(arcs) + 4096, 2), np.int64),
        )


def _with_room(array: NDArray[Any], size: int, blank: int) -> NDArray[Any]:
    if len(array) >= size:
        return array
    larger = np.full((size * 5 // 4, *array.shape[1:]), blank, array.dtype)
    larger[: len(array)] = array
    return larger
