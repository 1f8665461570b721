"""What is known, before the DP runs, about the part of the graph above each node.

See van der Graaff, "Dynamic programming on Nice Tree Decompositions", 4.2, 4.5 and 4.10. These
rules drop only rows that no tree can complete, so they are safe beside each other and beside any
rule that drops a row in favour of another.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.decomposition.shape import Shape
from solver.graph.instance import Graph
from solver.problems.steiner.costs.size_bounds import terminal_slots


class LastJoin(NamedTuple):
    node: int
    edges_above: int


def last_join(nice: NiceDecomposition) -> LastJoin | None:
    """Above the last join only edges connect blocks, each at most two."""
    joins = np.flatnonzero(nice.kind == Kind.JOIN)
    if not len(joins):
        return None
    return LastJoin(int(joins[-1]), int((nice.kind[joins[-1] :] == Kind.EDGE).sum()))


def exhausted_vertices(graph: Graph, nice: NiceDecomposition) -> NDArray[np.int64]:
    """For each node, the slots of the vertices for which it is the lowest with all their edges
    below it. Such a vertex can never join another block if it is alone there."""
    nodes = np.flatnonzero(nice.kind == Kind.EDGE)
    ends = graph.ends[nice.subject[nodes]]
    first, last = np.full(graph.vertex_count, len(nice)), np.full(graph.vertex_count, -1)
    np.minimum.at(first, ends, nodes[:, None])
    np.maximum.at(last, ends, nodes[:, None])

    # A node's run of single children ends below a join, which is the next place to try.
    run_starts = np.flatnonzero((nice.kind == Kind.LEAF) | (nice.kind == Kind.JOIN))
    join_above = nice.parents()[np.r_[run_starts[1:], len(nice)] - 1]
    climbing = vertices = np.flatnonzero(last >= 0)
    while len(climbing := climbing[nice.first[last[climbing]] > first[climbing]]):
        last[climbing] = join_above[np.searchsorted(run_starts, last[climbing], side="right") - 1]
    exhausted = np.zeros(len(nice), dtype=np.int64)
    np.bitwise_or.at(exhausted, last[vertices], 1 << nice.slot[vertices])
    return exhausted


def constraints(
    graph: Graph, shape: Shape, forgotten_below: NDArray[np.int64]
) -> NDArray[np.int64]:
    """For each node, the smallest separator above it that it holds and that has terminals on both
    sides but none itself. The tree must cross that separator, so it uses one of its vertices."""
    nice, slotted = shape.nice, shape.slotted
    rooted, shared = slotted.rerooted(nice.root)
    below = forgotten_below[nice.top_node].tolist()
    terminals, total = terminal_slots(graph, slotted).tolist(), int(forgotten_below[-1])
    required = [0] * len(shared)
    for bag in rooted.order[1:]:
        separator, inherited = shared[bag], required[rooted.parent[bag]]
        if inherited and inherited & separator == inherited:
            required[bag] = inherited
        elif not separator & terminals[bag] and 0 < below[bag] + terminals[bag].bit_count() < total:
            required[bag] = separator
    masks = np.array(required)[nice.home]
    return np.where(nice.slots & masks == masks, masks, 0)
