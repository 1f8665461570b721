"""A small tree that is being expanded, and the conditions that rule it out (observations 2 to 5).

The target is the edge or vertex under test. A tie rules a tree out only if the alternative does
without the target.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bounds.dual_ascent import Duals
from solver.problems.steiner.network.editing import TAGS, Network
from solver.problems.steiner.network.history import Records
from solver.problems.steiner.reductions.distances import Surroundings, confirm, look_around
from solver.problems.steiner.reductions.voronoi import Regions, by_terminals
from solver.runtime.heap import Integers
from solver.runtime.jit import routine
from solver.runtime.sums import INFINITY, capped_sum

MOST_NODES = 48
_NO_LENGTH = 2 * INFINITY - 1  # a length of `Surroundings` is twice a distance
# Seen from the newest node: `run` is the key path that ends here, `longest` the bottleneck so far,
# and `own` the key path that holds an edge of the target.
NODE = np.dtype(
    [
        (name, np.int64)
        for name in (
            "vertex",
            "parent",
            "arc",
            "weight",
            "degree",
            "run",
            "longest",
            "own",
            "length",
            "has_target",
            "seen_from",
            "key",
            "link",
        )
    ]
)
# `limit` is the weight that a tree must stay below. `value` and `against` are the last comparison.
TRIAL = np.dtype(
    [(name, np.int64) for name in ("size", "edge", "vertex", "limit", "value", "against")]
)


class Probe(NamedTuple):
    trial: Records
    nodes: Records
    between: Integers  # [i, j] for j < i: a Steiner distance, as a length of `Surroundings`
    turned: Integers  # [i, root]: the change in reduced cost if the tree is directed from node i
    near: Surroundings
    regions: Regions
    duals: Duals


@routine
def plant(net: Network, probe: Probe, v: int, edge: int, vertex: int) -> None:
    """Start a tree at `v`, for this target."""
    cut_back(net, probe, 0)
    trial, node = probe.trial[0], probe.nodes[0]
    trial.size, trial.edge, trial.vertex = 1, edge, vertex
    node.vertex, node.parent, node.degree, net.vertices[v].place = v, -1, 0, 0


@routine
def cut_back(net: Network, probe: Probe, size: int) -> None:
    for index in range(probe.trial[0].size - 1, size - 1, -1):
        node = probe.nodes[index]
        net.vertices[node.vertex].place = -1
        if index:
            probe.nodes[node.parent].degree -= 1
            for slot in range(TAGS):
                tag = net.tags[net.arcs[node.arc].edge, slot]
                if tag >= 0:
                    net.edges[tag].uses -= 1
    probe.trial[0].size = size


@routine
def attach(net: Network, probe: Probe, parent: int, a: int) -> bool:
    """Add an arc's head. True if the edge has an ancestor in common with another of the tree's."""
    index, arc, costs, conflicts = probe.trial[0].size, net.arcs[a], probe.duals.costs, False
    node = probe.nodes[index]
    node.vertex, node.parent, node.arc, node.weight, node.degree = arc.to, parent, a, arc.weight, 1
    probe.nodes[parent].degree += 1
    probe.trial[0].size, net.vertices[arc.to].place = index + 1, index
    for root in range(costs.shape[1]):
        probe.turned[index, root] = (
            probe.turned[parent, root] + costs[arc.twin, root] - costs[a, root]
        )
    for slot in range(TAGS):
        tag = net.tags[arc.edge, slot]
        if tag >= 0:
            conflicts |= net.edges[tag].uses > 0
            net.edges[tag].uses += 1
    net.state[0].work += 20 + 3 * index
    return conflicts


@routine
def exceeds_bound(net: Network, probe: Probe, fork: int) -> bool:
    """Whether a dual ascent shows that every whole tree around this one reaches the limit.

    A whole tree costs at least the ascent's bound plus its own reduced costs. The path from the
    root enters at a leaf, or at `fork`, which may get more edges. Each other leaf leads on to a
    terminal.
    """
    trial = probe.trial[0]
    duals = probe.duals
    for root in range(len(duals.lower)):
        inside = 0
        for index in range(1, trial.size):
            inside += duals.costs[probe.nodes[index].arc, root]
        all_lead_on = duals.lower[root]  # the cost if no leaf so far is the entry
        bound = INFINITY  # the least cost if one of them is
        for index in range(trial.size):
            node = probe.nodes[index]
            if node.degree == 1 or index == fork:
                onward = 0 if index == fork else duals.to_terminal[node.vertex, root]
                directed_from_here = inside + probe.turned[index, root]
                entry = duals.from_root[node.vertex, root] + directed_from_here
                bound = min(capped_sum(bound, onward), capped_sum(all_lead_on, entry))
                all_lead_on = capped_sum(all_lead_on, onward)
        if bound >= trial.limit:
            trial.value = net.state[0].fixed + bound
            trial.against = net.state[0].fixed + trial.limit
            return True
    return False


@routine
def _carry(nodes: Records, source: int, index: int, edge: int, fork: int, by_vertex: bool) -> None:
    """Extend the path to `source` by one edge, which is known by its lower node."""
    before, node = nodes[source], nodes[index]
    is_passed = before.degree == 2 and source != fork
    is_target = nodes[edge].parent == 0 if by_vertex else edge == 1
    node.run = nodes[edge].weight + (before.run if is_passed else 0)
    node.has_target = is_target or (is_passed and before.has_target != 0)
    node.longest, node.length = max(before.longest, node.run), before.length + nodes[edge].weight
    node.own = max(before.own, node.run if node.has_target else 0)


@routine
def has_shortcut(net: Network, probe: Probe, fork: int) -> bool:
    """Whether the newest node is nearer to another than the tree's bottleneck between them."""
    trial, nodes, near = probe.trial[0], probe.nodes, probe.near
    if not near.vertices.shape[1]:
        return False
    new, index = trial.size - 1, trial.size - 1
    v = nodes[new].vertex
    nodes[new].longest = nodes[new].own = nodes[new].length = 0
    for other in range(new):
        probe.between[new, other] = _NO_LENGTH
        nodes[other].seen_from = -1
    while index:
        _carry(nodes, index, nodes[index].parent, index, fork, trial.vertex >= 0)
        index = nodes[index].parent
        nodes[index].seen_from = new
    if near.counts[v] < 0:
        look_around(net, near, v)
    for slot in range(1, near.counts[v]):
        other = net.vertices[near.vertices[v, slot]].place
        if other >= 0:
            probe.between[new, other] = near.lengths[v, slot]
    net.state[0].work += near.counts[v] // 2
    for other in range(new):
        node, length = nodes[other], probe.between[new, other]
        if node.seen_from != new:
            _carry(nodes, node.parent, other, other, fork, trial.vertex >= 0)
        length = min(length, 2 * node.length + 1)
        to_beat = (length >> 1) + (length & 1)  # a second path is news if only one was known
        over_terminals = by_terminals(probe.regions, v, node.vertex, to_beat)
        if over_terminals < to_beat:
            length = 2 * over_terminals
        probe.between[new, other] = length
        trial.value, trial.against = length >> 1, node.longest
        if length >> 1 < node.longest:
            return True
        is_tie = length >> 1 == node.own and (length & 1 == 0 or node.own < node.length)
        if (
            is_tie
            and node.vertex != trial.vertex
            and confirm(net, v, node.vertex, node.own, trial.edge, trial.vertex)
        ):
            return True
    return False


@routine
def has_cheaper_tree(net: Network, probe: Probe) -> bool:
    """Whether a spanning tree of the leaves, by Steiner distances, is as cheap as the tree."""
    trial, nodes, leaves, weight, newest = probe.trial[0], probe.nodes, 0, 0, 0
    for index in range(trial.size):
        node = nodes[index]
        node.key, node.link = INFINITY if node.degree == 1 else -1, -1
        weight += node.weight if index else 0
        if node.degree == 1:
            leaves, newest = leaves + 1, index
    if leaves < 3 or not probe.near.vertices.shape[1]:
        return False
    total = 0
    for _ in range(leaves - 1):
        nodes[newest].key, nearest = -1, -1
        for index in range(trial.size):
            node = nodes[index]
            if node.key >= 0:
                distance = probe.between[max(index, newest), min(index, newest)] >> 1
                if distance < node.key:
                    node.key, node.link = distance, newest
                if nearest < 0 or node.key < nodes[nearest].key:
                    nearest = index
        total, newest = total + nodes[nearest].key, nearest
        if total > weight:
            return False
    trial.value, trial.against = total, weight
    for index in range(trial.size if total == weight else 0):
        link = nodes[index].link
        if link >= 0:
            distance = probe.between[max(index, link), min(index, link)] >> 1
            if not confirm(net, nodes[index].vertex, nodes[link].vertex, distance, trial.edge, -1):
                return False
    return True
