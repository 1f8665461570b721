"""What the two trees share: a camera that scales width and depth apart, and labels that fit."""

from typing import NamedTuple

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
_LARGEST_FITTED_TEXT = 1.9  # times the usual size, however small the tree is
_MOST_LABELS = 500
_MOST_SQUEEZED = 0.08  # the least share of its natural width that a tree is given
_READABLE_SHARE = 0.8  # a tree that fits at this share of its natural size is shown whole
_COLUMN_GAP = 0.7  # ems
_MARGIN = 14  # pixels
_DEEP_FROM = 30  # levels
_FURTHER_MARGIN_IF_DEEP = 12  # pixels
_NEARBY = 8  # so many items around the step are given room for their labels
_POINTING_PIXELS = 12
_RING_RADIUS = 11

MEASURING_PIXELS = 100  # text is measured at this size, and then divided by it to give ems
LARGEST_MEASURED = 20  # the largest label is looked for among so many items
CROWDED_BELOW = 10  # pixels between levels; lines are thinner then


class LabelStyle(NamedTuple):
    """A label is drawn in these three colours."""

    outline: QColor
    fill: QColor
    ink: QColor


class TreeView(Canvas):
    """An item is a bag in one tree, and a nice node in the other.

    Sizes of labels are in ems, so that one measurement serves every zoom.
    """

    row_gap = 1.0  # the distance between levels, in label heights

    def __init__(self, session: Session, selection: Selection, shading: Shading, name: str) -> None:
        super().__init__(session, selection, name)
        self.shading = shading
        self._layout: TreeLayout | None = None
        self.is_done: Mask = np.zeros(0, dtype=np.bool_)
        self.is_lit: Mask = np.zeros(0, dtype=np.bool_)
        self._sizes: Points = np.zeros((0, 2))  # NaN until measured
        self._largest_label: Points = np.ones(2)
        self._boxes: dict[int, QRectF] = {}  # of the labels that were last drawn
        self._links: tuple[Points, Points, Items] = self.points, self.points, np.zeros(0, np.int64)
        self._anchor: Points | None = None  # where the current item was in the last layout
        selection.step_changed.connect(self._show_step)
        selection.vertex_changed.connect(self._show_vertex)
        shading.changed.connect(self.redraw)

    # For subclasses

    def layout_of(self, plan: Plan) -> TreeLayout:
        raise NotImplementedError

    def links(self) -> tuple[Points, Points, Items]:
        """Return the starts and ends of the lines, and the item whose state colours each."""
        raise NotImplementedError

    def current(self) -> int:
        """Return the item of the current step."""
        raise NotImplementedError

    def done(self) -> Mask:
        """Mark the items at or below the current step."""
        raise NotImplementedError

    def holding(self, vertex: int) -> Mask:
        """Mark the items whose bags hold this vertex."""
        raise NotImplementedError

    def is_added(self, item: int) -> bool:
        """Say whether it is a bag that restructuring added, or the node that completes one."""
        raise NotImplementedError

    def largest_items(self) -> Items:
        """Return a few items, among which the largest label is likely to be."""
        raise NotImplementedError

    def measure(self, item: int) -> tuple[float, float]:
        """Return the width and height of the item's label, in ems."""
        raise NotImplementedError

    def draw_label(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> None:
        raise NotImplementedError

    def draw_markers(self, painter: QPainter, theme: Theme, items: Items, points: Points) -> None:
        """Draw the items that have no room for a label."""
        raise NotImplementedError

    def draw_marks(self, painter: QPainter, theme: Theme) -> None:
        """Draw whatever lies over the links, and under the items."""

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
            self._layout = None
            self._boxes = {}
            self.is_fitted = True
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
        pixel_offset = None
        magnification = 1.0
        if not self.is_fitted and self._anchor is not None:
            pixel_offset = (self._anchor - self.centre) * self.scale
            magnification = self.zoom / self.reading_zoom()
        self._layout = layout
        self._boxes = {}
        self.set_points(layout.points)
        self._forget_sizes()
        self._links = self.links()
        self._show_vertex()
        if pixel_offset is not None:
            zoom = max(magnification * self.reading_zoom(), 0.5)
            self.look_at(self.points[self.current()] - pixel_offset / self.scale_at(zoom), zoom)

    def _show_vertex(self) -> None:
        """Light the items that hold the selected vertex."""
        if self._layout is None:
            return
        vertex = self.selection.vertex
        if vertex is not None and self.session.is_plan_current:
            self.is_lit = self.holding(vertex)
        else:
            self.is_lit = np.zeros(len(self.points), bool)
        self.redraw()

    def _forget_sizes(self) -> None:
        self._sizes = np.full((len(self.points), 2), np.nan)
        if len(self.points):
            self._largest_label = self._measured(self.largest_items()).max(axis=0)

    def _measured(self, items: Items) -> Points:
        """Return the sizes of these items' labels. Each is measured only once."""
        for item in items[np.isnan(self._sizes[items, 0])].tolist():
            self._sizes[item] = self.measure(item)
        return self._sizes[items]

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:
            self._forget_sizes()

    # The camera

    def _natural_pitch(self) -> Points:
        """Return the pixels between columns and between levels, for labels of the usual size."""
        ems = self._largest_label * [1, self.row_gap] + [_COLUMN_GAP, 0]
        return ems * self.text_pixels

    def _fitted_share(self) -> Points:
        """Return the share of its natural pitch, across and down, at which the whole tree fits."""
        margins = [_MARGIN, _MARGIN]
        if self.extent[1] > _DEEP_FROM:
            margins[1] += _FURTHER_MARGIN_IF_DEEP
        room = np.maximum(self.span - margins, 20)
        share = room / (self.extent + 1) / self._natural_pitch()
        return np.minimum(share, _LARGEST_FITTED_TEXT * np.array([1.0, 1.15]))

    def _squeeze(self) -> float:
        """Return the share of its natural width that a tree has when its levels reach theirs."""
        return float(np.clip(self._fitted_share()[0], _MOST_SQUEEZED, 1))

    def scale_at(self, zoom: float) -> Points:
        """Levels spread first, since the nodes that matter, high up, have room to either side.

        Once the levels have their natural distance, they wait until the columns have theirs.
        """
        fitted_across, fitted_down = self._fitted_share()
        most_across = max(fitted_across, self._squeeze() * max(1, fitted_down * zoom))
        across = min(fitted_across * zoom, most_across)
        most_down = max(fitted_down, 1, across)
        down = min(fitted_down * zoom, most_down)
        return np.array([across, down]) * self._natural_pitch()

    def _zoom_for(self, across: float) -> float:
        """Return the zoom that gives levels their natural distance, and columns this share."""
        fitted_across, fitted_down = self._fitted_share()
        down = max(0.95, across / self._squeeze())
        return float(max(across / fitted_across, down / fitted_down))

    def reading_zoom(self) -> float:
        return self._zoom_for(1)

    def zoom_to_step(self) -> None:
        if self._layout is None or self._fitted_share().min() > _READABLE_SHARE:
            self.fit()
            return
        centre = self.points[self.current()]
        # Five columns count as one level, so the nearby items are mostly those beside the step.
        distances = np.abs((self.points - centre) * [0.2, 1]).sum(axis=1)
        nearby = np.argsort(distances)[:_NEARBY]
        label_pixels = (self._measured(nearby)[:, 0] + 1) * self.text_pixels
        needed_pitch = (label_pixels / self._layout.room[nearby]).max()
        across = min(needed_pitch / self._natural_pitch()[0], 1)
        self.look_at(centre, self._zoom_for(across))

    def item_at(self, position: QPointF) -> int | None:
        for item, box in self._boxes.items():
            if box.contains(position):
                return item
        return self.nearest(position, _POINTING_PIXELS)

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
        for item in self._boxes:
            self._nudge_into_view(item)
            self.draw_label(painter, theme, item, self._boxes[item])
        if self.current() not in self._boxes:
            self._mark_current(painter, theme, QPointF(*points[self.current()]))

    def _nudge_into_view(self, item: int) -> None:
        """Move a label that the border cuts off, unless it would then cover another."""
        moved = kept_within(self._boxes[item], self.area())
        if moved == self._boxes[item]:
            return
        others = (box for other, box in self._boxes.items() if other != item)
        if not any(moved.intersects(box) for box in others):
            self._boxes[item] = moved

    def _mark_current(self, painter: QPainter, theme: Theme, point: QPointF) -> None:
        """Draw a ring, and beside it the label, if that is short and cannot cover another."""
        painter.setPen(pen(theme.selected, 2.5))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(point, _RING_RADIUS, _RING_RADIUS)
        width, height = self._measured(np.array([self.current()]))[0] * self.text_pixels
        is_short = width < 0.35 * self.width()
        if self._boxes or not is_short or not self.area().contains(point):
            return
        gap = _RING_RADIUS + 4
        fits_on_the_right = point.x() + width + gap + 3 < self.width()
        side = 1 if fits_on_the_right else -1
        box = centred(point.x() + side * (width / 2 + gap), point.y(), width, height)
        painter.setFont(sized(self.font(), self.text_pixels))
        self.draw_label(painter, theme, self.current(), box)

    def _draw_links(self, painter: QPainter, theme: Theme) -> None:
        starts, ends, owners = self._links
        starts = self.to_screen(starts)
        ends = self.to_screen(ends)
        is_shown = crossing(starts, ends, self.area())
        level_pixels = self.scale[1]
        width = 1.0 if level_pixels < CROWDED_BELOW else 1.5 * max(1.0, level_pixels / 60)
        is_done = self.is_done[owners]
        to_come = is_shown & ~is_done
        draw_lines(painter, starts[to_come], ends[to_come], theme.faded, width)
        done = is_shown & is_done
        draw_lines(painter, starts[done], ends[done], theme.muted, width)

    def _choose_labels(self, visible: Items) -> tuple[int, Items]:
        """Return the text size in pixels, and the items with room for a label of that size."""
        assert self._layout is not None
        across, down = self.scale
        if down < _SMALLEST_TEXT * 1.2 or len(visible) > _MOST_LABELS:
            return _SMALLEST_TEXT, visible[:0]

        # Each label has a largest text size at which it stays clear of its neighbours.
        room = self._layout.room[visible] * across - 4
        widths, heights = self._measured(visible).T
        fitting = np.minimum(room / widths, down / (heights * min(self.row_gap, 1.25)))
        fitting_all = fitting.min(initial=np.inf)

        # Text grows with the zoom, but the whole of the current label should stay in view.
        share_across, share_down = self.scale / self._natural_pitch()
        wanted = min(max(share_across, 1), share_down) * self.text_pixels
        wanted = max(wanted, self.text_pixels)
        for current_width in widths[visible == self.current()]:
            wanted = min(wanted, (self.width() - 8) / current_width)

        if fitting_all < _SMALLEST_TEXT:  # not all fit anyway, so keep the rest legible
            size = min(wanted, self.text_pixels)
        else:
            size = min(wanted, fitting_all)
        pixels = int(max(size, _SMALLEST_TEXT))
        return pixels, visible[fitting >= pixels]

    def style_of(self, theme: Theme, item: int) -> LabelStyle:
        """Return a label's colours, which say whether it is current, done or still to come."""
        if item == self.current():
            style = LabelStyle(theme.selected, theme.selected_fill, theme.ink)
        elif self.is_done[item]:
            style = LabelStyle(theme.muted, theme.forgotten, theme.ink)
        else:
            style = LabelStyle(theme.faded, theme.paper, theme.muted)
        if self.is_lit[item]:
            return LabelStyle(style.outline, theme.pointed, theme.ink)
        return style

    def draw_box(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> QColor:
        """Draw a label's box, and return the colour for its text."""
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
        """Return the font in which a width, divided by `MEASURING_PIXELS`, is in ems."""
        return sized(self.font(), MEASURING_PIXELS, bold)
