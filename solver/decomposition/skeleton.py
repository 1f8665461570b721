"""The binary tree of bags and joins that the nice form is strung along.

A join has two children, so a bag with more needs several joins. Their order and their sizes are
decided here. The forget, introduce and edge nodes between them are left to `nice_form.py`.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 3.5 and 3.7.
"""

import heapq
from collections.abc import Callable
from functools import partial, reduce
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
    """A branch is a child of a bag, or a join of such. Branches sort by their first fields."""

    seen_count: int  # how many vertices of the bag it has seen, which predicts its table's size
    bag_count: int
    point: int
    seen: int  # the slots of those vertices


_Join = Callable[[_Branch, _Branch], _Branch]


def _cascade(branches: list[_Branch], join: _Join) -> _Branch:
    """Join the first two branches, then the third to those, and so on."""
    return reduce(join, branches)


def _balanced(branches: list[_Branch], join: _Join) -> _Branch:
    """Join the branches in pairs, then those in pairs, and so on."""
    while len(branches) > 1:
        joined = [join(a, b) for a, b in zip(branches[::2], branches[1::2], strict=False)]
        odd_one_out = branches[2 * len(joined) :]
        branches = joined + odd_one_out
    return branches[0]


def _smallest_first(branches: list[_Branch], join: _Join) -> _Branch:
    """Always join the two branches that have seen the fewest vertices."""
    heapq.heapify(branches)
    while len(branches) > 1:
        smallest = heapq.heappop(branches)
        second = heapq.heappop(branches)
        heapq.heappush(branches, join(smallest, second))
    return branches[0]


_JOIN_ORDERS = {"cascade": _cascade, "balanced": _balanced, "smallest-first": _smallest_first}


def skeleton_of(slotted: Slotted, root: int, options: Options) -> Skeleton:
    """Hang the decomposition from a root, and put joins between each bag and its children."""
    rooted, passed_up = slotted.rerooted(root)
    count = len(passed_up)
    tree = Skeleton(
        order=[],
        parent=list(rooted.parent),
        children=[()] * count,
        home=list(range(count)),
        slots=list(slotted.masks),
        passed_up=passed_up,
    )
    join_all = _JOIN_ORDERS[str(options["join-order"])]
    holds_only_seen = bool(options["children-intersection"])

    bag_counts = [1] * count  # of each bag's subtree
    children_of: list[list[int]] = [[] for _ in range(count)]
    for bag in reversed(rooted.order):
        children = children_of[bag]
        if len(children) > 1:
            children.sort(key=bag_counts.__getitem__, reverse=True)
            branches = [
                _Branch(passed_up[child].bit_count(), bag_counts[child], child, passed_up[child])
                for child in children
            ]
            topmost = join_all(branches, partial(_add_join, tree, bag, holds_only_seen))
            tree.children[bag] = (topmost.point,)
        else:
            tree.children[bag] = tuple(children)
        parent = rooted.parent[bag]
        if parent != NO_PARENT:
            bag_counts[parent] += bag_counts[bag]
            children_of[parent].append(bag)

    waiting = [root]
    while waiting:
        point = waiting.pop()
        tree.order.append(point)
        waiting += tree.children[point]
    tree.order.reverse()
    return tree


def _add_join(tree: Skeleton, bag: int, holds_only_seen: bool, a: _Branch, b: _Branch) -> _Branch:
    """Add a point that joins two branches of a bag, and return it as a branch.

    The larger branch goes first. Then only logarithmically many tables wait for a join at a time.
    """
    point = len(tree.parent)
    seen = a.seen | b.seen
    slots = seen if holds_only_seen else tree.slots[bag]
    tree.parent[a.point] = point
    tree.parent[b.point] = point
    tree.parent.append(bag)
    tree.children.append((a.point, b.point) if a.bag_count >= b.bag_count else (b.point, a.point))
    tree.home.append(bag)
    tree.slots.append(slots)
    tree.passed_up.append(slots)
    return _Branch(seen.bit_count(), a.bag_count + b.bag_count, point, seen)
