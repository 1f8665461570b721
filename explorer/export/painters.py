"""Turns something that paints into the bytes of a PNG, SVG or PDF file."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from PySide6.QtCore import QBuffer, QMarginsF, QPointF, QRect, QRectF, QSizeF
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

Paint = Callable[[Any], None]  # it is given a `QPainter`, or one that writes TikZ

_DOTS_PER_INCH = 96
_POINTS_PER_PIXEL = 72 / _DOTS_PER_INCH
_MOST_ENLARGEMENT = 1.15


def encoded(ending: str, size: QSizeF, paint: Paint, sharpness: float) -> bytes:
    """Paint a picture in the format with this ending. A PNG has `sharpness` dots for each pixel."""
    buffer = QBuffer()
    if ending == ".pdf":
        with pdf_painter(buffer, size) as (_, painter):
            paint(painter)
    elif ending == ".svg":
        _write_svg(buffer, size, paint)
    else:
        _write_png(buffer, size, paint, sharpness)
    return bytes_in(buffer)


def bytes_in(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


@contextmanager
def pdf_painter(buffer: QBuffer, size: QSizeF) -> Iterator[tuple[QPdfWriter, QPainter]]:
    """Open a PDF whose pages have this size in pixels."""
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(_DOTS_PER_INCH)
    writer.setCreator("Bagwise")
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    page = QPageSize(size * _POINTS_PER_PIXEL, QPageSize.Unit.Point, "", exactly)
    writer.setPageLayout(QPageLayout(page, QPageLayout.Orientation.Portrait, QMarginsF()))
    with QPainter(writer) as painter:
        yield writer, painter


@contextmanager
def fitted(painter: QPainter, size: QSizeF, room: QRectF) -> Iterator[None]:
    """Paint something of this size at the top of the room, shrunk if need be."""
    scale = min(room.width() / size.width(), room.height() / size.height(), _MOST_ENLARGEMENT)
    painter.save()
    painter.translate(QPointF(room.center().x() - scale * size.width() / 2, room.top()))
    painter.scale(scale, scale)
    painter.setClipRect(QRectF(QPointF(), size))
    try:
        yield
    finally:
        painter.restore()


def _write_svg(buffer: QBuffer, size: QSizeF, paint: Paint) -> None:
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setSize(size.toSize())
    generator.setViewBox(QRect(0, 0, round(size.width()), round(size.height())))
    generator.setResolution(_DOTS_PER_INCH)
    generator.setTitle("Bagwise")
    with QPainter(generator) as painter:
        paint(painter)


def _write_png(buffer: QBuffer, size: QSizeF, paint: Paint, sharpness: float) -> None:
    image: Any = QImage((size * sharpness).toSize(), QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(sharpness)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint(painter)
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")
