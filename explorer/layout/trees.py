"""Tidy layered drawings of rooted trees, in linear time and without recursion.

Subtrees are pushed together until their outlines touch, and a parent is centred
over its children, in the manner of Reingold and Tilford.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.decomposition.nice import Kind, NiceDecomposition
from solver.graph.tree_decomposition import NO_PARENT

_MOST_NAMES = 16  # a nice node's label is no wider than for so many vertices


@dataclass(frozen=True, eq=False)
class TreeLayout:
    """A layout says where each node of a rooted tree is drawn."""

    points: NDArray[np.float64]  # (nodes, 2); y is the depth
    parent: NDArray[np.int32]
    room: NDArray[np.float64]  # how wide each node can be drawn without meeting a neighbour

    def path_up(self, node: int) -> list[int]:
        """List the nodes from this one to the root."""
        path = [node]
        while self.parent[path[-1]] != NO_PARENT:
            path.append(int(self.parent[path[-1]]))
        return path


class _Outline:
    """An outline has the leftmost and the rightmost x at each depth of a subtree, deepest first.

    `shift` is still to be added to all of them, so that a subtree moves in one step.
    """

    __slots__ = ("left", "right", "shift")

    def __init__(self) -> None:
        self.left: list[float] = []
        self.right: list[float] = []
        self.shift = 0.0

    def place_beside(self, other: "_Outline") -> tuple["_Outline", float]:
        """Put `other` on the right, and return the joint outline and how far `other` moved."""
        depth = min(len(self.left), len(other.left))
        facing = zip(self.right[-depth:], other.left[-depth:], strict=True)
        overlap = max(own_right - other_left for own_right, other_left in facing)
        moved = overlap + self.shift - other.shift
        other.shift += moved
        # Only the shallower outline is copied, which keeps the whole linear.
        if len(self.left) >= len(other.left):
            self.right[-depth:] = [x + other.shift - self.shift for x in other.right]
            return self, moved
        other.left[-depth:] = [x + self.shift - other.shift for x in self.left]
        return other, moved


def tidy_layout(
    parent: list[int], children_first: Iterable[int], widths: NDArray[np.float64], bracket: bool
) -> TreeLayout:
    """Place the nodes, in units of the widest one's width.

    With `bracket`, a parent claims the span of its children, for links that are drawn as brackets.
    """
    widths = widths / widths.max()
    half_widths = (widths / 2).tolist()
    order = list(children_first)
    children: list[list[int]] = [[] for _ in parent]
    outlines: dict[int, _Outline] = {}
    x = [0.0] * len(parent)  # relative to the parent, until the last pass

    # Going up, put each node's subtrees side by side, and centre them below it.
    for node in order:
        own_children = children[node]
        outline = outlines.pop(own_children[0]) if own_children else _Outline()
        half_width = half_widths[node]
        if len(own_children) > 1:
            for child in own_children[1:]:
                outline, x[child] = outline.place_beside(outlines.pop(child))
            half_span = x[own_children[-1]] / 2
            outline.shift -= half_span
            for child in own_children:
                x[child] -= half_span
            if bracket:
                half_width = max(half_width, half_span)
        outline.left.append(-half_width - outline.shift)
        outline.right.append(half_width - outline.shift)
        outlines[node] = outline
        if parent[node] != NO_PARENT:
            children[parent[node]].append(node)

    # Going down from the root, which is last in the order, add up the relative places.
    depth = [0] * len(parent)
    for node in reversed(order[:-1]):
        x[node] += x[parent[node]]
        depth[node] = depth[parent[node]] + 1
    points = np.column_stack([x, depth])
    return TreeLayout(points, np.array(parent, dtype=np.int32), _room(points, widths))


def _room(points: NDArray[np.float64], widths: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return how wide each node can be drawn, if two neighbours grow by the same factor."""
    order = np.lexsort(points.T)  # level by level, and from left to right
    across, down = np.diff(points[order], axis=0).T
    pair_widths = widths[order[:-1]] + widths[order[1:]]
    factor_of_pair = np.where(down == 0, 2 * across / pair_widths, np.inf)
    factor_on_left = np.append(np.inf, factor_of_pair)
    factor_on_right = np.append(factor_of_pair, np.inf)
    factor = np.empty(len(points))
    factor[order] = np.minimum(factor_on_left, factor_on_right)
    return factor * widths


def decomposition_layout(nice: NiceDecomposition) -> TreeLayout:
    """Children stand in the order in which the DP visits them, as they do in the nice form."""
    parent, top_down = nice.decomposition.rooted(nice.root)
    bottom_up = np.array(top_down[::-1])
    order = bottom_up[np.argsort(nice.top_node[bottom_up], kind="stable")]
    widths = np.sqrt(nice.size[nice.top_node] + 0.5)  # a bag's names are broken into lines
    return tidy_layout(parent, order.tolist(), widths, bracket=False)


def nice_layout(nice: NiceDecomposition) -> TreeLayout:
    """A label is one line: the node's shape, one name or an edge's two, and the bag's names."""
    subject_words = np.where(nice.kind == Kind.EDGE, 2, 1)
    words = 1 + subject_words + np.minimum(nice.size, _MOST_NAMES)
    return tidy_layout(nice.parents().tolist(), range(len(nice)), words + 0.5, bracket=True)
