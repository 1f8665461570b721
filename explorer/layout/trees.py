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


@dataclass(frozen=True, eq=False)
class TreeLayout:
    points: NDArray[np.float64]  # (nodes, 2); y is the depth
    parent: NDArray[np.int32]
    room: NDArray[np.float64]  # how wide each node can be drawn without meeting a neighbour

    def path_up(self, node: int) -> list[int]:
        """From the node to the root."""
        path = [node]
        while self.parent[path[-1]] != NO_PARENT:
            path.append(int(self.parent[path[-1]]))
        return path


class _Outline:
    """The leftmost and rightmost x at each depth of a subtree, deepest first, less `shift`."""

    __slots__ = ("left", "right", "shift")

    def __init__(self) -> None:
        self.left: list[float] = []
        self.right: list[float] = []
        self.shift = 0.0

    def place_beside(self, other: "_Outline") -> tuple["_Outline", float]:
        """Put `other` on the right. Returns the joint outline and how far `other` moved."""
        depth = min(len(self.left), len(other.left))
        overlap = max(a - b for a, b in zip(self.right[-depth:], other.left[-depth:], strict=True))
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
    """The widest node is one unit wide. With `bracket`, a parent claims the span of its children,
    for links that are drawn as brackets."""
    widths = widths / widths.max()
    halves = (widths / 2).tolist()
    order = list(children_first)
    children: list[list[int]] = [[] for _ in parent]
    outlines: dict[int, _Outline] = {}
    x = [0.0] * len(parent)  # relative to the parent, until the last pass
    for node in order:
        own = children[node]
        outline = outlines.pop(own[0]) if own else _Outline()
        half = 0.0
        if len(own) > 1:
            for child in own[1:]:
                outline, x[child] = outline.place_beside(outlines.pop(child))
            half = x[own[-1]] / 2
            outline.shift -= half
            for child in own:
                x[child] -= half
        half = max(halves[node], half * bracket)
        outline.left.append(-half - outline.shift)
        outline.right.append(half - outline.shift)
        outlines[node] = outline
        if parent[node] != NO_PARENT:
            children[parent[node]].append(node)
    depth = [0] * len(parent)
    for node in reversed(order[:-1]):
        x[node] += x[parent[node]]
        depth[node] = depth[parent[node]] + 1
    points = np.column_stack([x, depth])
    return TreeLayout(points, np.array(parent, dtype=np.int32), _room(points, widths))


def _room(points: NDArray[np.float64], widths: NDArray[np.float64]) -> NDArray[np.float64]:
    order = np.lexsort(points.T)
    steps = np.diff(points[order], axis=0)
    stretch = 2 * steps[:, 0] / (widths[order[:-1]] + widths[order[1:]])
    gaps = np.r_[np.inf, np.where(steps[:, 1] == 0, stretch, np.inf), np.inf]
    room = np.empty(len(points))
    room[order] = np.minimum(gaps[:-1], gaps[1:])
    return room * widths


def decomposition_layout(nice: NiceDecomposition) -> TreeLayout:
    """Children stand in the order in which the DP visits them, as they do in the nice form."""
    parent, top_down = nice.decomposition.rooted(nice.root)
    bottom_up = np.array(top_down[::-1])
    order = bottom_up[np.argsort(nice.top_node[bottom_up], kind="stable")]
    return tidy_layout(
        parent, order.tolist(), np.sqrt(nice.size[nice.top_node] + 0.5), bracket=False
    )


def nice_layout(nice: NiceDecomposition) -> TreeLayout:
    words = np.minimum(nice.size, 16) + 2 + (nice.kind == Kind.EDGE)
    return tidy_layout(nice.parents().tolist(), range(len(nice)), words + 0.5, bracket=True)
