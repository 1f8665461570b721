"""The partitions of a group, ordered by refinement."""

from collections.abc import Iterator
from itertools import combinations

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import CENTRED, centred, pen
from explorer.look.theme import Theme
from explorer.messages.rows import ShownRow
from explorer.problems.steiner.groups import GroupExplanation
from explorer.problems.steiner.panels.group.picture import GroupPicture, Spot, part_note
from explorer.problems.steiner.rows import Blocks, blocks_of, refines, shown_row

_WHOLE_LATTICE_UP_TO = 4  # vertices
_NEVER_CAME_UP = -1  # this stands in for the cost of a partition that was no candidate


def _partitions(vertices: list[int]) -> Iterator[Blocks]:
    """Yield every partition: the last vertex joins a block of the others, or stays alone."""
    if not vertices:
        yield ()
        return
    *others, last = vertices
    for blocks in _partitions(others):
        for index, block in enumerate(blocks):
            yield (*blocks[:index], (*block, last), *blocks[index + 1 :])
        yield (*blocks, (last,))


def _covers(coarser: ShownRow, finer: ShownRow) -> bool:
    """Say whether merging two blocks of the finer row gives the coarser one."""
    return len(blocks_of(finer)) == len(blocks_of(coarser)) + 1 and refines(finer, coarser)


class Lattice(GroupPicture):
    def caption(self, document: Document, group: GroupExplanation) -> str:
        text = "Going up a line merges two blocks. Struck partitions were dropped"
        if len(group.vertices) <= _WHOLE_LATTICE_UP_TO:
            text += ", and grey ones never came up."
        else:
            text += "; those that never came up are left out."
        return text + part_note(group)

    def _levels(self, document: Document, group: GroupExplanation) -> list[list[ShownRow]]:
        """List the partitions by their number of blocks, the coarsest first."""
        rows = {blocks_of(row): row for row in reversed(group.distinct)}  # the cheapest wins
        if len(group.vertices) <= _WHOLE_LATTICE_UP_TO:
            for blocks in _partitions(sorted(group.vertices)):
                rows.setdefault(blocks, shown_row(document.graph, blocks, _NEVER_CAME_UP))
        sizes = sorted({len(blocks) for blocks in rows})
        return [[rows[blocks] for blocks in sorted(rows) if len(blocks) == size] for size in sizes]

    def extent(self, document: Document, group: GroupExplanation) -> tuple[float, float]:
        levels = self._levels(document, group)
        widths = [len(level) * (self.priced_width(level) + 12) for level in levels]
        return max(widths, default=0), 1.55 * self.line * len(levels)

    def draw(
        self, painter: QPainter, theme: Theme, document: Document, group: GroupExplanation
    ) -> None:
        boxes = self._boxes(self._levels(document, group))
        painter.setPen(pen(theme.faded))
        for upper, lower in combinations(boxes, 2):
            if _covers(upper, lower):
                start = QPointF(boxes[upper].center().x(), boxes[upper].bottom())
                end = QPointF(boxes[lower].center().x(), boxes[lower].top())
                painter.drawLine(start, end)
        for row, box in boxes.items():
            painter.setPen(pen(theme.rule))
            painter.setBrush(theme.paper)
            painter.drawRoundedRect(box, 5, 5)
            if row.value == _NEVER_CAME_UP:
                painter.setPen(theme.faded)
                painter.drawText(box, CENTRED, row.text)
            else:
                self.draw_priced(painter, theme, row, box.topLeft(), self.cost_width([row]))
                self.spots.append(Spot(box, row.reason or "Kept", row))

    def _boxes(self, levels: list[list[ShownRow]]) -> dict[ShownRow, QRectF]:
        """Spread each level evenly over the width."""
        boxes = {}
        for depth, level in enumerate(levels):
            y = (depth + 0.5) * self.height() / len(levels)
            for index, row in enumerate(level):
                x = (index + 0.5) * self.width() / len(level)
                boxes[row] = centred(x, y, self.priced_width([row]), self.line)
        return boxes
