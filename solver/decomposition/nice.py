"""A nice tree decomposition: empty leaves and root, and one small change from node to node.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 1.3.
"""

from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.graph.tree_decomposition import NO_PARENT, TreeDecomposition


class Kind(IntEnum):
    """A node's kind says how its bag follows from its children's."""

    LEAF = 0  # it has no child, and its bag is empty
    INTRODUCE = 1  # its bag is its child's, with one vertex more
    EDGE = 2  # its bag is its child's, and it brings in one edge between two of those vertices
    FORGET = 3  # its bag is its child's, with one vertex less
    JOIN = 4  # it has two children, both with its own bag


@dataclass(frozen=True, eq=False)
class NiceDecomposition:
    """The nodes are numbered in the order in which the DP visits them: children first.

    So a node's last child comes directly before it, and the last node is the root. From `kind`
    on, each field is an array with an entry for each node.
    """

    decomposition: TreeDecomposition
    root: int  # a bag of the decomposition
    slot: NDArray[np.int32]  # per vertex; no two vertices of one bag share a slot
    top_node: NDArray[np.int32]  # per bag, the last node that holds all of it
    kind: NDArray[np.int8]
    subject: NDArray[np.int32]  # the vertex introduced or forgotten, or the edge
    home: NDArray[np.int32]  # the bag that the node's vertices are taken from
    slots: NDArray[Any]  # the slots of the node's vertices, as a bit mask
    first: NDArray[np.int32]  # the subtree of a node is first[node] to node
    size: NDArray[np.int32]  # how many vertices the node has

    def __len__(self) -> int:
        return len(self.kind)

    def children(self, node: int) -> tuple[int, ...]:
        """Return the node's children. A join's left one comes before its right one's subtree."""
        kind = int(self.kind[node])  # numpy's own integers are slow to compare with a Kind
        if kind == Kind.LEAF:
            return ()
        if kind == Kind.JOIN:
            right = node - 1
            return int(self.first[right]) - 1, right
        return (node - 1,)

    def parents(self) -> NDArray[np.int32]:
        """Return each node's parent. It is the next node, except for a join's left child."""
        parent = np.arange(1, len(self) + 1, dtype=np.int32)
        joins = np.flatnonzero(self.kind == Kind.JOIN)
        parent[self.first[joins - 1] - 1] = joins
        parent[-1] = NO_PARENT
        return parent

    def vertices(self, node: int) -> list[int]:
        """Return the vertices of the node's bag, in order."""
        slots = int(self.slots[node])
        bag = self.decomposition.bags[self.home[node]]
        return [vertex for vertex in bag if slots >> int(self.slot[vertex]) & 1]

    def holding(self, vertex: int) -> NDArray[np.bool_]:
        """Say, for each node, whether it holds the vertex."""
        is_in_bag = np.array([vertex in bag for bag in self.decomposition.bags])
        has_its_slot = (self.slots >> int(self.slot[vertex]) & 1).astype(np.bool_)
        return is_in_bag[self.home] & has_its_slot

    def count_of(self, is_marked: NDArray[np.bool_]) -> NDArray[np.int32]:
        """Count, for each node, those of its vertices that are marked."""
        change = size_changes(self.kind)
        on_vertex = change != 0
        change[on_vertex] *= is_marked[self.subject[on_vertex]]
        return totals_since_leaf(self.kind, change)

    def below(self, node: int, kind: Kind) -> NDArray[np.int32]:
        """Return the vertices or the edges that the nodes of one kind handle in a subtree."""
        subtree = slice(self.first[node], node + 1)
        return self.subject[subtree][self.kind[subtree] == kind]


def size_changes(kind: NDArray[np.int8]) -> NDArray[np.int32]:
    """Return 1 for each introduce node, -1 for each forget node, and 0 for the others."""
    return (kind == Kind.INTRODUCE).astype(np.int32) - (kind == Kind.FORGET)


def totals_since_leaf(kind: NDArray[np.int8], change: NDArray[np.int32]) -> NDArray[np.int32]:
    """Add up the changes from each node's rightmost leaf, which is the latest one before it."""
    total = np.cumsum(change, dtype=np.int32)
    latest_leaf = np.maximum.accumulate(np.where(kind == Kind.LEAF, np.arange(len(kind)), 0))
    return total - total[latest_leaf]
