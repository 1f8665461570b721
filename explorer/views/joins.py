"""Joins as diamonds whose colour and size show their cost, so the dear ones stand out from afar."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter

from explorer.look.painting import Points, pen
from explorer.look.theme import Theme, node_shape
from explorer.model.shading import Shades
from solver.decomposition.nice import Kind

_MOST_MARKERS = 400
_LARGEST_RADIUS = 8.0


def draw_join_markers(
    painter: QPainter,
    theme: Theme,
    points: Points,
    shades: Shades,
    items: NDArray[np.int64],
    least_size: float,
) -> None:
    """Of too many joins, the dearest are drawn."""
    points, shares, levels = points[items], shades.shares[items], shades.levels[items]
    radii = np.maximum(_LARGEST_RADIUS * shares**0.3, 0.7 * least_size)
    colours = {level: theme.cost(level) for level in set(levels.tolist())}
    outline = pen(theme.muted, 0.6)
    shown = np.argsort(shares, kind="stable")[-_MOST_MARKERS:]
    style = None
    for (x, y), radius, level in zip(
        points[shown].tolist(), radii[shown].tolist(), levels[shown].tolist(), strict=True
    ):
        if style != (style := (level, radius > 2.5)):
            painter.setPen(outline if radius > 2.5 else Qt.PenStyle.NoPen)
            painter.setBrush(colours[level])
        painter.drawPolygon(node_shape(Kind.JOIN, x, y, radius))
