"""Redraws a decomposition's tree so that nothing in it has more than three neighbours.

A bag with more is drawn out into a path of copies of itself, and each copy takes one of its
branches. Bags and copies are both called points. Predicting the cost of every root then has to
look at only three directions for each point.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.slots import Slotted

Numbers = NDArray[np.int64]


class Ternary(NamedTuple):
    """The points are the bags and then their copies, hung from point 0."""

    order: Numbers  # each point before its children
    bag: Numbers  # that the point is, or is a copy of
    parent: Numbers
    port: Numbers  # a point's place among its parent's neighbours; a parent has place 0
    degree: Numbers


def ternary_tree(slotted: Slotted, by_separator: bool) -> Ternary:
    """Build the tree so that a bag's children meet in the order of their joins.

    That order starts with the largest branch, or with `by_separator` with the smallest separator.
    """
    parent = list(slotted.rooted.parent)
    bag = list(range(len(parent)))
    copies: dict[int, range] = {}
    for crowded, children in _crowded_bags(slotted, by_separator).items():
        copies[crowded] = range(len(bag), len(bag) + len(children) - 2)
        path = [crowded, *copies[crowded]]
        bag += [crowded] * len(copies[crowded])
        parent += path[:-1]
        hosts = [*path, path[-1]]  # the lowest point takes two children, which meet first
        for host, child in zip(hosts, reversed(children), strict=True):
            parent[child] = host
    order = slotted.rooted.order
    if copies:
        order = [point for first in order for point in (first, *copies.get(first, ()))]

    parents = np.array(parent, dtype=np.int64)
    has_parent = np.arange(len(parent)) > 0
    degree = np.bincount(parents[1:], minlength=len(parent)) + has_parent
    return Ternary(np.array(order), np.array(bag), parents, _ports(parents), degree)


def _crowded_bags(slotted: Slotted, by_separator: bool) -> dict[int, list[int]]:
    """Return the children of each bag that has more than two, in the order of their joins."""
    parent, order = slotted.rooted
    child_counts = np.bincount(np.array(parent[1:], dtype=np.int64), minlength=len(parent))
    children: dict[int, list[int]] = {bag: [] for bag in np.flatnonzero(child_counts > 2).tolist()}
    if not children:
        return children
    bags_below = [1] * len(parent)
    for bag in reversed(order[1:]):
        bags_below[parent[bag]] += bags_below[bag]
        if parent[bag] in children:
            children[parent[bag]].append(bag)
    for own in children.values():
        if by_separator:
            own.sort(key=lambda child: slotted.shared[child].bit_count())
        else:
            own.sort(key=lambda child: -bags_below[child])
    return children


def _ports(parents: Numbers) -> Numbers:
    """Give each point its place among its parent's neighbours."""
    by_parent = 1 + np.argsort(parents[1:], kind="stable")
    is_second_child = np.diff(parents[by_parent], prepend=-1) == 0
    ports = np.zeros(len(parents), dtype=np.int64)
    ports[by_parent] = is_second_child
    ports[1:] += parents[1:] != 0  # place 0 is the parent's own parent, which point 0 lacks
    return ports
