"""Builds the nice decomposition for a root, in linear time and without recursion.

The skeleton has the bags and the joins. On the way from one of its points up to the next, the nice
form first forgets the vertices that the next one lacks, and then introduces those that it gains.
See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 1.3 and 3.2.
"""

import numpy as np

from solver.decomposition.edge_placement import Edges, latest_edges, leaf_under, move_edges_down
from solver.decomposition.nice import Kind, NiceDecomposition, size_changes, totals_since_leaf
from solver.decomposition.skeleton import skeleton_of
from solver.decomposition.slots import Slotted, mask_type
from solver.graph.instance import Graph
from solver.graph.tree_decomposition import NO_PARENT
from solver.options import Options

# Plain integers are quicker than the members of an enumeration, and there are very many nodes.
_LEAF, _INTRODUCE, _EDGE, _FORGET, _JOIN = map(int, Kind)
_NO_SUBJECT = -1

# A node is its kind, its vertex's slot or its edge, its home bag, its first node, and its slots.
_Node = tuple[int, int, int, int, int]


def nice_form(
    graph: Graph, slotted: Slotted, root: int, options: Options, with_loops: bool
) -> NiceDecomposition:
    """Build the nice decomposition under a root. A loop gets a node only if that is asked for."""
    tree = skeleton_of(slotted, root, options)
    late = latest_edges(graph, slotted, tree, with_loops)
    early = move_edges_down(tree, late) if options["edge-placement"] else {}
    builder = _Builder(bool(options["forget-sorting"]))
    top_node = [0] * len(tree.parent)
    for point in tree.order:
        home = tree.home[point]
        slots = tree.slots[point]
        children = tree.children[point]
        if not children:
            builder.leaf(home)
            builder.introduce(0, slots, home, early.get(leaf_under(point)))
        elif len(children) == 2:
            builder.join(slots, home)
        top_node[point] = len(builder.nodes) - 1

        shared = tree.passed_up[point]
        parent = tree.parent[point]
        if slots != shared:
            builder.forget(slots, shared, home, late.get(point))
        if parent != NO_PARENT:
            builder.introduce(shared, tree.slots[parent], tree.home[parent], early.get(point))
    bag_count = len(slotted.masks)
    return _as_arrays(slotted, root, builder.nodes, top_node[:bag_count])


class _Builder:
    """It appends nodes in post-order, each on top of the one before.

    In its methods, `slots` are the vertices of the node before, as a mask.
    """

    def __init__(self, sorts_forgets: bool) -> None:
        self.nodes: list[_Node] = []
        self._sorts_forgets = sorts_forgets
        self._firsts: list[int] = []  # the first node of each subtree that is still unfinished

    def leaf(self, home: int) -> None:
        """Start a new subtree."""
        self._firsts.append(len(self.nodes))
        self.nodes.append((_LEAF, _NO_SUBJECT, home, self._firsts[-1], 0))

    def join(self, slots: int, home: int) -> None:
        """Make the last two subtrees one."""
        self._firsts.pop()
        self.nodes.append((_JOIN, _NO_SUBJECT, home, self._firsts[-1], slots))

    def introduce(self, slots: int, wanted: int, home: int, edges: Edges | None) -> None:
        """Bring in the wanted vertices. Each of the edges comes as soon as its ends are there."""
        first = self._firsts[-1]
        if edges:
            absent = ~slots
            by_missing_ends = sorted(edges, key=lambda entry: (entry[0] & absent).bit_count())
            for ends, edge in by_missing_ends:
                self.introduce(slots, slots | ends, home, None)
                slots |= ends
                self.nodes.append((_EDGE, edge, home, first, slots))
        missing = wanted & ~slots
        while missing:
            lowest = missing & -missing
            missing ^= lowest
            slots |= lowest
            self.nodes.append((_INTRODUCE, lowest.bit_length() - 1, home, first, slots))

    def forget(self, slots: int, kept: int, home: int, edges: Edges | None) -> None:
        """Forget all but the kept vertices. Each of the edges comes just before an end of it goes.

        With sorting, vertices with fewer edges go first, so that more edges meet small tables.
        """
        first = self._firsts[-1]
        waiting = edges or []
        leaving = slots & ~kept
        while leaving:
            going = leaving & -leaving  # the lowest slot
            if self._sorts_forgets and leaving != going:
                going = _with_fewest_edges(leaving, waiting)
            later = []
            for ends, edge in waiting:
                if ends & going:
                    self.nodes.append((_EDGE, edge, home, first, slots))
                else:
                    later.append((ends, edge))
            waiting = later
            leaving ^= going
            slots ^= going
            self.nodes.append((_FORGET, going.bit_length() - 1, home, first, slots))


def _with_fewest_edges(leaving: int, edges: Edges) -> int:
    """Return the bit of the leaving vertex that the fewest of these edges end in."""
    degree = {1 << slot: 0 for slot in range(leaving.bit_length()) if leaving >> slot & 1}
    for ends, _ in edges:
        lower_end = ends & -ends
        for end in (lower_end, ends ^ lower_end):
            if end in degree:
                degree[end] += 1
    return min(degree, key=degree.__getitem__)


def _as_arrays(
    slotted: Slotted, root: int, nodes: list[_Node], top_node: list[int]
) -> NiceDecomposition:
    """Turn the list of nodes into a column for each field, with vertices in place of slots."""
    decomposition = slotted.decomposition
    columns = np.array(nodes, dtype=mask_type(decomposition)).T
    kind = columns[0].astype(np.int8)
    subject, home, first = columns[1:4].astype(np.int32)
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
