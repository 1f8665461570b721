"""The partitions of a group, ordered by refinement."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtCore import QPointF
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, centred, pen
from explorer.look.theme import Theme
from explorer.messages.rows import ShownRow
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.panels.group.picture import GroupPicture, part_note
from explorer.problems.steiner.rows import Blocks, blocks_of, refines, shown_row

_WHOLE_LATTICE_UP_TO = 4


def _partitions(vertices: list[int]) -> Iterator[Blocks]:
    if not vertices:
        yield ()
    for rest in _partitions(vertices[:-1]) if vertices else ():
        for index in range(len(rest) + 1):
            yield (
                *rest[:index],
                (*(rest[index] if index < len(rest) else ()), vertices[-1]),
                *rest[index + 1 :],
            )


def _covers(coarser: ShownRow, finer: ShownRow) -> bool:
    return len(blocks_of(finer)) == len(blocks_of(coarser)) + 1 and refines(finer, coarser)


class Lattice(GroupPicture):
    def caption(self, document: Document, group: GroupExplanation) -> str:
        text = "Going up a line merges two blocks. Struck partitions were dropped"
        is_whole = len(group.vertices) <= _WHOLE_LATTICE_UP_TO
        return (
            text
            + (
                ", and grey ones never came up."
                if is_whole
                else "; those that never came up are left out."
            )
            + part_note(group)
        )

    def _levels(self, group: GroupExplanation) -> list[list[ShownRow]]:
        """A partition that is no candidate has a negative cost."""
        rows = {blocks_of(row): row for row in reversed(group.distinct)}
        if len(group.vertices) <= _WHOLE_LATTICE_UP_TO:
            rows = {
                blocks: shown_row(self.shown[0].graph, blocks, -1)
                for blocks in _partitions(sorted(group.vertices))
            } | rows
        sizes = sorted({len(blocks) for blocks in rows})
        return [[rows[blocks] for blocks in sorted(rows) if len(blocks) == size] for size in sizes]

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        levels = self._levels(group)
        widest = max(
            (len(level) * (sum(self.priced_width(document, level)) + 12) for level in levels),
            default=0,
        )
        return widest, 1.55 * self.line * len(levels)

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        levels, boxes = self._levels(group), {}
        for depth, level in enumerate(levels):
            for index, row in enumerate(level):
                x, y = (
                    (index + 0.5) * self.width() / len(level),
                    (depth + 0.5) * self.height() / len(levels),
                )
                boxes[row] = centred(x, y, sum(self.priced_width(document, [row])), self.line)
        painter.setPen(pen(theme.faded))
        for upper, lower in combinations(boxes, 2):
            if _covers(upper, lower):
                a, b = boxes[upper], boxes[lower]
                painter.drawLine(
                    QPointF(a.center().x(), a.bottom()), QPointF(b.center().x(), b.top())
                )
        for row, box in boxes.items():
            painter.setPen(pen(theme.rule))
            painter.setBrush(theme.paper)
            painter.drawRoundedRect(box, 5, 5)
            if row.value < 0:
                painter.setPen(theme.faded)
                painter.drawText(box, CENTRED, row.text)
            else:
                self.draw_priced(
                    painter,
                    theme,
                    document,
                    row,
                    box.left(),
                    box.top(),
                    self.priced_width(document, [row])[0],
                )
                self.spots.append((box, row.reason or "Kept", row))
