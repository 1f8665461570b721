"""What the pictures of one group share."""

from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, QSize
from PySide6.QtGui import QHelpEvent, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QToolTip, QWidget

from explorer.documents.document import Document
from explorer.look.labels import plain_tooltip
from explorer.look.theme import Theme, theme_of
from explorer.messages.rows import ShownRow
from explorer.model.selection import Selection
from explorer.panels.row_picture import RIGHT, paint_row, row_width
from explorer.problems.steiner.groups import GroupExplanation
from explorer.text.wording import figure
from solver.graph.weights import format_number

AMPLE = 9999  # a width that no text will fill


class Spot(NamedTuple):
    """A spot is a part of the picture that has a tooltip, and perhaps a row to pick."""

    box: QRectF
    tip: str
    row: ShownRow | None


class GroupPicture(QWidget):
    """Painting notes where each thing is, for tooltips and clicks."""

    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        self.spots: list[Spot] = []
        self.shown: tuple[Document, GroupExplanation] | None = None

    def show_group(self, document: Document, group: GroupExplanation) -> None:
        self.shown = document, group
        width, height = self.extent(document, group)
        self.setMinimumSize(QSize(int(width) + 8, int(height) + 4))
        self.update()

    @property
    def line(self) -> float:
        """This is the height of one row."""
        return self.fontMetrics().height() + 5

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        """Return the width and the height that the picture needs."""
        raise NotImplementedError

    def caption(self, document: Document, group: GroupExplanation) -> str:
        raise NotImplementedError

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        self.spots = []
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme_of(self).paper)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.shown is not None:
                self.draw(painter, theme_of(self), *self.shown)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        spot = self._spot_at(event.position())
        if spot is not None and spot.row is not None and self.shown is not None:
            _, group = self.shown
            self._selection.pick_row(group.node, spot.row)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            spot = self._spot_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), plain_tooltip(spot.tip) if spot else "", self)
            return True
        return super().event(event)

    def _spot_at(self, position: QPointF) -> Spot | None:
        return next((spot for spot in self.spots if spot.box.contains(position)), None)

    def cost_width(self, rows: list[ShownRow]) -> float:
        """Return the room that the longest cost of these rows needs."""
        widths = [self.fontMetrics().horizontalAdvance(format_number(row.value)) for row in rows]
        return max(widths, default=0) + 12

    def priced_width(self, rows: list[ShownRow]) -> float:
        """Return the room that any of these rows needs, with its cost before it."""
        widths = [row_width(self.font(), row) for row in rows]
        return self.cost_width(rows) + max(widths, default=0)

    def draw_priced(
        self, painter: QPainter, theme: Theme, row: ShownRow, corner: QPointF, cost_width: float
    ) -> None:
        """Draw a row's cost and then its partition, from this top left corner on."""
        cost_cell = QRectF(corner.x(), corner.y(), cost_width - 6, self.line)
        painter.setPen(theme.muted if row.reason else theme.ink)
        painter.drawText(cost_cell, RIGHT, format_number(row.value))
        paint_row(
            painter, theme, row, QRectF(corner.x() + cost_width, corner.y(), AMPLE, self.line)
        )


def part_note(group: GroupExplanation) -> str:
    """Return a sentence to add to a caption, if only a part of the group is shown."""
    if len(group.distinct) == group.distinct_count and group.is_whole:
        return ""
    total = figure(group.distinct_count)
    if not group.is_whole:
        total += " or more"
    return f" Only the cheapest {len(group.distinct)} of {total} rows are shown."
