"""The nice form of a rooted tree decomposition, and the colouring of its vertices.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 1.3 and 2.5. Leaves and
the root are empty, and an edge is introduced just before the first of its ends is forgotten.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.tree import NO_PARENT, Rooted, TreeDecomposition
from solver.instance import Graph


class Kind(IntEnum):
    LEAF = 0
    INTRODUCE = 1
    EDGE = 2
    FORGET = 3
    JOIN = 4


_LEAF, _INTRODUCE, _EDGE, _FORGET, _JOIN = map(int, Kind)


@dataclass(frozen=True, eq=False)
class NiceDecomposition:
    """Nodes in post-order, the order in which the DP visits them. The last one is the root."""

    decomposition: TreeDecomposition
    root: int
    colour: NDArray[np.int32]  # per vertex; no two vertices of one bag share a colour
    top_node: NDArray[np.int32]  # per bag, the last node that holds all of it
    kind: NDArray[np.int8]
    subject: NDArray[np.int32]  # the vertex introduced or forgotten, or the edge
    home: NDArray[np.int32]  # the bag that the node's vertices are taken from
    colours: NDArray[Any]  # the colours of the node's vertices, as a bit mask
    first: NDArray[np.int32]  # the subtree of a node is first[node] to node
    size: NDArray[np.int32]
    terminals: NDArray[np.int32]  # how many of the node's vertices are terminals

    def __len__(self) -> int:
        return len(self.kind)

    def children(self, node: int) -> tuple[int, ...]:
        if self.kind[node] == Kind.LEAF:
            return ()
        if self.kind[node] == Kind.JOIN:
            return int(self.first[node - 1]) - 1, node - 1
        return (node - 1,)

    def parents(self) -> NDArray[np.int32]:
        parent = np.arange(1, len(self) + 1, dtype=np.int32)
        joins = np.flatnonzero(self.kind == Kind.JOIN)
        parent[self.first[joins - 1] - 1] = joins
        parent[-1] = NO_PARENT
        return parent

    def vertices(self, node: int) -> list[int]:
        colours, bag = int(self.colours[node]), self.decomposition.bags[self.home[node]]
        return [vertex for vertex in bag if colours >> int(self.colour[vertex]) & 1]

    def holding(self, vertex: int) -> NDArray[np.bool_]:
        """For each node, whether it holds the vertex."""
        bags = np.array([vertex in bag for bag in self.decomposition.bags])
        return bags[self.home] & (self.colours >> int(self.colour[vertex]) & 1).astype(np.bool_)

    def below(self, node: int, kind: Kind) -> NDArray[np.int32]:
        """The vertices or edges that nodes of this kind have handled, up to and with `node`."""
        subtree = slice(self.first[node], node + 1)
        return self.subject[subtree][self.kind[subtree] == kind]


def nice_form(graph: Graph, decomposition: TreeDecomposition, root: int) -> NiceDecomposition:
    """Linear in the total size of the bags, and without recursion: these trees get deep."""
    bags = decomposition.bags
    rooted = decomposition.rooted(root)
    builder = _Builder(graph, _colour_vertices(graph, decomposition, rooted))
    top_node = [0] * len(bags)
    has_table = [False] * len(bags)
    for bag in _post_order(rooted):
        if not has_table[bag]:
            builder.leaf(bag)
            builder.introduce(bags[bag], bag)
        top_node[bag] = len(builder.nodes) - 1
        parent = rooted.parent[bag]
        above = set() if parent == NO_PARENT else set(bags[parent])
        builder.forget([vertex for vertex in bags[bag] if vertex not in above], bag)
        if parent != NO_PARENT:
            builder.introduce(sorted(above.difference(bags[bag])), parent)
            if has_table[parent]:
                builder.join(parent)
            has_table[parent] = True
    return builder.finish(decomposition, root, top_node)


def _colour_vertices(graph: Graph, decomposition: TreeDecomposition, rooted: Rooted) -> list[int]:
    """From the root down, each new vertex takes the lowest colour that its bag has free."""
    colour = [-1] * graph.vertex_count
    for bag in rooted.order:
        taken = 0
        for vertex in decomposition.bags[bag]:
            if colour[vertex] >= 0:
                taken |= 1 << colour[vertex]
        for vertex in decomposition.bags[bag]:
            if colour[vertex] < 0:
                lowest_free = ~taken & (taken + 1)
                colour[vertex] = lowest_free.bit_length() - 1
                taken |= lowest_free
    return colour


def _post_order(rooted: Rooted) -> list[int]:
    """Larger subtrees go first, so that only logarithmically many tables wait for their join."""
    weight = [1] * len(rooted.parent)
    children: list[list[int]] = [[] for _ in rooted.parent]
    for bag in reversed(rooted.order[1:]):
        weight[rooted.parent[bag]] += weight[bag]
        children[rooted.parent[bag]].append(bag)
    order, waiting = [], [rooted.order[0]]
    while waiting:
        order.append(bag := waiting.pop())
        waiting += sorted(children[bag], key=weight.__getitem__, reverse=True)
    return order[::-1]


class _Builder:
    """Appends nodes in post-order, each on top of the one before."""

    def __init__(self, graph: Graph, colour: list[int]) -> None:
        self.nodes: list[tuple[int, int, int, int, int]] = []  # kind, subject, home, first, colours
        self._graph = graph
        self._colour = colour
        self._colours = 0
        self._firsts: list[int] = []
        self._forgotten = [False] * graph.vertex_count
        self._incident: list[list[tuple[int, int]]] = [[] for _ in graph.names]
        for edge, (u, v) in enumerate(graph.ends.tolist()):
            self._incident[u].append((v, edge))
            self._incident[v].append((u, edge))

    def leaf(self, home: int) -> None:
        self._colours = 0
        self._firsts.append(len(self.nodes))
        self._add(_LEAF, -1, home)

    def introduce(self, vertices: Iterable[int], home: int) -> None:
        for vertex in vertices:
            self._colours |= 1 << self._colour[vertex]
            self._add(_INTRODUCE, vertex, home)

    def forget(self, vertices: Iterable[int], home: int) -> None:
        for vertex in vertices:
            self._forgotten[vertex] = True  # first, so that a loop is never introduced
            for other, edge in self._incident[vertex]:
                if not self._forgotten[other]:
                    self._add(_EDGE, edge, home)
            self._colours ^= 1 << self._colour[vertex]
            self._add(_FORGET, vertex, home)

    def join(self, home: int) -> None:
        self._firsts.pop()
        self._add(_JOIN, -1, home)

    def _add(self, kind: int, subject: int, home: int) -> None:
        self.nodes.append((kind, subject, home, self._firsts[-1], self._colours))

    def finish(
        self, decomposition: TreeDecomposition, root: int, top_node: list[int]
    ) -> NiceDecomposition:
        kinds, subjects, homes, firsts, masks = zip(*self.nodes, strict=True)
        kind, subject = np.array(kinds, dtype=np.int8), np.array(subjects, dtype=np.int32)
        change = (kind == _INTRODUCE).astype(np.int32) - (kind == _FORGET)
        terminal_change = change.copy()
        terminal_change[change != 0] *= self._graph.is_terminal[subject[change != 0]]
        return NiceDecomposition(
            decomposition=decomposition,
            root=root,
            colour=np.array(self._colour, dtype=np.int32),
            top_node=np.array(top_node, dtype=np.int32),
            kind=kind,
            subject=subject,
            home=np.array(homes, dtype=np.int32),
            colours=np.array(masks, dtype=np.int64 if decomposition.largest_bag < 63 else object),
            first=np.array(firsts, dtype=np.int32),
            size=_along_chains(kind, change),
            terminals=_along_chains(kind, terminal_change),
        )


def _along_chains(kind: NDArray[np.int8], change: NDArray[np.int32]) -> NDArray[np.int32]:
    """The running total of `change` since the latest leaf, which is a node's rightmost one."""
    total = np.cumsum(change, dtype=np.int32)
    latest_leaf = np.maximum.accumulate(np.where(kind == _LEAF, np.arange(len(kind)), 0))
    return total - total[latest_leaf]
