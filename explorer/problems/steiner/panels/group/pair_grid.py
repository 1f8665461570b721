"""A join, as a grid of left rows by right rows."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QFontMetricsF, QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, pen, sized
from explorer.look.theme import Theme
from explorer.panels.row_picture import strike
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.narration import DROPPED_BY, SKIPPED_BY
from explorer.problems.steiner.panels.group.picture import GroupPicture
from solver.graph.weights import format_number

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
            text += " Only the cheapest {} × {} of {:,} × {:,} are shown.".format(
                len(group.left), len(group.right), *group.side_sizes
            )
        return text

    def _columns(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        head = sum(self.priced_width(document, group.left))
        return head + 8, max(sum(self.priced_width(document, group.right)) + 6, 3.6 * self.line)

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        head, width = self._columns(document, group)
        return head + width * len(group.right), self.line * (len(group.left) + 1)

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        (head, width), line = self._columns(document, group), self.line
        left_cost, right_cost = (
            self.priced_width(document, side)[0] for side in (group.left, group.right)
        )
        for j, row in enumerate(group.right):
            self.draw_priced(painter, theme, document, row, head + j * width, 0, right_cost)
        for i, row in enumerate(group.left):
            self.draw_priced(painter, theme, document, row, 0, (i + 1) * line, left_cost)
        for (i, j), (fate, merged) in group.cells.items():
            cell = QRectF(head + j * width, (i + 1) * line, width, line)
            painter.setPen(pen(theme.rule))
            painter.setBrush(theme.selected_fill if fate == "kept" else theme.paper)
            painter.drawRect(cell)
            painter.setFont(sized(self.font(), 0.65 * line, bold=fate == "kept"))
            if merged is None:
                painter.fillRect(cell, QBrush(theme.rule, Qt.BrushStyle.BDiagPattern))
                text, tip = _MARKS[fate], f"Skipped {SKIPPED_BY[fate]}"
            else:
                text = format_number(merged.value)
                outcome = "kept" if fate == "kept" else f"dropped {DROPPED_BY[fate]}"
                tip = f"{merged.text} at cost {text}: {outcome}"
            painter.setPen(theme.ink if fate == "kept" else theme.muted)
            painter.drawText(cell, CENTRED, text)
            if merged is not None and fate != "kept":
                half = QFontMetricsF(painter.font()).horizontalAdvance(text) / 2 + 4
                strike(painter, theme, cell, cell.center().x() - half, cell.center().x() + half)
            self.spots.append((cell, tip, merged if fate == "kept" else None))
