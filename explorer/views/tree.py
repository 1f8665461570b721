"""What the two trees share: a camera that scales width and depth apart, and labels that fit."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from explorer.documents.document import Document
from explorer.layout.trees import TreeLayout
from explorer.look.painting import (
    Points,
    centred,
    crossing,
    dashed,
    draw_lines,
    inside,
    kept_within,
    pen,
    sized,
)
from explorer.look.theme import Theme
from explorer.messages.solving import Plan
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Colouring, Shading
from explorer.views.canvas import Canvas

Mask = NDArray[np.bool_]
Items = NDArray[np.int64]

_SMALLEST_TEXT = 10  # pixels
_LARGEST_FITTED_TEXT = 1.9
_MOST_LABELS = 500
_MOST_SQUEEZED = 0.08
_NEARBY = 8


class TreeView(Canvas):
    """Sizes of labels are in ems, so that one measurement serves every zoom."""

    row_gap = 1.0  # the distance between levels, in label heights

    def __init__(self, session: Session, selection: Selection, shading: Shading, name: str) -> None:
        super().__init__(session, selection, name)
        self.shading = shading
        self._layout: TreeLayout | None = None
        self.is_done: Mask = np.zeros(0, dtype=np.bool_)
        self.is_lit: Mask = np.zeros(0, dtype=np.bool_)
        self._sizes: Points = np.zeros((0, 2))  # NaN until measured
        self._largest_label: Points = np.ones(2)
        self._boxes: dict[int, QRectF] = {}
        self._links: tuple[Points, Points, Items] = self.points, self.points, np.zeros(0, np.int64)
        self._anchor: Points | None = None
        selection.step_changed.connect(self._show_step)
        selection.vertex_changed.connect(self._show_vertex)
        shading.changed.connect(self.redraw)

    # For subclasses

    def layout_of(self, plan: Plan) -> TreeLayout:
        raise NotImplementedError

    def links(self) -> tuple[Points, Points, Items]:
        """The starts and ends of the lines, and the item whose state colours each."""
        raise NotImplementedError

    def current(self) -> int:
        raise NotImplementedError

    def done(self) -> Mask:
        """The items at or below the current step."""
        raise NotImplementedError

    def holding(self, vertex: int) -> Mask:
        raise NotImplementedError

    def is_added(self, item: int) -> bool:
        """Whether it is a bag that restructuring added, or the node that completes one."""
        raise NotImplementedError

    def largest_items(self) -> Items:
        raise NotImplementedError

    def measure(self, item: int) -> tuple[float, float]:
        raise NotImplementedError

    def draw_label(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> None:
        raise NotImplementedError

    def draw_markers(self, painter: QPainter, theme: Theme, items: Items, points: Points) -> None:
        """The items that have no room for a label."""
        raise NotImplementedError

    def draw_marks(self, painter: QPainter, theme: Theme) -> None:
        """Over the links, and under the items."""

    # Following the model

    @property
    def plan(self) -> Plan:
        assert self.session.plan is not None
        return self.session.plan

    @property
    def colouring(self) -> Colouring:
        return self.shading.colouring(self.plan)

    @property
    def document(self) -> Document:
        return self.plan.document

    def _show_step(self) -> None:
        plan = self.session.plan
        if plan is None:
            self._layout, self._boxes, self.is_fitted = None, {}, True
            self.set_points(np.zeros((0, 2)))
            return
        if self.layout_of(plan) is not self._layout:
            self._show_layout(self.layout_of(plan))
        self.is_done = self.done()
        self._anchor = self.points[self.current()]
        self.reveal(self.points[[self.current()]])
        self.redraw()

    def _show_layout(self, layout: TreeLayout) -> None:
        """A user who has zoomed in finds the current item where it was, at the same size."""
        kept = None
        if not self.is_fitted and self._anchor is not None:
            kept = (self._anchor - self.centre) * self.scale, self.zoom / self.reading_zoom()
        self._layout, self._boxes = layout, {}
        self.set_points(layout.points)
        self._forget_sizes()
        self._links = self.links()
        self._show_vertex()
        if kept is not None:
            zoom = max(kept[1] * self.reading_zoom(), 0.5)
            self.look_at(self.points[self.current()] - kept[0] / self.scale_at(zoom), zoom)

    def _show_vertex(self) -> None:
        if self._layout is not None:
            vertex = self.selection.vertex if self.session.is_plan_current else None
            self.is_lit = (
                np.zeros(len(self.points), bool) if vertex is None else self.holding(vertex)
            )
            self.redraw()

    def _forget_sizes(self) -> None:
        self._sizes = np.full((len(self.points), 2), np.nan)
        if len(self.points):
            self._largest_label = self._measured(self.largest_items()).max(axis=0)

    def _measured(self, items: Items) -> Points:
        for item in items[np.isnan(self._sizes[items, 0])].tolist():
            self._sizes[item] = self.measure(item)
        return self._sizes[items]

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._forget_sizes()

    # The camera

    def _natural_pitch(self) -> Points:
        """The distance between columns and between levels at which labels have the usual size."""
        return (self._largest_label * [1, self.row_gap] + [0.7, 0]) * self.text_pixels

    def _fitted_share(self) -> Points:
        pitch = self._natural_pitch()
        share = (
            np.maximum(self.span - [14, 14 + 12 * (self.extent[1] > 30)], 20)
            / (self.extent + 1)
            / pitch
        )
        return np.minimum(share, _LARGEST_FITTED_TEXT * np.array([1.0, 1.15]))

    def _squeeze(self) -> float:
        """The share of its natural width that a tree has when its levels reach theirs."""
        return float(np.clip(self._fitted_share()[0], _MOST_SQUEEZED, 1))

    def scale_at(self, zoom: float) -> Points:
        """Levels spread first, since the nodes that matter, high up, have room to either side."""
        fitted = self._fitted_share()
        across = min(fitted[0] * zoom, max(fitted[0], self._squeeze() * max(1, fitted[1] * zoom)))
        down = min(fitted[1] * zoom, max(fitted[1], 1, across))
        return np.array([across, down]) * self._natural_pitch()

    def _zoom_for(self, across: float) -> float:
        """The zoom that gives levels their natural distance, and columns this share of theirs."""
        fitted = self._fitted_share()
        return float(max(across / fitted[0], max(0.95, across / self._squeeze()) / fitted[1]))

    def reading_zoom(self) -> float:
        return self._zoom_for(1)

    def zoom_to_step(self) -> None:
        if self._layout is None or self._fitted_share().min() > 0.8:
            self.fit()
            return
        centre = self.points[self.current()]
        near = np.argsort(np.abs((self.points - centre) * [0.2, 1]).sum(axis=1))[:_NEARBY]
        needed = (self._measured(near)[:, 0] + 1) * self.text_pixels / self._layout.room[near]
        self.look_at(centre, self._zoom_for(min(needed.max() / self._natural_pitch()[0], 1)))

    def item_at(self, position: QPointF) -> int | None:
        for item, box in self._boxes.items():
            if box.contains(position):
                return item
        return self.nearest(position, 12)

    # Drawing

    def draw(self, painter: QPainter, theme: Theme) -> None:
        points = self.to_screen(self.points)
        visible = np.flatnonzero(inside(points, self.area(self._natural_pitch().max())))
        self._draw_links(painter, theme)
        self.draw_marks(painter, theme)
        pixels, labelled = self._choose_labels(visible)
        bare = visible[~np.isin(visible, labelled)] if len(labelled) else visible
        self.draw_markers(painter, theme, bare, points)
        painter.setFont(sized(self.font(), pixels))
        sizes = (self._sizes[labelled] * pixels).tolist()
        self._boxes = {
            item: centred(*points[item], *size)
            for item, size in zip(labelled.tolist(), sizes, strict=True)
        }
        for item, box in self._boxes.items():
            moved = kept_within(box, self.area())
            if moved != box and not any(
                moved.intersects(b) for i, b in self._boxes.items() if i != item
            ):
                self._boxes[item] = box = moved
            self.draw_label(painter, theme, item, box)
        if self.current() not in self._boxes:
            self._mark_current(painter, theme, QPointF(*points[self.current()]))

    def _mark_current(self, painter: QPainter, theme: Theme, point: QPointF) -> None:
        """A ring, and beside it the label, if that is short and cannot cover another."""
        painter.setPen(pen(theme.selected, 2.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(point, 11, 11)
        width, height = self._measured(np.array([self.current()]))[0] * self.text_pixels
        if not self._boxes and width < 0.35 * self.width() and self.area().contains(point):
            side = 1 if point.x() + width + 18 < self.width() else -1
            box = centred(point.x() + side * (width / 2 + 15), point.y(), width, height)
            painter.setFont(sized(self.font(), self.text_pixels))
            self.draw_label(painter, theme, self.current(), box)

    def _draw_links(self, painter: QPainter, theme: Theme) -> None:
        starts, ends, owners = self._links
        starts, ends = self.to_screen(starts), self.to_screen(ends)
        shown = crossing(starts, ends, self.area())
        width = 1.0 if self.scale[1] < 10 else 1.5 * max(1.0, self.scale[1] / 60)
        for which, colour in ((~self.is_done, theme.faded), (self.is_done, theme.muted)):
            chosen = shown & which[owners]
            draw_lines(painter, starts[chosen], ends[chosen], colour, width)

    def _choose_labels(self, visible: Items) -> tuple[int, Items]:
        """The text size, and the items with room for a label of that size."""
        assert self._layout is not None
        across, down = self.scale
        smallest = _SMALLEST_TEXT
        room = self._layout.room[visible] * across - 4
        if down < smallest * 1.2 or len(visible) > _MOST_LABELS:
            return smallest, visible[:0]
        widths, heights = self._measured(visible).T
        fitting = np.minimum(room / widths, down / (heights * min(self.row_gap, 1.25)))
        shares = self.scale / self._natural_pitch()
        usual = min(max(shares[0], 1), shares[1]) * self.text_pixels
        usual = max(usual, self.text_pixels)
        for own_width in widths[visible == self.current()]:  # show the whole of it if possible
            usual = min(usual, (self.width() - 8) / own_width)
        pixels = int(max(min(fitting.min(initial=np.inf), usual), smallest))
        if fitting.min(initial=np.inf) < smallest:  # not all fit anyway, so keep the rest legible
            pixels = int(max(min(usual, self.text_pixels), smallest))
        return pixels, visible[fitting >= pixels]

    def style_of(self, theme: Theme, item: int) -> tuple[QColor, QColor, QColor]:
        """The outline, fill and text colours of a label."""
        if item == self.current():
            outline, fill, ink = theme.selected, theme.selected_fill, theme.ink
        elif self.is_done[item]:
            outline, fill, ink = theme.muted, theme.forgotten, theme.ink
        else:
            outline, fill, ink = theme.faded, theme.paper, theme.muted
        return (outline, theme.pointed, theme.ink) if self.is_lit[item] else (outline, fill, ink)

    def draw_box(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> QColor:
        """Returns the colour for the text."""
        outline, fill, ink = self.style_of(theme, item)
        line = pen(outline, 2 if item == self.current() else 1)
        if self.is_added(item):
            line = dashed(theme.muted if outline == theme.faded else outline, line.widthF() * 1.2)
        painter.setPen(line)
        painter.setBrush(fill)
        radius = 0.4 * painter.font().pixelSize()
        painter.drawRoundedRect(box, radius, radius)
        return ink

    def em_font(self, bold: bool = False) -> QFont:
        """Widths in this font, divided by 100, are in ems."""
        return sized(self.font(), 100, bold)
