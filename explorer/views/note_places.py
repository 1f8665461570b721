"""Chooses where to write a note beside a vertex, so that no edge runs through it."""

import functools

import numpy as np
from PySide6.QtCore import QRectF

from explorer.look.painting import Points, crossing

_CLEAR = 1.5  # in half sizes of a box, from its centre; its corners are at 1.41


def clearest_first(places: list[QRectF], starts: Points, ends: Points) -> list[QRectF]:
    """Sort boxes by how clear they are of these lines. Those that are clear keep their order."""
    near = crossing(starts, ends, functools.reduce(QRectF.united, places))
    starts = starts[near]
    ends = ends[near]
    return sorted(places, key=lambda box: -_clearance(box, starts, ends))


def _clearance(box: QRectF, starts: Points, ends: Points) -> float:
    """Return the distance from a box's centre to the nearest line, or `_CLEAR` if that is less."""
    centre = np.array([box.center().x(), box.center().y()])
    half_size = np.array([box.width(), box.height()]) / 2
    origins = (starts - centre) / half_size
    directions = (ends - starts) / half_size
    squared_lengths = np.maximum((directions**2).sum(axis=1), 1e-9)
    along = np.clip(-(origins * directions).sum(axis=1) / squared_lengths, 0, 1)
    nearest = origins + along[:, None] * directions
    return float(np.linalg.norm(nearest, axis=1).min(initial=_CLEAR))
