"""Decides where in the nice decomposition each edge is introduced.

An edge may come at any node that holds both its ends. The textbook place is the latest one: just
before the first of its ends is forgotten. The option `edge-placement` moves it down, to the
smallest node that holds both ends, where it meets a smaller table. See van der Graaff, "Dynamic
programming on Nice Tree Decompositions", 3.6.

A place is a stretch of introduce nodes. There is one on the way up from each point of the skeleton,
which goes by that point's number. There is one more below each childless point; see `leaf_under`.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from solver.decomposition.skeleton import Skeleton
from solver.decomposition.slots import Slotted
from solver.graph.instance import Graph

Edges = list[tuple[int, int]]  # for each edge, the slots of its ends as a mask, and its number


class _Choice(NamedTuple):
    """This is the best place that has been found for one edge."""

    size: int  # of the edge's node there
    place: int | None  # None if the edge stays where it is
    ends: int


def leaf_under(point: int) -> int:
    """Return the place between a childless point and its empty leaf. It is a negative number."""
    return ~point


def latest_edges(
    graph: Graph, slotted: Slotted, tree: Skeleton, with_loops: bool
) -> dict[int, Edges]:
    """List each edge at the highest bag that holds both its ends."""
    turn = np.empty(len(tree.order), dtype=np.int64)  # of each point, in post-order
    turn[tree.order] = np.arange(len(tree.order))
    bags, vertices = slotted.decomposition.members
    last_turn = np.zeros(graph.vertex_count, dtype=np.int64)  # of each vertex's highest bag
    np.maximum.at(last_turn, vertices, turn[bags])

    edges: defaultdict[int, Edges] = defaultdict(list)
    edge_turns = last_turn[graph.ends].min(axis=1).tolist()
    slots_of_ends = slotted.slot[graph.ends].T.tolist()
    for edge, (edge_turn, a, b) in enumerate(zip(edge_turns, *slots_of_ends, strict=True)):
        if a != b or with_loops:
            edges[tree.order[edge_turn]].append((1 << a | 1 << b, edge))
    return edges


def move_edges_down(tree: Skeleton, late: dict[int, Edges]) -> dict[int, Edges]:
    """Take the edges that have a better place out of `late`, and return them by their places."""
    choices = _choose_places(tree, late)
    early: defaultdict[int, Edges] = defaultdict(list)
    for edge, choice in choices.items():
        if choice.place is not None:
            early[choice.place].append((choice.ends, edge))
    for point, edges in late.items():
        late[point] = [(ends, edge) for ends, edge in edges if choices[edge].place is None]
    return early


def _choose_places(tree: Skeleton, late: dict[int, Edges]) -> dict[int, _Choice]:
    """Carry each edge down the tree for as long as both its ends go along, and note its best place.

    Directly below a join, an edge stays out unless that side has both its ends already. Bringing
    in an end only to add the edge would swell the join. The last join of the run is the exception:
    it gains from having no edges left above it, so every edge that can go below it does.
    """
    choices: dict[int, _Choice] = {}
    carried: dict[int, Edges] = {}
    has_passed_a_join = False
    for point in reversed(tree.order):
        children = tree.children[point]
        is_join = len(children) == 2
        is_last_join = is_join and not has_passed_a_join
        has_passed_a_join |= is_join

        own = late.get(point, [])
        for ends, edge in own:
            choices[edge] = _Choice(tree.slots[point].bit_count(), None, ends)
        edges = carried.pop(point, []) + own
        if not edges:
            continue

        for place in reversed(children) if children else [leaf_under(point)]:
            from_below = tree.passed_up[place] if children else 0
            carried[place] = []
            for ends, edge in edges:
                has_both_ends = ends & from_below == ends
                if has_both_ends:
                    carried[place].append((ends, edge))
                elif is_join and not is_last_join:
                    continue
                size = (from_below | ends).bit_count()
                must_go_down = is_last_join and choices[edge].place not in children
                if size < choices[edge].size or must_go_down:
                    choices[edge] = _Choice(size, place, ends)
    return choices
