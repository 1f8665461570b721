"""A picture that can be panned, zoomed and fitted, by mouse or keyboard."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer
from PySide6.QtGui import (
    QFontInfo,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPixmap,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from explorer.look.labels import plain_tooltip
from explorer.look.painting import Points, inside, pen
from explorer.look.theme import Theme, theme_of
from explorer.model.selection import Selection
from explorer.model.session import Session

_ZOOM_STEP = 1.3
_LEAST_ZOOM = 0.5
_MOST_MAGNIFICATION = 4  # beyond the zoom at which every label can be read
_EMPTY_EXTENT = 6.0  # the room that an empty picture offers for drawing in
_REVEAL_MARGIN = 20  # pixels; a point nearer to the border is not well within view
_WHEEL_NOTCH = 120  # in Qt's eighths of a degree
_KEY_PRESSES_ACROSS = 8  # so many pan the picture by its own width
_STILL_FROM = 8000  # a picture of so many points moves as a still image
_REST_MS = 150
_PAN_KEYS = {
    Qt.Key.Key_Left: (1, 0),
    Qt.Key.Key_Right: (-1, 0),
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
}


class _Still(NamedTuple):
    """A still is an image of the picture, with the camera that it was taken by."""

    image: QPixmap
    centre: Points
    scale: Points
    look: object  # the theme, size and font that it was drawn with


class Canvas(QWidget):
    """A canvas has the camera, and its subclasses give the points and draw them.

    An item is the number of a point. `zoom` is 1 when everything fits.
    """

    def __init__(self, session: Session, selection: Selection, name: str) -> None:
        super().__init__()
        self.session = session
        self.selection = selection
        self.points: Points = np.zeros((0, 2))
        self.zoom = 1.0
        self.centre: Points = np.zeros(2)
        self.is_fitted = True
        self._extent: Points = np.zeros(2)
        self._middle: Points = np.zeros(2)
        self._pressed_at: QPointF | None = None
        self._is_dragging = False
        self._frozen_scale: Points | None = None
        self._still: _Still | None = None
        self._resting = QTimer(self, singleShot=True, interval=_REST_MS)
        self._resting.timeout.connect(self.redraw)
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self.setMinimumSize(150, 120)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    # For subclasses

    def scale_at(self, zoom: float) -> Points:
        """Return the pixels that one unit takes at this zoom, across and down."""
        raise NotImplementedError

    def reading_zoom(self) -> float:
        """Return the zoom at which every label can be read."""
        raise NotImplementedError

    def draw(self, painter: QPainter, theme: Theme) -> None:
        raise NotImplementedError

    def zoom_to_step(self) -> None:
        """Show the part that the current step is about, at a size that can be read."""
        raise NotImplementedError

    def item_at(self, position: QPointF) -> int | None:
        raise NotImplementedError

    def describe(self, item: int) -> str:
        """Return the item's tooltip."""
        raise NotImplementedError

    def clicked(self, item: int | None) -> None: ...

    def double_clicked(self, item: int) -> None: ...

    def hovered(self, item: int | None) -> None: ...

    def key_pressed(self, key: int) -> bool:
        """Act on a key, and return whether it meant anything here."""
        return False

    # The camera

    @property
    def text_pixels(self) -> int:
        return QFontInfo(self.font()).pixelSize()

    @property
    def scale(self) -> Points:
        return self.scale_at(self.zoom) if self._frozen_scale is None else self._frozen_scale

    @property
    def span(self) -> Points:
        """Return the widget's width and height in pixels."""
        return np.array([self.width(), self.height()], dtype=np.float64)

    @property
    def extent(self) -> Points:
        """Return the width and height of the picture, in its own units."""
        return self._extent

    def set_points(self, points: Points, keeps_frame: bool = False) -> None:
        """Show these points. With `keeps_frame`, nothing moves until the user asks for a fit."""
        self.points = points
        if keeps_frame:
            self.is_fitted = False
        elif not len(points):
            self._extent = np.full(2, _EMPTY_EXTENT)
            self._middle = np.zeros(2)
        else:
            self._extent = np.ptp(points, axis=0)
            self._middle = points.min(axis=0) + self._extent / 2
        if self.is_fitted:
            self.fit()
        self.redraw()

    def to_screen(self, points: Points) -> Points:
        return (points - self.centre) * self.scale + self.span / 2

    def to_world(self, position: QPointF) -> Points:
        return self.centre + ([position.x(), position.y()] - self.span / 2) / self.scale

    def end_press(self) -> None:
        self._pressed_at = None
        self.unsetCursor()

    def position_of(self, item: int) -> QPointF:
        return QPointF(*self.to_screen(self.points[item]))

    def area(self, margin: float = 0) -> QRectF:
        """Return the widget's rectangle, grown by a margin on every side."""
        return QRectF(self.rect()).adjusted(-margin, -margin, margin, margin)

    def nearest(self, position: QPointF, within: float) -> int | None:
        """Return the point nearest to a position, if it is within so many pixels."""
        if not len(self.points):
            return None
        offsets = self.to_screen(self.points) - [position.x(), position.y()]
        squares = (offsets**2).sum(axis=1)
        return int(squares.argmin()) if squares.min() <= within**2 else None

    def fit(self) -> None:
        """Show the whole picture, and keep doing so when it or the widget changes."""
        if not self.is_fitted:
            self.is_fitted = True
            self.set_points(self.points)
        self.zoom = 1.0
        self.centre = self._middle.copy()
        self.update()

    def look_at(self, centre: Points, zoom: float | None = None) -> None:
        """Move the camera, but never so far that the picture is lost from view."""
        low = self._middle - self._extent / 2
        high = self._middle + self._extent / 2
        if self.selection.is_editing:  # leave room to draw beside the graph
            one_screen = self.span / self.scale
            low = low - one_screen
            high = high + one_screen
        self.centre = np.clip(centre, low, high)
        self.zoom = zoom or self.zoom
        self.is_fitted = False
        self.update()

    def reveal(self, points: Points) -> None:
        """Pan only if none of the points is well within view."""
        if self.is_fitted or not len(points):
            return
        if not inside(self.to_screen(points), self.area(-_REVEAL_MARGIN)).any():
            self.look_at(points[0])

    def pan(self, dx: float, dy: float) -> None:
        self.look_at(self.centre - np.array([dx, dy]) / self.scale)

    def zoom_by(self, factor: float, about: QPointF | None = None) -> None:
        """Zoom so that whatever lies at `about`, or else in the middle, stays where it is."""
        if not len(self.points):
            return
        offset = np.zeros(2) if about is None else [about.x(), about.y()] - self.span / 2
        fixed_point = self.centre + offset / self.scale
        most_zoom = _MOST_MAGNIFICATION * max(self.reading_zoom(), 1)
        zoom = min(max(self.zoom * factor, _LEAST_ZOOM), most_zoom)
        self.look_at(fixed_point - offset / self.scale_at(zoom), zoom)

    # Qt's events

    def sizeHint(self) -> QSize:
        return QSize(360, 400)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = theme_of(self)
        with QPainter(self) as painter:
            if self._still is not None and self._still.look == self._look(theme):
                self._paint_still(painter, theme, self._still)
            else:
                self._paint_anew(painter, theme)
            uses_keyboard = self.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
            if self.hasFocus() and uses_keyboard:
                painter.setPen(pen(theme.selected))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(self.area(-0.5))

    def _look(self, theme: Theme) -> object:
        """Return a value that changes whenever a still image would no longer look right."""
        return theme.name, self.size(), self.font()

    def paint_on(self, painter: QPainter, theme: Theme) -> None:
        """Paint the picture as the camera sees it, on the widget or into an export."""
        painter.fillRect(self.rect(), theme.paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if len(self.points):
            self._frozen_scale = self.scale_at(self.zoom)  # asked for hundreds of times a frame
            try:
                self.draw(painter, theme)
            finally:
                self._frozen_scale = None

    def redraw(self) -> None:
        """Paint again because what is drawn has changed, and not only the camera."""
        self._still = None
        self.update()

    def _paint_anew(self, painter: QPainter, theme: Theme) -> None:
        if len(self.points) < _STILL_FROM:
            self.paint_on(painter, theme)
            return
        image = QPixmap(self.size() * self.devicePixelRatio())
        image.setDevicePixelRatio(self.devicePixelRatio())
        with QPainter(image) as own:
            self.paint_on(own, theme)
        self._still = _Still(image, self.centre, self.scale, self._look(theme))
        painter.drawPixmap(0, 0, image)

    def _paint_still(self, painter: QPainter, theme: Theme, still: _Still) -> None:
        """A huge picture moves as an image, and is drawn again once the camera rests."""
        left, top = self.to_screen(still.centre - self.span / 2 / still.scale)
        width, height = self.span * self.scale / still.scale
        target = QRectF(left, top, width, height)
        painter.fillRect(self.rect(), theme.paper)
        painter.drawPixmap(target, still.image, QRectF(still.image.rect()))
        has_moved = (still.centre != self.centre).any() or (still.scale != self.scale).any()
        if has_moved:
            self._resting.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.is_fitted:
            self.fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        notches = event.angleDelta().y() / _WHEEL_NOTCH
        self.zoom_by(_ZOOM_STEP**notches, event.position())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() in (Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton):
            self._pressed_at = event.position()
            self._is_dragging = False

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._pressed_at is None or not len(self.points):
            item = self.item_at(event.position())
            shape = (
                Qt.CursorShape.ArrowCursor if item is None else Qt.CursorShape.PointingHandCursor
            )
            self.setCursor(shape)
            self.hovered(item)
            return
        moved = event.position() - self._pressed_at
        if self._is_dragging or moved.manhattanLength() >= QApplication.startDragDistance():
            self._is_dragging = True
            self._pressed_at = event.position()
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
            self.pan(moved.x(), moved.y())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        is_click = self._pressed_at is not None and not self._is_dragging
        self.end_press()
        if is_click and event.button() == Qt.MouseButton.LeftButton:
            self.clicked(self.item_at(event.position()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        item = self.item_at(event.position())
        if item is None:
            self.fit()
        else:
            self.double_clicked(item)

    def leaveEvent(self, event: QEvent) -> None:
        self.hovered(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if not len(self.points):
            super().keyPressEvent(event)
        elif key in (Qt.Key.Key_Plus, Qt.Key.Key_Equal, Qt.Key.Key_Minus):
            self.zoom_by(1 / _ZOOM_STEP if key == Qt.Key.Key_Minus else _ZOOM_STEP)
        elif key in _PAN_KEYS and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.pan(*(np.array(_PAN_KEYS[key]) * self.span / _KEY_PRESSES_ACROSS))
        elif not self.key_pressed(key):
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            item = self.item_at(QPointF(event.pos()))
            text = "" if item is None else plain_tooltip(self.describe(item))
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)
