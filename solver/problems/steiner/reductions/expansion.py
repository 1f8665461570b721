"""The expansion test deletes edges and replaces vertices, by trying how a tree could use them.

Suppose that an optimal tree has the *target*: a certain edge, or three edges or more at a certain
vertex. That much is a small *trial tree*, which the `conditions` may rule out at once. If not, take
a leaf that is no terminal. An optimal tree has no such leaf, so it goes on from there by some set
of arcs. If every such *extension* is ruled out in its turn, the trial tree is ruled out too.

Then some optimal tree does without the target. An edge is deleted, and a vertex is replaced by
bypasses. Giving up early is always safe, as it leaves the target in place.

Without any extension, this is the classic Steiner distance test, the replacement of vertices of low
degree, or the test by reduced costs. See section 2 of Polzin and Vahdati, "Extending Reduction
Techniques for the Steiner Tree Problem".
"""

from typing import NamedTuple

import numpy as np

from solver.problems.steiner.network.editing import begin_step, remove_edge
from solver.problems.steiner.network.history import Records
from solver.problems.steiner.network.records import Network
from solver.problems.steiner.reductions.conditions import (
    attach_and_rule_out,
    exceeds_bound,
    has_cheaper_tree,
)
from solver.problems.steiner.reductions.replacing import replace_vertex
from solver.problems.steiner.reductions.trial_tree import MOST_NODES, TrialTree, cut_back, start_at
from solver.runtime.heap import Integers
from solver.runtime.jit import bit_count, is_raised, kernel, routine

_MOST_DEGREE = 9  # a leaf with more edges has too many extensions to try
_CHOICE_COLUMNS = 64  # enough for the pairs of that many arcs, which `replace_vertex` lists there
_USUAL_ARCS_FOR_A_VERTEX = 200  # `most_arcs` for a target vertex, if the effort names none

# A frame stands for one call of the paper's recursive test, on one trial tree.
_FRAME = np.dtype(
    [
        ("size", np.int64),  # the number of nodes in that tree
        ("leaf", np.int64),  # the node at which it is being extended
        ("choice_count", np.int64),  # how many arcs may leave that leaf
        ("extension", np.int64),  # a bit for each of them that is in use, or 0 between leaves
        ("depth", np.int64),  # how many of the frames before it had a choice of arcs
    ]
)


class Effort(NamedTuple):
    """An effort says what a sweep tests, and how hard it tries to rule each target out."""

    test: int  # as the history will name it
    most_degree: int = 0  # the targets are vertices up to this degree, or the edges if it is 0
    most_depth: int = 0  # from this depth on, a leaf is extended only if it has one way to go on
    most_nodes: int = 0  # a tree of this size is not extended
    most_arcs: int = 0  # that are tried for one target
    any_leaf: bool = False  # or only those that the last extension added


class _Stack(NamedTuple):
    frames: Records
    choices: Integers  # [frame, i]: the arcs that may leave its leaf


def sweep(net: Network, tree: TrialTree, effort: Effort, most_work: int) -> None:
    """Test each edge or each vertex once, or as many as `most_work` allows."""
    stack = _Stack(
        frames=np.zeros(MOST_NODES, _FRAME),
        choices=np.zeros((MOST_NODES + 1, _CHOICE_COLUMNS), np.int64),
    )
    plain_effort = effort._replace(test=int(effort.test))  # an enum would compile the kernel anew
    _sweep(net, tree, stack, plain_effort, most_work)


@kernel
def _sweep(net: Network, tree: TrialTree, stack: _Stack, effort: Effort, most_work: int) -> None:
    """Test the targets in turn. The bypasses that replace a vertex are tested at once, as edges."""
    state = net.state[0]
    tests_vertices = effort.most_degree > 0
    target_count = len(net.vertices) if tests_vertices else state.arcs
    deadline = state.work + most_work
    offset = state.work  # Each sweep starts somewhere else, in case its work runs out.
    for turn in range(target_count):
        if state.work > deadline or is_raised(net.stop_flag):
            break
        target = (turn + offset) % target_count
        if tests_vertices:
            first_arc = state.arcs
            vertex = net.vertices[target]
            if not (vertex.is_terminal or vertex.is_gone) and vertex.degree <= effort.most_degree:
                start_at(net, tree, target, -1, target)
                if _is_ruled_out(net, tree, stack, effort):
                    replace_vertex(net, tree, stack.choices, target, effort.test)
            stop_arc = state.arcs
        else:
            first_arc = target
            stop_arc = target + 1

        for a in range(first_arc, stop_arc):
            arc = net.arcs[a]
            u = net.arcs[arc.twin].head
            v = arc.head
            if u < v and not arc.is_kept:  # This passes over twins and removed arcs too.
                start_at(net, tree, u, arc.edge, -1)
                is_out_at_once = attach_and_rule_out(net, tree, 0, a, -1)
                if is_out_at_once or _is_ruled_out(net, tree, stack, effort):
                    begin_step(net, effort.test, u, v, tree.state[0].value, tree.state[0].against)
                    remove_edge(net, a)
    cut_back(net, tree, 0)


@routine
def _is_ruled_out(net: Network, tree: TrialTree, stack: _Stack, effort: Effort) -> bool:
    """Say whether the trial tree has a leaf at which every extension can be ruled out.

    This is the paper's recursive EXTENDED-TEST, with a frame on a stack for each call. A frame
    takes its tree's leaves in turn, and at each leaf the extensions in turn. An extension that no
    condition rules out gets a frame of its own. If that frame fails, so does the leaf.
    """
    frames = stack.frames
    choices = stack.choices
    state = tree.state[0]
    most_arcs = effort.most_arcs
    if state.target_vertex >= 0 and most_arcs == 0:
        most_arcs = _USUAL_ARCS_FOR_A_VERTEX
    arcs_tried = 0
    level = 0
    frames[0].size = state.size
    frames[0].leaf = -1
    frames[0].extension = 0
    frames[0].depth = 0
    while level >= 0 and arcs_tried <= most_arcs:
        frame = frames[level]
        cut_back(net, tree, frame.size)
        is_lone_vertex = frame.size == 1  # A target vertex has been given no edges yet.

        if not frame.extension:  # Go on to the next leaf.
            frame.leaf += 1
            is_too_large = frame.size >= effort.most_nodes and not is_lone_vertex
            if frame.leaf >= frame.size or is_too_large:
                # This tree stands, so the frame before it must try another leaf.
                level -= 1
                frames[max(level, 0)].extension = 0
                continue
            node = tree.nodes[frame.leaf]
            vertex = net.vertices[node.vertex]
            if node.degree > 1 or vertex.is_terminal or vertex.degree > _MOST_DEGREE:
                continue

            # List the arcs that close no cycle, and that are not ruled out on their own.
            may_branch = is_lone_vertex or frame.depth < effort.most_depth
            most_choices = _MOST_DEGREE if may_branch else 1
            frame.choice_count = 0
            a = vertex.first_arc
            while a >= 0 and frame.choice_count <= most_choices:
                if net.vertices[net.arcs[a].head].tree_node < 0:
                    if not attach_and_rule_out(net, tree, frame.leaf, a, frame.leaf):
                        choices[level, frame.choice_count] = a
                        frame.choice_count += 1
                    cut_back(net, tree, frame.size)
                    arcs_tried += 1
                a = net.arcs[a].next
            if frame.choice_count > most_choices:
                continue

        frame.extension += 1
        extension_count = (1 << frame.choice_count) - 1
        if frame.extension > extension_count:  # All were ruled out, and so this tree is.
            if level == 0:
                return True
            level -= 1
            continue

        # A target vertex may keep two edges, since a bypass will stand for them.
        arc_count = bit_count(frame.extension)
        is_out = is_lone_vertex and arc_count < 3
        fork = -1 if arc_count == 1 else frame.leaf
        for choice in range(frame.choice_count):
            is_chosen = (frame.extension >> choice) & 1
            if is_chosen and not is_out:
                is_out = attach_and_rule_out(net, tree, frame.leaf, choices[level, choice], fork)
                arcs_tried += 1
        if is_out or exceeds_bound(net, tree, -1) or has_cheaper_tree(net, tree):
            continue

        level += 1
        deeper = frames[level]
        deeper.size = state.size
        deeper.extension = 0
        deeper.leaf = -1 if effort.any_leaf else frame.size - 1  # just before the first to try
        had_choice = frame.choice_count > 1 and not is_lone_vertex
        deeper.depth = frame.depth + had_choice
    return False
