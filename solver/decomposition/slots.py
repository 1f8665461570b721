"""Gives each vertex a slot, so that a set of a bag's vertices is a small bit mask.

A slot is a number below the size of the largest bag, and no two vertices of one bag share a slot.
A vertex keeps its slot in all its bags and under every root, so a mask means the same in a node as
in its parent. See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 2.5, where
slots are called colours.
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
    """This is a tree decomposition whose vertices have their slots."""

    decomposition: TreeDecomposition
    slot: NDArray[np.int32]  # for each vertex
    masks: list[int]  # for each bag, the slots of its vertices
    rooted: Rooted  # at bag 0, as the next two are
    shared: list[int]  # for each bag, the slots of the vertices that its parent has too
    top: list[int]  # for each vertex, the highest bag that holds it

    def vertices_of(self, bags: NDArray[np.int32], slots: NDArray[np.int32]) -> NDArray[np.int64]:
        """Return, for each pair of a bag and a slot, the vertex that has that slot there."""
        holders, vertices = self.decomposition.members
        slot_count = self.decomposition.largest_bag
        # A pair of a bag and a slot becomes one number, which can be looked up by bisection.
        keys = holders * slot_count + self.slot[vertices]
        wanted = bags.astype(np.int64) * slot_count + slots
        order = np.argsort(keys, kind="stable")
        return vertices[order[np.searchsorted(keys[order], wanted)]]

    def rerooted(self, root: int) -> tuple[Rooted, list[int]]:
        """Return `rooted` and `shared` under another root. Only the path to bag 0 turns round."""
        parent = list(self.rooted.parent)
        shared = list(self.shared)
        path = [root]
        while path[-1] != 0:
            path.append(parent[path[-1]])
        parent[root] = NO_PARENT
        shared[root] = 0
        for old_child, old_parent in pairwise(path):
            parent[old_parent] = old_child
            shared[old_parent] = self.shared[old_child]
        on_path = set(path)
        off_path = [bag for bag in self.rooted.order if bag not in on_path]
        return Rooted(parent, path + off_path), shared


def mask_type(decomposition: TreeDecomposition) -> Any:
    """Return numpy's type for the masks. Very wide bags, which are only drawn, need Python's."""
    return np.int64 if decomposition.largest_bag < 63 else object


def assign_slots(graph: Graph, decomposition: TreeDecomposition) -> Slotted:
    """Go from the top down, and give each new vertex the lowest slot that its bag has free."""
    bags = decomposition.bags
    rooted = decomposition.rooted(0)
    bit_of = [0] * graph.vertex_count  # a mask of just the vertex's slot, or 0 until it has one
    top = [0] * graph.vertex_count
    masks = [0] * len(bags)
    shared = [0] * len(bags)
    for bag in rooted.order:
        taken = sum([bit_of[vertex] for vertex in bags[bag]])
        shared[bag] = taken
        for vertex in bags[bag]:
            if not bit_of[vertex]:
                lowest_free = ~taken & (taken + 1)
                bit_of[vertex] = lowest_free
                top[vertex] = bag
                taken |= lowest_free
        masks[bag] = taken
    slot = np.array([bit.bit_length() - 1 for bit in bit_of], dtype=np.int32)
    return Slotted(decomposition, slot, masks, rooted, shared, top)
