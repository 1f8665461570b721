"""What the pictures of one group share."""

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


class GroupPicture(QWidget):
    """Painting notes where each thing is, for tooltips and clicks."""

    def __init__(self, selection: Selection) -> None:
        super().__init__()
        self._selection = selection
        self.spots: list[tuple[QRectF, str, ShownRow | None]] = []
        self.shown: tuple[Document, GroupExplanation] | None = None

    def show_group(self, document: Document, group: GroupExplanation) -> None:
        self.shown = document, group
        width, height = self.extent(document, group)
        self.setMinimumSize(QSize(int(width) + 8, int(height) + 4))
        self.update()

    @property
    def line(self) -> float:
        return self.fontMetrics().height() + 5

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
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
        for box, _, row in self.spots:
            if box.contains(event.position()) and row is not None and self.shown is not None:
                self._selection.pick_row(self.shown[1].node, row)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            texts = [text for box, text, _ in self.spots if box.contains(QPointF(event.pos()))]
            QToolTip.showText(event.globalPos(), plain_tooltip(texts[0]) if texts else "", self)
            return True
        return super().event(event)

    def priced_width(self, document: Document, rows: list[ShownRow]) -> tuple[float, float]:
        """The widths of the dearest cost and of the widest partition."""
        costs = (self.fontMetrics().horizontalAdvance(format_number(row.value)) for row in rows)
        widths = (row_width(self.font(), row) for row in rows)
        return max(costs, default=0) + 12, max(widths, default=0)

    def draw_priced(
        self,
        painter: QPainter,
        theme: Theme,
        document: Document,
        row: ShownRow,
        x: float,
        y: float,
        cost_width: float,
    ) -> None:
        painter.setPen(theme.muted if row.reason else theme.ink)
        painter.drawText(QRectF(x, y, cost_width - 6, self.line), RIGHT, format_number(row.value))
        paint_row(painter, theme, row, QRectF(x + cost_width, y, 9999, self.line))


def part_note(group: GroupExplanation) -> str:
    if len(group.distinct) == group.distinct_count and group.is_whole:
        return ""
    total = figure(group.distinct_count) + " or more" * (not group.is_whole)
    return f" Only the cheapest {len(group.distinct)} of {total} rows are shown."
