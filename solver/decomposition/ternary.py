"""A decomposition's tree with every bag of degree above three drawn out into a path of copies.

Then a point has at most three ways to face, whatever the degree of its bag.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.slots import Slotted

Numbers = NDArray[np.int64]


class Ternary(NamedTuple):
    """The points are the bags and then their copies, hung from point 0."""

    order: Numbers  # each point before its children
    bag: Numbers
    parent: Numbers
    port: Numbers  # a point's place among its parent's neighbours; a parent has place 0
    degree: Numbers


def ternary_tree(slotted: Slotted, by_separator: bool) -> Ternary:
    """A bag's children meet in the order of their joins: largest first, or by their separators."""
    parent, order = list(slotted.rooted.parent), slotted.rooted.order
    count = len(parent)
    bag, copies = list(range(count)), dict[int, range]()
    child_counts = np.bincount(np.array(parent[1:], dtype=np.int64), minlength=count)
    if crowded := np.flatnonzero(child_counts > 2).tolist():
        weight, children = [1] * count, {point: list[int]() for point in crowded}
        for point in reversed(order[1:]):
            weight[parent[point]] += weight[point]
            if parent[point] in children:
                children[parent[point]].append(point)
        for point, below in children.items():
            below.sort(key=lambda c: slotted.shared[c].bit_count() if by_separator else -weight[c])
            copies[point] = range(len(bag), len(bag) + len(below) - 2)
            path = [point, *copies[point]]
            bag += [point] * len(copies[point])
            parent += path[:-1]
            for host, child in zip([*path, path[-1]], reversed(below), strict=True):
                parent[child] = host
        order = [point for first in order for point in (first, *copies.get(first, ()))]

    parents = np.array(parent, dtype=np.int64)
    by_parent = 1 + np.argsort(parents[1:], kind="stable")
    port = np.zeros(len(parent), dtype=np.int64)
    port[by_parent] = np.diff(parents[by_parent], prepend=-1) == 0
    port[1:] += parents[1:] != 0  # point 0 has no parent to take place 0
    degree = np.bincount(parents[1:], minlength=len(parent)) + (np.arange(len(parent)) > 0)
    return Ternary(np.array(order), np.array(bag), parents, port, degree)
