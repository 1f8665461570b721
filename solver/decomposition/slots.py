"""Slots for the vertices, so that a bag is a small bit mask and no two of its vertices clash.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.5. One assignment serves
every root.
"""

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.graph.instance import Graph
from solver.graph.tree_decomposition import NO_PARENT, Rooted, TreeDecomposition


@dataclass(frozen=True, eq=False)
class Slotted:
    decomposition: TreeDecomposition
    slot: NDArray[np.int32]  # for each vertex
    masks: list[int]  # for each bag
    rooted: Rooted  # at bag 0, as the next two are
    shared: list[int]  # for each bag, the slots of the vertices that its parent has too
    top: list[int]  # for each vertex, the highest bag that holds it

    def vertices_of(self, bags: NDArray[np.int32], slots: NDArray[np.int32]) -> NDArray[np.int64]:
        """The vertex that has each slot in each bag."""
        holders, vertices = self.decomposition.members
        width = self.decomposition.largest_bag
        keys = holders * width + self.slot[vertices]
        order = np.argsort(keys, kind="stable")
        return vertices[order[np.searchsorted(keys[order], bags.astype(np.int64) * width + slots)]]

    def rerooted(self, root: int) -> tuple[Rooted, list[int]]:
        """`rooted` and `shared` under another root. Only the path to bag 0 turns round."""
        parent, shared = list(self.rooted.parent), list(self.shared)
        path = [root]
        while path[-1] != 0:
            path.append(parent[path[-1]])
        parent[root], shared[root] = NO_PARENT, 0
        for below, above in pairwise(path):
            parent[above], shared[above] = below, self.shared[below]
        on_path = set(path)
        return Rooted(parent, path + [b for b in self.rooted.order if b not in on_path]), shared


def mask_type(decomposition: TreeDecomposition) -> Any:
    """Very wide bags, which are only drawn, need Python's own integers."""
    return np.int64 if decomposition.largest_bag < 63 else object


def assign_slots(graph: Graph, decomposition: TreeDecomposition) -> Slotted:
    """From the top down, each new vertex takes the lowest slot that its bag has free."""
    bags, rooted = decomposition.bags, decomposition.rooted(0)
    bit, top = [0] * graph.vertex_count, [0] * graph.vertex_count
    masks, shared = [0] * len(bags), [0] * len(bags)
    for bag in rooted.order:
        shared[bag] = taken = sum([bit[vertex] for vertex in bags[bag]])
        for vertex in bags[bag]:
            if not bit[vertex]:
                bit[vertex], top[vertex] = ~taken & (taken + 1), bag
                taken |= bit[vertex]
        masks[bag] = taken
    slot = np.array([b.bit_length() - 1 for b in bit], dtype=np.int32)
    return Slotted(decomposition, slot, masks, rooted, shared, top)
