"""The expansion test, which deletes edges and replaces vertices.

A tree is ruled out if, at one of its leaves, every way to go on is. With no depth, this is the
classic Steiner distance test, the replacement of low-degree vertices, or the reduced-cost test.
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.bounds.dual_ascent import Duals
from solver.problems.steiner.network.editing import (
    Network,
    add_bypass,
    arc_between,
    begin_step,
    has_spare_edges,
    remove_edge,
    remove_vertex,
)
from solver.problems.steiner.network.history import Records
from solver.problems.steiner.reductions.conditions import (
    MOST_NODES,
    NODE,
    TRIAL,
    Probe,
    attach,
    cut_back,
    exceeds_bound,
    has_cheaper_tree,
    has_shortcut,
    plant,
)
from solver.problems.steiner.reductions.distances import blank_surroundings
from solver.problems.steiner.reductions.voronoi import Regions
from solver.runtime.heap import Integers
from solver.runtime.jit import bit_count, helper, is_raised, kernel, routine
from solver.runtime.sums import INFINITY, capped_sum

_MOST_DEGREE = 9
_FRAME = np.dtype([(name, np.int64) for name in ("size", "leaf", "count", "subset", "depth")])


class Effort(NamedTuple):
    test: int  # as the history will name it
    degree: int  # vertices up to this are tested, or with 0 the edges
    depth: int = 0  # expansions that have a choice, one below another
    nodes: int = 0  # of the tree, beyond which it is not expanded
    patience: int = 0  # trees for one target
    any_leaf: bool = False  # or only the newest


class _Stack(NamedTuple):
    frames: Records
    choices: Integers  # of each frame, the arcs that may leave its leaf


def new_probe(net: Network, regions: Regions, duals: Duals, limit: int, reach: int) -> Probe:
    """It knows the distances to each vertex's `reach` nearest; with 0 it uses only bounds."""
    trial = np.zeros(1, TRIAL)
    trial["limit"] = limit
    between = np.zeros((MOST_NODES, MOST_NODES), np.int64)
    turned = np.zeros((MOST_NODES, len(duals.lower)), np.int64)
    near = blank_surroundings(len(net.vertices), reach)
    return Probe(trial, np.zeros(MOST_NODES, NODE), between, turned, near, regions, duals)


def sweep(net: Network, probe: Probe, effort: Effort, most_work: int) -> None:
    stack = _Stack(np.zeros(MOST_NODES, _FRAME), np.zeros((MOST_NODES + 1, 64), np.int64))
    _sweep(net, probe, stack, effort._replace(test=int(effort.test)), most_work)


@kernel
def _sweep(net: Network, probe: Probe, stack: _Stack, effort: Effort, most_work: int) -> None:
    """Starts somewhere else each time, in case the work runs out. New edges are tested at once."""
    state = net.state[0]
    count, deadline = len(net.vertices) if effort.degree else state.arcs, state.work + most_work
    offset = state.work
    for index in range(count):
        if state.work > deadline or is_raised(net.flag):
            break
        first = (index + offset) % count
        stop = first + 1
        if effort.degree:
            v, first = first, state.arcs
            vertex = net.vertices[v]
            if not (vertex.is_terminal or vertex.is_gone) and vertex.degree <= effort.degree:
                plant(net, probe, v, -1, v)
                if _is_ruled_out(net, probe, stack, effort):
                    _replace(net, probe, stack.choices, v, effort.test)
            stop = state.arcs
        for a in range(first, stop):
            arc = net.arcs[a]
            u, v = net.arcs[arc.twin].to, arc.to
            if u < v and not arc.is_kept:
                plant(net, probe, u, arc.edge, -1)
                if _fails(net, probe, 0, a, -1) or _is_ruled_out(net, probe, stack, effort):
                    trial = probe.trial[0]
                    begin_step(net, effort.test, u, v, trial.value, trial.against)
                    remove_edge(net, a)
    cut_back(net, probe, 0)


@routine
def _fails(net: Network, probe: Probe, leaf: int, a: int, fork: int) -> bool:
    """Add an arc, and test what can be tested while `fork` may still get more."""
    return (
        attach(net, probe, leaf, a)
        or exceeds_bound(net, probe, fork)
        or has_shortcut(net, probe, fork)
    )


@routine
def _is_ruled_out(net: Network, probe: Probe, stack: _Stack, effort: Effort) -> bool:
    """The paper's recursion, on a stack. A frame's `subset` is 0 while it needs a leaf."""
    frames, choices, nodes, trial = stack.frames, stack.choices, probe.nodes, probe.trial[0]
    level, tried = 0, 0
    frames[0].size, frames[0].leaf, frames[0].subset, frames[0].depth = trial.size, -1, 0, 0
    while level >= 0 and tried <= effort.patience + 200 * (
        trial.vertex >= 0 and not effort.patience
    ):
        frame = frames[level]
        cut_back(net, probe, frame.size)
        is_start = frame.size == 1  # of a vertex's test, where three edges or more are in question
        if not frame.subset:
            frame.leaf += 1
            if frame.leaf >= frame.size or (frame.size >= effort.nodes and not is_start):
                level -= 1
                frames[max(level, 0)].subset = 0
                continue
            vertex = net.vertices[nodes[frame.leaf].vertex]
            if nodes[frame.leaf].degree > 1 or vertex.is_terminal or vertex.degree > _MOST_DEGREE:
                continue
            most = _MOST_DEGREE if is_start or frame.depth < effort.depth else 1
            frame.count, a = 0, vertex.first
            while a >= 0 and frame.count <= most:
                if net.vertices[net.arcs[a].to].place < 0:
                    if not _fails(net, probe, frame.leaf, a, frame.leaf):
                        choices[level, frame.count] = a
                        frame.count += 1
                    cut_back(net, probe, frame.size)
                    tried += 1
                a = net.arcs[a].next
            if frame.count > most:
                continue
        frame.subset += 1
        if frame.subset >> frame.count:
            if not level:
                return True
            level -= 1
            continue
        left = bit_count(frame.subset)
        is_out, is_single = is_start and left < 3, left == 1
        for choice in range(frame.count):
            if frame.subset >> choice & 1 and not is_out:
                is_out = _fails(
                    net, probe, frame.leaf, choices[level, choice], -1 if is_single else frame.leaf
                )
                tried += 1
        if not (is_out or exceeds_bound(net, probe, -1) or has_cheaper_tree(net, probe)):
            level += 1
            below = frames[level]
            below.size, below.subset = trial.size, 0
            below.leaf = -1 if effort.any_leaf else frame.size - 1
            below.depth = frame.depth + (frame.count > 1 and not is_start)
    return False


@routine
def _can_bypass(net: Network, pairs: Integers, count: int, v: int) -> bool:
    """Whether the first `count` pairs of arcs can stand in for the vertex.

    They may not add more edges than it has. Nor may they take the total weight to `INFINITY`,
    as they could by sharing an edge, or by adding free edges; see `Weights.positive`.
    """
    arcs = net.arcs
    state = net.state[0]
    total = state.fixed + state.total
    kept = added = more_free = 0
    a = net.vertices[v].first
    while a >= 0:
        total -= arcs[a].weight
        kept += arcs[a].is_kept
        more_free -= _is_free(net, a)
        a = arcs[a].next
    for index in range(count):
        a = pairs[0, index]
        b = pairs[1, index]
        more_free += _is_free(net, a) and _is_free(net, b)
        if arc_between(net.vertices, arcs, arcs[a].to, arcs[b].to) < 0:
            added += 1
            total = capped_sum(total, arcs[a].weight + arcs[b].weight)
    return (
        kept <= 2
        and added <= net.vertices[v].degree
        and more_free <= 0
        and total < INFINITY
        and has_spare_edges(net, count)
    )


@helper
def _is_free(net: Network, a: int) -> bool:
    return net.edges[net.arcs[a].edge].units == 0


@routine
def _replace(net: Network, probe: Probe, lists: Integers, v: int, test: int) -> None:
    """The vertex needs two edges at most. Put an edge in place of each pair that may be needed."""
    arcs = net.arcs
    costs = probe.duals.costs
    degree = net.vertices[v].degree
    count = 0
    a = net.vertices[v].first
    while a >= 0:
        b = arcs[a].next
        while b >= 0:
            plant(net, probe, v, -1, v)
            is_out = _fails(net, probe, 0, a, 0) or _fails(net, probe, 0, b, -1)
            if not is_out or (arcs[a].is_kept and arcs[b].is_kept):
                lists[0, count] = a
                lists[1, count] = b
                count += 1
            b = arcs[b].next
        a = arcs[a].next
    if not _can_bypass(net, lists, count, v):
        return
    begin_step(net, test, v, -1, degree, count)
    for index in range(count):
        a, b = lists[0, index], lists[1, index]
        new = add_bypass(net, a, b, count > 1)
        for root in range(costs.shape[1] if new >= 0 else 0):
            costs[new, root] = costs[arcs[a].twin, root] + costs[b, root]
            costs[new + 1, root] = costs[arcs[b].twin, root] + costs[a, root]
    remove_vertex(net, v, arcs[lists[0, 0]].to if count else -1)
