"""This module works out, before the DP runs, what the graph above each node can still do for a row.

A row says which vertices of a bag a forest uses, and splits them into the *blocks* that it
connects. The three rules here drop only rows that no tree can complete. They are therefore safe
beside each other, and beside any rule that drops one row in favour of another.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.shape import Shape
from solver.graph.instance import Graph
from solver.problems.steiner.costs.size_bounds import terminal_slots

_NO_NODE = -1


class LastJoin(NamedTuple):
    node: int
    edges_above: int


def last_join(nice: NiceDecomposition) -> LastJoin | None:
    """Find the highest join, if there is a join, and count the edge nodes above it.

    Above that join only edges can merge blocks, and each merges at most two. With e edges left, a
    row of more than e + 1 blocks never becomes one tree, so dropping it loses nothing. See van der
    Graaff, "Dynamic programming on Nice Tree Decompositions", section 4.5.
    """
    joins = np.flatnonzero(nice.kind == Kind.JOIN)
    if len(joins) == 0:
        return None
    node = int(joins[-1])
    edges_above = int((nice.kind[node:] == Kind.EDGE).sum())
    return LastJoin(node, edges_above)


def exhausted_vertices(graph: Graph, nice: NiceDecomposition) -> NDArray[np.int64]:
    """Return, for each node, a bit mask of the slots of the vertices that are exhausted there.

    A vertex is *exhausted* at the lowest node that has all its edges at or below it. If it is
    alone in its block there, it has no edge and will get none. Such a row can be dropped, unless
    that vertex is the whole tree. See van der Graaff, "Dynamic programming on Nice Tree
    Decompositions", section 4.2.
    """
    edge_nodes = np.flatnonzero(nice.kind == Kind.EDGE)
    ends = graph.ends[nice.subject[edge_nodes]]
    first_edge_node = np.full(graph.vertex_count, len(nice))
    last_edge_node = np.full(graph.vertex_count, _NO_NODE)
    np.minimum.at(first_edge_node, ends, edge_nodes[:, None])
    np.maximum.at(last_edge_node, ends, edge_nodes[:, None])
    vertices = np.flatnonzero(last_edge_node != _NO_NODE)

    # A chain is a leaf or a join, with the nodes of one child each that follow it.
    chain_starts = np.flatnonzero((nice.kind == Kind.LEAF) | (nice.kind == Kind.JOIN))
    chain_ends = np.r_[chain_starts[1:], len(nice)] - 1
    join_above_chain = nice.parents()[chain_ends]

    # Each vertex climbs from its last edge, join by join, until its first edge is below it too.
    exhausted_at = last_edge_node.copy()
    climbing = vertices
    while len(climbing):
        misses_first_edge = nice.first[exhausted_at[climbing]] > first_edge_node[climbing]
        climbing = climbing[misses_first_edge]
        chains = np.searchsorted(chain_starts, exhausted_at[climbing], side="right") - 1
        exhausted_at[climbing] = join_above_chain[chains]

    exhausted = np.zeros(len(nice), dtype=np.int64)
    np.bitwise_or.at(exhausted, exhausted_at[vertices], 1 << nice.slot[vertices])
    return exhausted


def required_separators(
    graph: Graph, shape: Shape, forgotten_below: NDArray[np.int64]
) -> NDArray[np.int64]:
    """Return, for each node, a bit mask of slots of which a row must use at least one, or 0.

    A *separator* is the set of vertices that a bag shares with its parent. If there are terminals
    on both sides of it, every Steiner tree crosses it, so a row that uses none of it can be
    dropped. A node gets the smallest such separator above it that it holds whole. One that holds
    a terminal is of no use, since every row uses that. See van der Graaff, "Dynamic programming on
    Nice Tree Decompositions", section 4.10.

    `forgotten_below` counts, for each node, the terminals that are forgotten at or below it.
    """
    nice = shape.nice
    rooted, separators = shape.slotted.rerooted(nice.root)
    forgotten_below_bag = forgotten_below[nice.top_node].tolist()
    terminals = terminal_slots(graph, shape.slotted).tolist()
    terminal_count = int(forgotten_below[-1])

    required = [0] * len(separators)
    for bag in rooted.order[1:]:
        separator = separators[bag]
        inherited = required[rooted.parent[bag]]
        holds_inherited = (inherited & separator) == inherited
        holds_terminal = (separator & terminals[bag]) != 0
        terminals_on_this_side = forgotten_below_bag[bag] + terminals[bag].bit_count()
        if inherited and holds_inherited:
            required[bag] = inherited
        elif not holds_terminal and 0 < terminals_on_this_side < terminal_count:
            required[bag] = separator

    required_at_node = np.array(required)[nice.home]
    is_held_whole = (nice.slots & required_at_node) == required_at_node
    return np.where(is_held_whole, required_at_node, 0)
