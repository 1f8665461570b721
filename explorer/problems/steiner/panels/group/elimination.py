"""Gaussian elimination on the cut matrix, one move at a time."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, pen, sized
from explorer.look.theme import Theme, blend
from explorer.model.selection import Selection
from explorer.panels.row_picture import RIGHT
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.panels.group.picture import GroupPicture, part_note
from explorer.problems.steiner.rows import blocks_of
from explorer.text.wording import listed
from solver.problems.steiner.bagdp import cut_matrix

_MOST_CUTS = 32


class CutMatrix(GroupPicture):
    """A move looks at the next row, or adds one earlier row to it."""

    def __init__(self, selection: Selection) -> None:
        super().__init__(selection)
        self.move_number = 0
        self._steps: list[cut_matrix.Reduced] = []
        self.moves: list[tuple[int, int]] = []  # a row, and how many additions it has had

    def show_group(self, document: Document, group: GroupExplanation) -> None:
        if self.shown is None or self.shown[1] is not group:
            vertices = sorted(group.vertices)
            vectors = [cut_matrix.vector_of(blocks_of(row), vertices) for row in group.distinct]
            self._steps, self.move_number = list(cut_matrix.eliminate(vectors)), 0
            self.moves = [
                (-1, 0),
                *((r, n) for r, s in enumerate(self._steps) for n in range(len(s.additions) + 1)),
            ]
        super().show_group(document, group)

    def _cuts(self, group: GroupExplanation) -> tuple[int, int]:
        columns = 1 << max(len(group.vertices) - 1, 0)
        return min(columns, _MOST_CUTS), columns

    def caption(self, document: Document, group: GroupExplanation) -> str:
        (row, added), (shown, columns) = self.moves[self.move_number], self._cuts(group)
        note = part_note(group) + f" Only {shown} of {columns:,} cuts are shown." * (
            shown < columns
        )
        if row < 0:
            return (
                f"Each column is a cut, and a row has a 1 if the cut splits none of its blocks. "
                f"Press Next to eliminate, cheapest row first.{note}"
            )
        step = self._steps[row]
        text = f"Row {row + 1}: " + (
            f"added row {step.additions[added - 1][0] + 1}. " if added else ""
        )
        if added < len(step.additions):
            return (
                f"{text}Its last 1 is under the last 1 of row {step.additions[added][0] + 1}, "
                f"so add that row next."
            )
        if step.sum_of is None:
            return f"{text}Its last 1 is in a new column, so it joins the basis."
        rows = listed(str(other + 1) for other in step.sum_of)
        return (
            f"{text}Nothing is left: it is the sum of rows {rows}, "
            f"which are no dearer, so it can go."
        )

    def _head(self, document: Document, group: GroupExplanation) -> tuple[float, float, float]:
        """The height of the cuts' names, and the widths of the numbers and of the rows."""
        names = sum(
            self.fontMetrics().horizontalAdvance(document.name_of(v) + " ")
            for v in sorted(group.vertices)[1:6]
        )
        return (
            max(0.8 * names + 8, self.line),
            1.5 * self.line,
            sum(self.priced_width(document, group.distinct)) + 8,
        )

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        top, number, rows = self._head(document, group)
        return number + rows + self.line * (self._cuts(group)[0] + 5), top + self.line * len(
            group.distinct
        )

    def row_top(self) -> int:
        return (
            int(self._head(*self.shown)[0] + self.line * self.moves[self.move_number][0])
            if self.shown
            else 0
        )

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        (top, number, rows), line, shown = (
            self._head(document, group),
            self.line,
            self._cuts(group)[0],
        )
        (current, added), left = self.moves[self.move_number], number + rows
        self._draw_cut_names(painter, theme, document, group, QPointF(left, top))
        for index, (row, step) in enumerate(zip(group.distinct, self._steps, strict=True)):
            y, done = (
                top + index * line,
                len(step.additions) if index < current else added * (index == current),
            )
            vector = step.additions[done - 1][1] if done else step.vector
            is_judged = index <= current and done == len(step.additions)
            is_helper = (
                current >= 0
                and added < len(self._steps[current].additions)
                and self._steps[current].additions[added][0] == index
            )
            if index == current or is_helper:
                painter.fillRect(
                    QRectF(0, y, self.width(), line),
                    theme.selected_fill
                    if index == current
                    else blend(theme.pointed, theme.paper, 0.45),
                )
            painter.setPen(theme.muted)
            painter.drawText(QRectF(0, y, number - 4, line), RIGHT, f"{index + 1}.")
            self.draw_priced(
                painter,
                theme,
                document,
                row._replace(reason="x" * (is_judged and not vector)),
                number,
                y,
                self.priced_width(document, group.distinct)[0],
            )
            for cut in range(shown):
                cell, bit = QRectF(left + cut * line, y, line, line), vector >> cut & 1
                if is_judged and vector.bit_length() == cut + 1:
                    painter.setPen(pen(theme.selected, 1.5))
                    painter.setBrush(Qt.BrushStyle.NoBrush)
                    painter.drawRoundedRect(cell.adjusted(2, 2, -2, -2), 3, 3)
                painter.setPen(theme.ink if bit else theme.faded)
                painter.drawText(cell, CENTRED, "1" if bit else "·")
            if is_judged:
                painter.setPen(theme.muted)
                painter.drawText(
                    QRectF(left + shown * line + 6, y, 999, line),
                    Qt.AlignmentFlag.AlignVCenter,
                    "basis" if vector else "dependent",
                )
            self.spots.append((QRectF(0, y, left, line), row.reason or "Kept", row))

    def _draw_cut_names(
        self,
        painter: QPainter,
        theme: Theme,
        document: Document,
        group: GroupExplanation,
        corner: QPointF,
    ) -> None:
        fixed, *others = [*map(document.name_of, sorted(group.vertices))] or [""]
        painter.setPen(theme.muted)
        painter.setFont(sized(self.font(), 0.52 * self.line))
        painter.drawText(
            QRectF(0, corner.y() - self.line, corner.x() - 6, self.line),
            RIGHT,
            f"cut off from {fixed}:",
        )
        for cut in range(self._cuts(group)[0]):
            painter.save()
            painter.translate(corner + QPointF(cut * self.line, -3))
            painter.rotate(-90)
            side = " ".join(name for bit, name in enumerate(others) if cut >> bit & 1)
            painter.drawText(
                QRectF(0, 0, 999, self.line), Qt.AlignmentFlag.AlignVCenter, side or "∅"
            )
            painter.restore()
        painter.setFont(self.font())
