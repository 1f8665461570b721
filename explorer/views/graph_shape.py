"""The geometry of a graph's edges. Parallel edges and loops bend, so that each can be seen."""

import numpy as np
from numpy.typing import NDArray

from explorer.documents.document import Document
from explorer.look.painting import Points

_PIECES = 12
_LONGEST_LABEL = 18
_LOOP_RADIUS = 0.22  # as a share of the spacing


class GraphShape:
    def __init__(self, document: Document) -> None:
        self.document = document
        ends = np.sort(document.graph.ends)
        self._starts = document.positions[ends[:, 0]]
        self._ends = document.positions[ends[:, 1]]
        lengths = np.linalg.norm(self._ends - self._starts, axis=1)
        self.spacing = self._spacing(lengths[lengths > 0])
        self.middles = (self._starts + self._ends) / 2

        rank, twins = _rank_among_twins(ends)
        bent = np.flatnonzero((twins > 1) | (lengths == 0))
        self._curve_of = np.full(len(ends), -1)
        self._curve_of[bent] = np.arange(len(bent))
        self._curves = self._bend(bent, rank[bent], twins[bent])
        self.middles[bent] = self._curves[:, _PIECES // 2]

    def _spacing(self, lengths: NDArray[np.float64]) -> float:
        """Return how far apart neighbouring vertices typically stand."""
        positions = self.document.positions
        if len(positions) < 2:
            return 1.0
        side = float(np.ptp(positions, axis=0).max())
        if_even = side / len(positions) ** 0.5 or 1.0  # were they spread over a square
        return min(float(np.median(lengths)), if_even) if len(lengths) else if_even

    def _bend(self, edges: NDArray[np.int64], rank: Points, twins: Points) -> Points:
        """Return the points along each edge, in the shape (edges, points, 2).

        Points are complex numbers here, so that multiplying by `1j` turns by a right angle.
        """
        start = self._starts[edges] @ [1, 1j]
        end = self._ends[edges] @ [1, 1j]
        along = np.linspace(0, 1, _PIECES + 1)[:, None]
        bulge = (2 * rank - twins + 1) / twins  # twins bend to both sides of the straight line
        arc = start + (end - start) * (along + 1j * along * (1 - along) * bulge)
        radius = _LOOP_RADIUS * self.spacing * (1 + rank / 2)
        loop = start + 1j * (np.exp(2j * np.pi * along) - 1) * radius
        curve = np.where(start == end, loop, arc).T
        return np.stack([curve.real, curve.imag], axis=-1)

    def segments(self, edges: NDArray[np.int64]) -> tuple[Points, Points]:
        """Return the starts and the ends of the straight pieces that draw these edges."""
        curve = self._curve_of[edges]
        straight = edges[curve < 0]
        curves = self._curves[curve[curve >= 0]]
        return (
            np.vstack([self._starts[straight], curves[:, :-1].reshape(-1, 2)]),
            np.vstack([self._ends[straight], curves[:, 1:].reshape(-1, 2)]),
        )

    def label(self, vertex: int) -> str:
        name = self.document.name_of(vertex)
        return name if len(name) <= _LONGEST_LABEL else name[: _LONGEST_LABEL - 1] + "…"


def _rank_among_twins(ends: NDArray[np.int32]) -> tuple[Points, Points]:
    """Return, for each edge, its place among the edges with the same ends, and their number."""
    keys = ends[:, 0].astype(np.int64) << 32 | ends[:, 1]
    order = np.argsort(keys, kind="stable")
    first = np.searchsorted(keys[order], keys, "left")
    last = np.searchsorted(keys[order], keys, "right")
    place = np.empty(len(keys))
    place[order] = np.arange(len(keys))
    return place - first, (last - first).astype(np.float64)
