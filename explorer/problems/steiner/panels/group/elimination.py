"""Gaussian elimination on the cut matrix, one move at a time."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, pen, sized
from explorer.look.theme import Theme, blend
from explorer.model.selection import Selection
from explorer.panels.row_picture import LEFT, RIGHT
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.panels.group.picture import AMPLE, GroupPicture, Spot, part_note
from explorer.problems.steiner.rows import blocks_of
from explorer.text.wording import listed, side_by_side
from solver.problems.steiner.bagdp import cut_matrix

_MOST_CUTS = 32
_MOST_NAMED_VERTICES = 5  # which is as many as those cuts have on their far side


class Move(NamedTuple):
    """A move looks at the next row, or adds one earlier row to it."""

    row: int
    additions: int  # how many that row has had


_BEFORE_THE_FIRST = Move(-1, 0)


class CutMatrix(GroupPicture):
    def __init__(self, selection: Selection) -> None:
        super().__init__(selection)
        self.move_number = 0
        self.moves: list[Move] = []
        self._steps: list[cut_matrix.Reduced] = []  # for each row

    def show_group(self, document: Document, group: GroupExplanation) -> None:
        if self.shown is None or self.shown[1] is not group:
            vertices = sorted(group.vertices)
            vectors = [cut_matrix.vector_of(blocks_of(row), vertices) for row in group.distinct]
            self._steps = list(cut_matrix.eliminate(vectors))
            self.move_number = 0
            self.moves = [_BEFORE_THE_FIRST]
            for row, step in enumerate(self._steps):
                self.moves += [Move(row, done) for done in range(len(step.additions) + 1)]
        super().show_group(document, group)

    @property
    def _move(self) -> Move:
        return self.moves[self.move_number]

    def caption(self, document: Document, group: GroupExplanation) -> str:
        move = self._move
        if move == _BEFORE_THE_FIRST:
            return _opening_caption(group)
        step = self._steps[move.row]
        added_rows = [other + 1 for other, _ in step.additions]
        text = f"Row {move.row + 1}: "
        if move.additions:
            text += f"added row {added_rows[move.additions - 1]}. "
        if move.additions < len(added_rows):
            upcoming = added_rows[move.additions]
            return f"{text}Its last 1 is under the last 1 of row {upcoming}, so add that row next."
        if step.sum_of is None:
            return f"{text}Its last 1 is in a new column, so it joins the basis."
        rows = listed(str(other + 1) for other in step.sum_of)
        return (
            f"{text}Nothing is left: it is the sum of rows {rows}, "
            "which are no dearer, so it can go."
        )

    @property
    def _number_width(self) -> float:
        return 1.5 * self.line

    def _corner(self, document: Document, group: GroupExplanation) -> QPointF:
        """Return the matrix's top left corner. The cuts' names are above it, and the rows left."""
        named = sorted(group.vertices)[1 : 1 + _MOST_NAMED_VERTICES]
        width_of = self.fontMetrics().horizontalAdvance
        names_width = sum(width_of(document.name_of(vertex) + " ") for vertex in named)
        left = self._number_width + self.priced_width(group.distinct) + 8
        return QPointF(left, max(0.8 * names_width + 8, self.line))

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        corner = self._corner(document, group)
        verdict_width = 5 * self.line
        width = corner.x() + self.line * _shown_cuts(group) + verdict_width
        return width, corner.y() + self.line * len(group.distinct)

    def row_top(self) -> int:
        """Return how far down the row of the present move is."""
        if self.shown is None:
            return 0
        return int(self._corner(*self.shown).y() + self.line * self._move.row)

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        corner = self._corner(document, group)
        cost_width = self.cost_width(group.distinct)
        self._draw_cut_names(painter, theme, document, group, corner)
        for index, row in enumerate(group.distinct):
            y = corner.y() + index * self.line
            whole_line = QRectF(0, y, self.width(), self.line)
            if index == self._move.row:
                painter.fillRect(whole_line, theme.selected_fill)
            elif index == self._next_to_add():
                painter.fillRect(whole_line, blend(theme.pointed, theme.paper, 0.45))
            painter.setPen(theme.muted)
            number_cell = QRectF(0, y, self._number_width - 4, self.line)
            painter.drawText(number_cell, RIGHT, f"{index + 1}.")
            vector, is_judged = self._progress_of(index)
            # The row is struck once this elimination has found it dependent, and no sooner.
            so_far = row._replace(reason="dependent" if is_judged and not vector else "")
            self.draw_priced(painter, theme, so_far, QPointF(self._number_width, y), cost_width)
            start = QPointF(corner.x(), y)
            self._draw_vector(painter, theme, start, _shown_cuts(group), vector, is_judged)
            self.spots.append(Spot(QRectF(0, y, corner.x(), self.line), row.reason or "Kept", row))

    def _next_to_add(self) -> int | None:
        move = self._move
        if move == _BEFORE_THE_FIRST:
            return None
        additions = self._steps[move.row].additions
        return additions[move.additions][0] if move.additions < len(additions) else None

    def _progress_of(self, index: int) -> tuple[int, bool]:
        """Return a row's vector after the moves so far, and whether they have settled its fate."""
        move = self._move
        step = self._steps[index]
        if index > move.row:
            return step.vector, False
        done = move.additions if index == move.row else len(step.additions)
        vector = step.additions[done - 1][1] if done else step.vector
        return vector, done == len(step.additions)

    def _draw_vector(
        self,
        painter: QPainter,
        theme: Theme,
        start: QPointF,
        cuts: int,
        vector: int,
        is_judged: bool,
    ) -> None:
        line = self.line
        for cut in range(cuts):
            cell = QRectF(start.x() + cut * line, start.y(), line, line)
            is_last_one = vector.bit_length() == cut + 1
            if is_judged and is_last_one:
                painter.setPen(pen(theme.selected, 1.5))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRoundedRect(cell.adjusted(2, 2, -2, -2), 3, 3)
            is_one = vector >> cut & 1
            painter.setPen(theme.ink if is_one else theme.faded)
            painter.drawText(cell, CENTRED, "1" if is_one else "·")
        if is_judged:
            painter.setPen(theme.muted)
            verdict_cell = QRectF(start.x() + cuts * line + 6, start.y(), AMPLE, line)
            painter.drawText(verdict_cell, LEFT, "basis" if vector else "dependent")

    def _draw_cut_names(
        self,
        painter: QPainter,
        theme: Theme,
        document: Document,
        group: GroupExplanation,
        corner: QPointF,
    ) -> None:
        """Name each cut by the side that does not hold the first vertex."""
        names = [document.name_of(vertex) for vertex in sorted(group.vertices)]
        fixed = names[0] if names else ""
        painter.setPen(theme.muted)
        painter.setFont(sized(self.font(), 0.52 * self.line))
        heading_cell = QRectF(0, corner.y() - self.line, corner.x() - 6, self.line)
        painter.drawText(heading_cell, RIGHT, f"cut off from {fixed}:")
        for cut in range(_shown_cuts(group)):
            side = side_by_side(name for bit, name in enumerate(names[1:]) if cut >> bit & 1)
            painter.save()
            painter.translate(corner + QPointF(cut * self.line, -3))
            painter.rotate(-90)
            painter.drawText(QRectF(0, 0, AMPLE, self.line), LEFT, side or "∅")
            painter.restore()
        painter.setFont(self.font())


def _all_cuts(group: GroupExplanation) -> int:
    """One vertex stays on the near side, and each of the others may be on either."""
    return 1 << max(len(group.vertices) - 1, 0)


def _shown_cuts(group: GroupExplanation) -> int:
    return min(_all_cuts(group), _MOST_CUTS)


def _opening_caption(group: GroupExplanation) -> str:
    text = (
        "Each column is a cut, and a row has a 1 if the cut splits none of its blocks. "
        f"Press Next to eliminate, cheapest row first.{part_note(group)}"
    )
    if _shown_cuts(group) < _all_cuts(group):
        text += f" Only {_shown_cuts(group)} of {_all_cuts(group):,} cuts are shown."
    return text
