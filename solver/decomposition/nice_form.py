"""Builds the nice decomposition for a root, in linear time and without recursion.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 1.3, 3.2 and 3.6. Between
two points of the skeleton come forget nodes, then introduce nodes. Unless it is placed elsewhere,
an edge is introduced just before the first of its ends is forgotten.
"""

from collections import defaultdict

import numpy as np

from solver.decomposition.nice import Kind, NiceDecomposition, size_changes, totals_since_leaf
from solver.decomposition.skeleton import Skeleton, skeleton_of
from solver.decomposition.slots import Slotted, mask_type
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import NO_PARENT
from solver.options import Options

_LEAF, _INTRODUCE, _EDGE, _FORGET, _JOIN = map(int, Kind)

Edges = list[tuple[int, int]]  # the slots of an edge's ends, and its number


def nice_form(
    graph: Graph, slotted: Slotted, root: int, options: Options, with_loops: bool
) -> NiceDecomposition:
    """Build the nice decomposition under a root. A loop gets a node only if that is asked for."""
    tree = skeleton_of(slotted, root, options)
    late = _edges_by_last_bag(graph, slotted, tree, with_loops)
    early = _place_edges(tree, late) if options["edge-placement"] else {}
    builder = _Builder(bool(options["forget-sorting"]))
    top_node = [0] * len(tree.parent)
    for point in tree.order:
        home, slots, children = tree.home[point], tree.slots[point], tree.children[point]
        if not children:
            builder.leaf(home)
            builder.introduce(0, slots, home, early.get(~point))
        elif len(children) == 2:
            builder.join(slots, home)
        top_node[point] = len(builder.nodes) - 1
        shared, parent = tree.passed_up[point], tree.parent[point]
        if slots != shared:
            builder.forget(slots, shared, home, late.get(point))
        if parent != NO_PARENT:
            builder.introduce(shared, tree.slots[parent], tree.home[parent], early.get(point))
    return _finish(slotted, root, builder.nodes, top_node[: len(slotted.masks)])


def _edges_by_last_bag(
    graph: Graph, slotted: Slotted, tree: Skeleton, with_loops: bool
) -> dict[int, Edges]:
    """List each edge at the highest bag that holds both its ends."""
    place = np.empty(len(tree.order), dtype=np.int64)
    place[tree.order] = np.arange(len(tree.order))
    bags, vertices = slotted.decomposition.members
    last = np.zeros(graph.vertex_count, dtype=np.int64)
    np.maximum.at(last, vertices, place[bags])
    edges: defaultdict[int, Edges] = defaultdict(list)
    slots = slotted.slot[graph.ends].T.tolist()
    places = last[graph.ends].min(axis=1).tolist()
    for edge, (at, a, b) in enumerate(zip(places, *slots, strict=True)):
        if a != b or with_loops:
            edges[tree.order[at]].append((1 << a | 1 << b, edge))
    return edges


def _place_edges(tree: Skeleton, late: dict[int, Edges]) -> dict[int, Edges]:
    """Move each edge out of `late`, to the smallest node that holds both its ends.

    The result has the edges for the way up from each point, and for the leaf under `~point`.
    Bringing in an end early only to add the edge would swell a join, so that is not done directly
    below one. The last join is the exception: it gains from having no edges left above it.
    """
    best: dict[int, tuple[int, int | None, int]] = {}  # by edge: the size, the place, the ends
    carried: dict[int, Edges] = {}
    is_last_join = True
    for point in reversed(tree.order):
        own, children = late.get(point, []), tree.children[point]
        for ends, edge in own:
            best[edge] = tree.slots[point].bit_count(), None, ends
        edges, is_join = carried.pop(point, []) + own, len(children) == 2
        for child in children[::-1] or (~point,) if edges else ():
            shared = tree.passed_up[child] if child >= 0 else 0
            carried[child] = inside = []
            for ends, edge in edges:
                is_inside = ends & shared == ends
                if is_inside:
                    inside.append((ends, edge))
                if is_inside or not is_join or is_last_join:
                    size, (least, place, _) = (shared | ends).bit_count(), best[edge]
                    is_above = place not in children
                    if size < least or (is_join and is_last_join and is_above):
                        best[edge] = size, child, ends
        is_last_join &= not is_join
    early: defaultdict[int, Edges] = defaultdict(list)
    for edge, (_, place, ends) in best.items():
        if place is not None:
            early[place].append((ends, edge))
    for point, own in late.items():
        late[point] = [entry for entry in own if best[entry[1]][1] is None]
    return early


class _Builder:
    """Appends nodes in post-order, each on top of the one before."""

    def __init__(self, sorts_forgets: bool) -> None:
        # The kind, the slot or the edge, the home bag, the first node, and the slots.
        self.nodes: list[tuple[int, int, int, int, int]] = []
        self._sorts_forgets = sorts_forgets
        self._firsts: list[int] = []

    def leaf(self, home: int) -> None:
        self._firsts.append(len(self.nodes))
        self.nodes.append((_LEAF, -1, home, self._firsts[-1], 0))

    def join(self, slots: int, home: int) -> None:
        self._firsts.pop()
        self.nodes.append((_JOIN, -1, home, self._firsts[-1], slots))

    def introduce(self, slots: int, wanted: int, home: int, edges: Edges | None) -> None:
        """Each of the edges comes as soon as its ends are there."""
        first = self._firsts[-1]
        if edges:
            for ends, edge in sorted(edges, key=lambda entry: (entry[0] & ~slots).bit_count()):
                self.introduce(slots, slots | ends, home, None)
                slots |= ends
                self.nodes.append((_EDGE, edge, home, first, slots))
        while missing := wanted & ~slots:
            slots |= (bit := missing & -missing)
            self.nodes.append((_INTRODUCE, bit.bit_length() - 1, home, first, slots))

    def forget(self, slots: int, kept: int, home: int, edges: Edges | None) -> None:
        """With sorting, vertices with fewer edges go first, so more edges meet small tables."""
        first, edges = self._firsts[-1], edges or []
        while leaving := slots & ~kept:
            bit = leaving & -leaving
            if self._sorts_forgets and leaving != bit:
                bit = _with_fewest_edges(leaving, edges)
            later = []
            for ends, edge in edges:
                if ends & bit:
                    self.nodes.append((_EDGE, edge, home, first, slots))
                else:
                    later.append((ends, edge))
            slots, edges = slots ^ bit, later
            self.nodes.append((_FORGET, bit.bit_length() - 1, home, first, slots))


def _with_fewest_edges(leaving: int, edges: Edges) -> int:
    degree = {1 << slot: 0 for slot in range(leaving.bit_length()) if leaving >> slot & 1}
    for ends, _ in edges:
        for bit in (ends & -ends, ends & (ends - 1)):
            if bit in degree:
                degree[bit] += 1
    return min(degree, key=degree.__getitem__)


def _finish(
    slotted: Slotted,
    root: int,
    nodes: list[tuple[int, int, int, int, int]],
    top_node: list[int],
) -> NiceDecomposition:
    decomposition = slotted.decomposition
    columns = np.array(nodes, dtype=mask_type(decomposition)).T
    kind, (subject, home, first) = columns[0].astype(np.int8), columns[1:4].astype(np.int32)
    change = size_changes(kind)
    on_vertex = change != 0
    subject[on_vertex] = slotted.vertices_of(home[on_vertex], subject[on_vertex])
    return NiceDecomposition(
        decomposition=decomposition,
        root=root,
        slot=slotted.slot,
        top_node=np.array(top_node, dtype=np.int32),
        kind=kind,
        subject=subject,
        home=home,
        slots=columns[4].copy(),
        first=first,
        size=totals_since_leaf(kind, change),
    )
