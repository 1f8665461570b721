"""A *trial tree* is a small tree that the expansion test supposes to be part of an optimal one.

It starts at the *target*, which is the edge or vertex under test, and grows one arc at a time. Its
vertices are its *nodes*, numbered as they were added, so going back is cutting off the newest.
Node 0 is a target vertex, or one end of a target edge, whose other end is node 1.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bounds.dual_ascent import Duals
from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.records import MOST_SHARED_ANCESTORS, Network
from solver.problems.steiner.reductions.distances import Surroundings, blank_surroundings
from solver.problems.steiner.reductions.regions import Regions
from solver.runtime.heap import Integers
from solver.runtime.jit import routine

MOST_NODES = 48

_NODE = np.dtype(
    [
        ("vertex", np.int64),
        ("parent", np.int64),  # a node, or -1 for node 0
        ("arc", np.int64),  # from the parent
        ("weight", np.int64),  # of that arc
        ("degree", np.int64),  # in the trial tree
        # `conditions.has_shortcut` describes the tree's path from the newest node to this one.
        ("last_key_path", np.int64),  # the length of its last key path
        ("longest_key_path", np.int64),
        ("target_key_path", np.int64),  # the longest that has an edge of the target, or 0
        ("path_length", np.int64),
        ("last_has_target", np.int64),  # whether its last key path has an edge of the target
        ("ancestor_of", np.int64),  # the newest node if this is on its way to node 0, or -1
        # `conditions.has_cheaper_tree` grows a spanning tree of the leaves.
        ("link_length", np.int64),  # how far this is from that tree, or -1 if it is not waiting
        ("link", np.int64),  # the node of that tree that is so near, or -1
    ]
)
_STATE = np.dtype(
    [
        ("size", np.int64),  # the number of nodes
        ("target_edge", np.int64),  # one of these two is -1
        ("target_vertex", np.int64),
        ("limit", np.int64),  # only whole trees that weigh less than this are needed
        ("value", np.int64),  # the two numbers that were compared last, for the history
        ("against", np.int64),
    ]
)


class TrialTree(NamedTuple):
    """A trial tree travels with all that is known for ruling it out."""

    state: Records  # a single record
    nodes: Records
    # [i, j], for nodes j < i: at least their Steiner distance, coded as `distances` explains.
    coded_distances: Integers
    # [i, ascent]: what the tree's reduced cost gains if it is directed from node i, not node 0.
    turning_costs: Integers
    near: Surroundings
    regions: Regions
    duals: Duals


def new_trial_tree(
    net: Network, regions: Regions, duals: Duals, limit: int, nearest_count: int
) -> TrialTree:
    """Make an empty trial tree, which serves one target after another.

    It may look up the distances to each vertex's `nearest_count` nearest vertices. If that is 0,
    it looks for no alternatives at all, and uses only the bounds.
    """
    state = np.zeros(1, _STATE)
    state["limit"] = limit
    return TrialTree(
        state=state,
        nodes=np.zeros(MOST_NODES, _NODE),
        coded_distances=np.zeros((MOST_NODES, MOST_NODES), np.int64),
        turning_costs=np.zeros((MOST_NODES, len(duals.lower)), np.int64),
        near=blank_surroundings(len(net.vertices), nearest_count),
        regions=regions,
        duals=duals,
    )


@routine
def start_at(net: Network, tree: TrialTree, v: int, target_edge: int, target_vertex: int) -> None:
    """Begin anew for another target, with `v` as the only node."""
    cut_back(net, tree, 0)
    state = tree.state[0]
    state.size = 1
    state.target_edge = target_edge
    state.target_vertex = target_vertex
    node = tree.nodes[0]
    node.vertex = v
    node.parent = -1
    node.degree = 0
    net.vertices[v].tree_node = 0


@routine
def cut_back(net: Network, tree: TrialTree, size: int) -> None:
    """Remove the newest nodes until `size` are left."""
    for index in range(tree.state[0].size - 1, size - 1, -1):
        node = tree.nodes[index]
        net.vertices[node.vertex].tree_node = -1
        if index > 0:
            tree.nodes[node.parent].degree -= 1
            for column in range(MOST_SHARED_ANCESTORS):
                ancestor = net.shared_ancestors[net.arcs[node.arc].edge, column]
                if ancestor >= 0:
                    net.edges[ancestor].uses -= 1
    tree.state[0].size = size


@routine
def attach(net: Network, tree: TrialTree, parent: int, a: int) -> bool:
    """Add an arc's head as a child of a node. Say whether the tree now uses an old edge twice.

    Two bypasses may stand for paths that share an edge. A tree with both would pay twice for it,
    and be cheaper in the original graph, so it is not optimal. See observation 5 of Polzin and
    Vahdati, "Extending Reduction Techniques for the Steiner Tree Problem".
    """
    index = tree.state[0].size
    arc = net.arcs[a]
    node = tree.nodes[index]
    node.vertex = arc.head
    node.parent = parent
    node.arc = a
    node.weight = arc.weight
    node.degree = 1
    tree.nodes[parent].degree += 1
    tree.state[0].size = index + 1
    net.vertices[arc.head].tree_node = index

    costs = tree.duals.costs
    for ascent in range(costs.shape[1]):
        turning_this_arc = costs[arc.twin, ascent] - costs[a, ascent]
        tree.turning_costs[index, ascent] = tree.turning_costs[parent, ascent] + turning_this_arc

    uses_edge_twice = False
    for column in range(MOST_SHARED_ANCESTORS):
        ancestor = net.shared_ancestors[arc.edge, column]
        if ancestor >= 0:
            uses_edge_twice |= net.edges[ancestor].uses > 0
            net.edges[ancestor].uses += 1
    net.state[0].work += 20 + 3 * index
    return uses_edge_twice
