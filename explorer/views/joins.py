"""Draws joins as diamonds whose colour and size show their cost, so that dear ones stand out."""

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
_OUTLINED_ABOVE = 2.5  # a smaller radius would be all outline


def draw_join_markers(
    painter: QPainter,
    theme: Theme,
    points: Points,
    shades: Shades,
    items: NDArray[np.int64],
    least_size: float,
) -> None:
    """Draw the dearest joins last, and so on top. If there are too many, leave out the cheapest."""
    shares = shades.shares[items]
    radii = np.maximum(_LARGEST_RADIUS * shares**0.3, 0.7 * least_size)
    shown = np.argsort(shares, kind="stable")[-_MOST_MARKERS:]
    centres = points[items[shown]].tolist()
    levels = shades.levels[items[shown]].tolist()
    outline = pen(theme.muted, 0.6)
    last_style = None
    for (x, y), radius, level in zip(centres, radii[shown].tolist(), levels, strict=True):
        has_outline = radius > _OUTLINED_ABOVE
        style = (level, has_outline)
        if style != last_style:  # changing the pen or the brush is slow
            painter.setPen(outline if has_outline else Qt.PenStyle.NoPen)
            painter.setBrush(theme.cost(level))
            last_style = style
        painter.drawPolygon(node_shape(Kind.JOIN, x, y, radius))
