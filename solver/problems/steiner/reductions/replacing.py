"""This module replaces a vertex at which an optimal tree needs no more than two edges.

The vertex is no terminal, so that tree either avoids it or passes through on a pair of its edges. A
*bypass* is one edge that stands for such a pair, with their total weight. With a bypass for every
pair that may be needed, the tree survives without the vertex.

See section 1.2 of Polzin and Vahdati, "Extending Reduction Techniques for the Steiner Tree
Problem".
"""

from solver.problems.steiner.network.editing import (
    add_bypass,
    arc_between,
    begin_step,
    has_spare_edges,
    remove_vertex,
)
from solver.problems.steiner.network.records import Network
from solver.problems.steiner.reductions.conditions import attach_and_rule_out
from solver.problems.steiner.reductions.trial_tree import TrialTree, start_at
from solver.runtime.heap import Integers
from solver.runtime.jit import helper, routine
from solver.runtime.sums import INFINITY, capped_sum


@routine
def replace_vertex(net: Network, tree: TrialTree, pairs: Integers, v: int, test: int) -> None:
    """Replace a vertex by bypasses, unless that would do the graph more harm than good.

    A pair gets no bypass if the conditions rule out its path, unless the best tree known takes it.
    The first two rows of `pairs` are room for the two arcs of each pair.
    """
    arcs = net.arcs
    pair_count = 0
    a = net.vertices[v].first_arc
    while a >= 0:
        b = arcs[a].next
        while b >= 0:
            start_at(net, tree, v, -1, v)
            is_ruled_out = attach_and_rule_out(net, tree, 0, a, 0)  # Node 0 is still a fork.
            if not is_ruled_out:
                is_ruled_out = attach_and_rule_out(net, tree, 0, b, -1)
            if not is_ruled_out or (arcs[a].is_kept and arcs[b].is_kept):
                pairs[0, pair_count] = a
                pairs[1, pair_count] = b
                pair_count += 1
            b = arcs[b].next
        a = arcs[a].next
    if not _can_bypass(net, pairs, pair_count, v):
        return

    begin_step(net, test, v, -1, net.vertices[v].degree, pair_count)
    costs = tree.duals.costs
    for index in range(pair_count):
        a = pairs[0, index]
        b = pairs[1, index]
        forward = add_bypass(net, a, b, pair_count > 1)
        if forward < 0:
            continue
        # Each direction gets the reduced cost of its path, so the ascents' bounds stay true.
        backward = forward + 1
        for ascent in range(costs.shape[1]):
            costs[forward, ascent] = costs[arcs[a].twin, ascent] + costs[b, ascent]
            costs[backward, ascent] = costs[arcs[b].twin, ascent] + costs[a, ascent]
    heir = arcs[pairs[0, 0]].head if pair_count else -1
    remove_vertex(net, v, heir)


@routine
def _can_bypass(net: Network, pairs: Integers, pair_count: int, v: int) -> bool:
    """Say whether bypasses for these pairs of arcs can stand in for the vertex.

    The best tree known must survive, so it may have only two edges there. The graph may not gain
    edges. Nor may its total weight reach `INFINITY`, as it could through bypasses that share an
    edge, or through more free edges; see `Weights.positive`.
    """
    arcs = net.arcs
    state = net.state[0]
    total_weight = state.fixed + state.total
    kept_edges = 0
    new_edges = 0
    free_edges_gained = 0
    a = net.vertices[v].first_arc
    while a >= 0:
        total_weight -= arcs[a].weight
        kept_edges += arcs[a].is_kept
        free_edges_gained -= _is_free(net, a)
        a = arcs[a].next
    for index in range(pair_count):
        a = pairs[0, index]
        b = pairs[1, index]
        free_edges_gained += _is_free(net, a) and _is_free(net, b)
        if arc_between(net.vertices, arcs, arcs[a].head, arcs[b].head) < 0:
            new_edges += 1
            total_weight = capped_sum(total_weight, arcs[a].weight + arcs[b].weight)
    return (
        kept_edges <= 2
        and new_edges <= net.vertices[v].degree
        and free_edges_gained <= 0
        and total_weight < INFINITY
        and has_spare_edges(net, pair_count)
    )


@helper
def _is_free(net: Network, a: int) -> bool:
    """Say whether an arc weighs nothing in the original's units."""
    return net.edges[net.arcs[a].edge].units == 0
