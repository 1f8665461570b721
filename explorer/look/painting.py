"""Drawing many lines and dots in one call, and placing labels so that none overlap."""

import functools
import math
from collections import defaultdict
from typing import Any

import numpy as np
import shiboken6
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPaintEngine, QPainter, QPen

Points = NDArray[np.float64]

CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
_STAMPED_FROM = 100  # dots
_KEY_BASE = 32_749  # a prime that is larger than any screen is wide
_SMOOTH_UP_TO = 2500  # antialiasing more items than this costs the frame rate


def pen(colour: QColor, width: float = 1.0, square: bool = False) -> QPen:
    cap = Qt.PenCapStyle.SquareCap if square else Qt.PenCapStyle.RoundCap
    return QPen(colour, width, Qt.PenStyle.SolidLine, cap, Qt.PenJoinStyle.RoundJoin)


def dashed(colour: QColor, width: float) -> QPen:
    line = QPen(colour, width)
    line.setDashPattern([2.5, 2.5])
    return line


def sized(font: QFont, pixels: float, bold: bool = False) -> QFont:
    result = QFont(font)
    result.setPixelSize(max(1, round(pixels)))
    result.setBold(bool(bold))
    return result


def draw_lines(
    painter: QPainter,
    starts: Points,
    ends: Points,
    colour: QColor,
    width: float,
    is_dashed: bool = False,
) -> None:
    lines = _distinct(np.hstack([starts, ends]))
    if not len(lines):
        return
    is_many = len(lines) > _SMOOTH_UP_TO
    if is_many and width < 2:
        width = 1.0  # which Qt draws several times faster
    line_pen = dashed(colour, width) if is_dashed else pen(colour, width)
    line_pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.setPen(line_pen)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, not is_many)
    if not isinstance(painter, QPainter):  # one that writes TikZ
        for x0, y0, x1, y1 in lines.tolist():
            painter.drawLine(QPointF(x0, y0), QPointF(x1, y1))
        return
    # A QLineF is four doubles, so Qt can read the array where it lies.
    first: Any = shiboken6.wrapInstance(lines.ctypes.data, QLineF)
    painter.drawLines(first, len(lines))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)


def draw_dots(
    painter: QPainter, points: Points, colour: QColor, size: float, square: bool = False
) -> None:
    points = _distinct(points)
    is_square = square or size < 2.5 or (len(points) > _SMOOTH_UP_TO and size < 5)
    is_raster = (
        isinstance(painter, QPainter) and painter.paintEngine().type() == QPaintEngine.Type.Raster
    )
    if len(points) > _STAMPED_FROM and is_raster and not is_square:
        stamp = _stamp(colour.rgba(), round(size, 1), painter.device().devicePixelRatio())
        corners = points - stamp.deviceIndependentSize().width() / 2
        for x, y in corners.round().astype(int).tolist():
            painter.drawImage(x, y, stamp)
    elif not is_raster:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        radius = 0 if is_square else size / 2
        for x, y in points.tolist():
            painter.drawRoundedRect(centred(x, y, size, size), radius, radius)
    elif len(points):
        painter.setPen(pen(colour, size, is_square))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, len(points) <= _SMOOTH_UP_TO)
        columns: Any = points.T.copy()
        painter.drawPointsNp(columns[0], columns[1])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)


@functools.lru_cache(maxsize=64)
def _stamp(rgba: int, size: float, pixel_ratio: float) -> QImage:
    """Draw one dot as an image, which is copied several times faster than a circle is filled."""
    side = math.ceil((size + 1) * pixel_ratio)
    image = QImage(side, side, QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(QColor.fromRgba(rgba), size * pixel_ratio))
        painter.drawPoint(QPointF(side / 2, side / 2))
    image.setDevicePixelRatio(pixel_ratio)
    return image


def _distinct(items: Points) -> Points:
    """Of many items that fall on the same pixels, one is enough."""
    if len(items) > _SMOOTH_UP_TO:
        # Each item's pixels are read as the digits of one number.
        keys = np.rint(items).astype(np.int64) @ (_KEY_BASE ** np.arange(items.shape[1]))
        _, firsts = np.unique(keys, return_index=True)
        items = items[firsts]
    return np.ascontiguousarray(items, dtype=np.float64)


def inside(points: Points, area: QRectF) -> NDArray[np.bool_]:
    x, y = points.T
    return (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())


def crossing(starts: Points, ends: Points, area: QRectF) -> NDArray[np.bool_]:
    """Say whether each line's bounding box meets the area."""
    left, top = np.minimum(starts, ends).T
    right, bottom = np.maximum(starts, ends).T
    across = (right >= area.left()) & (left <= area.right())
    return across & (bottom >= area.top()) & (top <= area.bottom())


def kept_within(box: QRectF, area: QRectF) -> QRectF:
    """Move a box sideways so that the area's edge does not cut it, if its middle is inside."""
    if not area.left() <= box.center().x() <= area.right():
        return box
    over_left = max(area.left() + 1 - box.left(), 0)
    over_right = max(box.right() - area.right() + 1, 0)
    return box.translated(over_left - over_right, 0)


def centred(x: float, y: float, width: float, height: float) -> QRectF:
    return QRectF(x - width / 2, y - height / 2, width, height)


class LabelSpace:
    """It hands out room for labels, first come first served."""

    _CELL = 48

    def __init__(self) -> None:
        self._taken: defaultdict[tuple[int, int], list[QRectF]] = defaultdict(list)

    def claim(self, box: QRectF) -> bool:
        """Take this room if it is free, and say whether it was."""
        columns = range(int(box.left() // self._CELL), int(box.right() // self._CELL) + 1)
        rows = range(int(box.top() // self._CELL), int(box.bottom() // self._CELL) + 1)
        cells = [self._taken[column, row] for column in columns for row in rows]
        if any(box.intersects(other) for cell in cells for other in cell):
            return False
        for cell in cells:
            cell.append(box)
        return True
