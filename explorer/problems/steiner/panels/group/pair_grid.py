"""A join, as a grid of left rows by right rows."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, pen, sized
from explorer.look.theme import Theme
from explorer.messages.rows import ShownRow
from explorer.panels.row_picture import strike
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.narration import DROPPED_BY, SKIPPED_BY
from explorer.problems.steiner.panels.group.picture import GroupPicture, Spot
from solver.graph.weights import format_number
from solver.problems.steiner.bagdp.explain import KEPT

_MARKS = {
    "skipped_cycle": "cycle",
    "skipped_last_join": "last join",
    "skipped_last_bag": "last bag",
    "skipped_bound": "bound",
}


class PairGrid(GroupPicture):
    def caption(self, document: Document, group: GroupExplanation) -> str:
        if not group.left:
            return "This step is not a join. Press J for the next one."
        text = (
            "Left rows down, right rows across. Bold pairs become rows, "
            "struck ones are merged and dropped, and the rest say why they were skipped."
        )
        if (len(group.left), len(group.right)) != group.side_sizes:
            all_left, all_right = group.side_sizes
            shown = f"{len(group.left)} × {len(group.right)}"
            text += f" Only the cheapest {shown} of {all_left:,} × {all_right:,} are shown."
        return text

    def _head_width(self, group: GroupExplanation) -> float:
        return self.priced_width(group.left) + 8

    def _cell_width(self, group: GroupExplanation) -> float:
        return max(self.priced_width(group.right) + 6, 3.6 * self.line)

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        width = self._head_width(group) + self._cell_width(group) * len(group.right)
        return width, self.line * (len(group.left) + 1)

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        head = self._head_width(group)
        width = self._cell_width(group)
        line = self.line
        left_cost_width = self.cost_width(group.left)
        right_cost_width = self.cost_width(group.right)
        for j, row in enumerate(group.right):
            self.draw_priced(painter, theme, row, QPointF(head + j * width, 0), right_cost_width)
        for i, row in enumerate(group.left):
            self.draw_priced(painter, theme, row, QPointF(0, (i + 1) * line), left_cost_width)
        for (i, j), (fate, merged) in group.cells.items():
            cell = QRectF(head + j * width, (i + 1) * line, width, line)
            self._draw_cell(painter, theme, cell, fate, merged)

    def _draw_cell(
        self, painter: QPainter, theme: Theme, cell: QRectF, fate: str, merged: ShownRow | None
    ) -> None:
        """Draw one pair. It has no merged row if it was skipped."""
        is_kept = fate == KEPT
        painter.setPen(pen(theme.rule))
        painter.setBrush(theme.selected_fill if is_kept else theme.paper)
        painter.drawRect(cell)
        if merged is None:
            painter.fillRect(cell, QBrush(theme.rule, Qt.BrushStyle.BDiagPattern))
            text = _MARKS[fate]
            tip = f"Skipped {SKIPPED_BY[fate]}"
        else:
            text = format_number(merged.value)
            outcome = "kept" if is_kept else f"dropped {DROPPED_BY[fate]}"
            tip = f"{merged.text} at cost {text}: {outcome}"
        painter.setFont(sized(self.font(), 0.65 * self.line, bold=is_kept))
        painter.setPen(theme.ink if is_kept else theme.muted)
        painter.drawText(cell, CENTRED, text)
        if merged is not None and not is_kept:
            half = QFontMetricsF(painter.font()).horizontalAdvance(text) / 2 + 4
            strike(painter, theme, cell, cell.center().x() - half, cell.center().x() + half)
        self.spots.append(Spot(cell, tip, merged if is_kept else None))
