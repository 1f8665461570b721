"""The binary tree of bags and joins that the nice form is strung along.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.5 and 3.7.
"""

import heapq
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from solver.decomposition.slots import Slotted
from solver.graph.tree_decomposition import NO_PARENT
from solver.options import Options


class Skeleton(NamedTuple):
    """Its points are the bags, under their own numbers, and then the joins.

    A bag has at most one child and a join has two. Vertices are given by their slots.
    """

    order: list[int]  # post-order
    parent: list[int]
    children: list[tuple[int, ...]]
    home: list[int]  # the bag that a point is, or belongs to
    slots: list[int]
    passed_up: list[int]  # the slots that a point shares with its parent


class _Branch(NamedTuple):
    active: int  # how many vertices of the bag it has seen, which predicts its table's size
    weight: int  # how many bags it has
    point: int
    seen: int


_Join = Callable[[_Branch, _Branch], _Branch]


def _cascade(branches: list[_Branch], join: _Join) -> _Branch:
    return reduce(join, branches)


def _balanced(branches: list[_Branch], join: _Join) -> _Branch:
    while len(branches) > 1:
        joined = [join(a, b) for a, b in zip(branches[::2], branches[1::2], strict=False)]
        branches = joined + branches[2 * len(joined) :]
    return branches[0]


def _smallest_first(branches: list[_Branch], join: _Join) -> _Branch:
    heapq.heapify(branches)
    while len(branches) > 1:
        heapq.heappush(branches, join(heapq.heappop(branches), heapq.heappop(branches)))
    return branches[0]


_JOIN_ORDERS = {"cascade": _cascade, "balanced": _balanced, "smallest-first": _smallest_first}


def skeleton_of(slotted: Slotted, root: int, options: Options) -> Skeleton:
    rooted, passed_up = slotted.rerooted(root)
    count = len(passed_up)
    tree = Skeleton(
        [], list(rooted.parent), [()] * count, list(range(count)), list(slotted.masks), passed_up
    )
    in_order = _JOIN_ORDERS[str(options["join-order"])]
    on_intersection = options["children-intersection"]

    def join(a: _Branch, b: _Branch) -> _Branch:
        """The larger branch goes first, so only logarithmically many tables wait at a time."""
        point, seen = len(tree.parent), a.seen | b.seen
        tree.parent[a.point] = tree.parent[b.point] = point
        tree.parent.append(bag)
        tree.children.append((a.point, b.point) if a.weight >= b.weight else (b.point, a.point))
        tree.home.append(bag)
        tree.slots.append(seen if on_intersection else tree.slots[bag])
        tree.passed_up.append(tree.slots[point])
        return _Branch(seen.bit_count(), a.weight + b.weight, point, seen)

    weight = [1] * count
    below: list[list[int]] = [[] for _ in range(count)]
    for bag in reversed(rooted.order):
        if len(below[bag]) > 1:
            below[bag].sort(key=weight.__getitem__, reverse=True)
            branches = [
                _Branch(passed_up[c].bit_count(), weight[c], c, passed_up[c]) for c in below[bag]
            ]
            tree.children[bag] = (in_order(branches, join).point,)
        else:
            tree.children[bag] = tuple(below[bag])
        if (parent := rooted.parent[bag]) != NO_PARENT:
            weight[parent] += weight[bag]
            below[parent].append(bag)

    waiting = [root]
    while waiting:
        tree.order.append(point := waiting.pop())
        waiting += tree.children[point]
    tree.order.reverse()
    return tree
