"""Draws the tree decomposition, with its root on top."""

import math

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from explorer.layout.trees import TreeLayout
from explorer.look.painting import CENTRED, Points, crossing, draw_dots, draw_lines, pen, sized
from explorer.look.theme import NO_LEVEL, Theme, ink_on, node_shape
from explorer.messages.solving import Plan
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading
from explorer.text.wording import listed, side_by_side
from explorer.views.joins import draw_join_markers
from explorer.views.tree import (
    CROWDED_BELOW,
    LARGEST_MEASURED,
    MEASURING_PIXELS,
    Items,
    Mask,
    TreeView,
)
from solver.decomposition.nice import Kind

_MOST_NAMES = 24  # a larger bag's label only counts its vertices
_MOST_NAMES_IN_TOOLTIP = 40
_LINE = 1.2  # ems
_NUMBER_SIZE = 0.72  # ems
_LETTERS_ACROSS_PER_LINE = 5  # which makes a label wider than it is high


class DecompositionView(TreeView):
    row_gap = 1.9

    def __init__(self, session: Session, selection: Selection, shading: Shading) -> None:
        super().__init__(session, selection, shading, "Tree decomposition")
        selection.preview_changed.connect(self.redraw)

    def layout_of(self, plan: Plan) -> TreeLayout:
        return plan.bag_layout

    def links(self) -> tuple[Points, Points, Items]:
        parent = self.plan.bag_layout.parent
        children = np.flatnonzero(parent >= 0)
        return self.points[children], self.points[parent[children]], children

    def current(self) -> int:
        return self.selection.bag

    def done(self) -> Mask:
        nice = self.plan.nice
        step = self.selection.step
        return (nice.top_node >= nice.first[step]) & (nice.top_node <= step)

    def holding(self, vertex: int) -> Mask:
        nice = self.plan.nice
        return nice.holding(vertex)[nice.top_node]

    def is_added(self, item: int) -> bool:
        return item in self.plan.nice.decomposition.added

    def largest_items(self) -> Items:
        nice = self.plan.nice
        bag_sizes = nice.size[nice.top_node]
        return np.argsort(bag_sizes, kind="stable")[-LARGEST_MEASURED:]

    # Pointing

    def describe(self, item: int) -> str:
        decomposition = self.plan.nice.decomposition
        names = listed(map(self.document.name_of, decomposition.bags[item]), _MOST_NAMES_IN_TOOLTIP)
        lines = [f"Bag {item + 1}: {names or 'empty'}"]
        scale = self.colouring.scale
        shades = self.colouring.bags
        if shades.levels[item] != NO_LEVEL:
            lines.append(f"{scale.label.capitalize()}: {scale.text(shades.values[item])}")
        if self.is_added(item):
            lines.append("Added by restructuring.")
        if any(item == branch for branch, _ in decomposition.moved):
            lines.append("Moved here by branch relocation.")
        is_root = item == self.plan.nice.root
        lines.append("The root." if is_root else "Double-click to make it the root.")
        return "\n".join(lines)

    def clicked(self, item: int | None) -> None:
        if item is not None:
            self.selection.go_to_bag(item)

    def hovered(self, item: int | None) -> None:
        self.selection.preview_root(item if self.shading.measure == "as root" else None)

    def double_clicked(self, item: int) -> None:
        self.selection.go_to_bag(item)
        self.session.choose_root(item)

    def key_pressed(self, key: int) -> bool:
        parent = self.plan.bag_layout.parent
        bag = self.current()
        if key == Qt.Key.Key_Up and parent[bag] >= 0:
            self.selection.go_to_bag(int(parent[bag]))
        elif key == Qt.Key.Key_Down and (parent == bag).any():
            first_child = int((parent == bag).argmax())
            self.selection.go_to_bag(first_child)
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.session.choose_root(bag)
        else:
            return False
        return True

    # Drawing

    def _lines(self, item: int) -> list[str]:
        """Break the names of a bag's vertices into lines of about the same length."""
        bag = self.plan.nice.decomposition.bags[item]
        names = [self.document.name_of(vertex) for vertex in bag]
        if not names:
            return ["∅"]
        if len(names) > _MOST_NAMES:
            return [f"{len(names)} vertices"]
        letters = len(side_by_side(names))
        line_count = max(1, round(math.sqrt(letters / _LETTERS_ACROSS_PER_LINE)))
        per_line = math.ceil(len(names) / line_count)
        starts = range(0, len(names), per_line)
        return [side_by_side(names[start : start + per_line]) for start in starts]

    def _number_width(self, item: int) -> float:
        """Return the ems that the bag's number takes at the left of its label."""
        digit_width = 0.64 * _NUMBER_SIZE
        padding = 0.65
        return digit_width * len(str(item + 1)) + padding

    def measure(self, item: int) -> tuple[float, float]:
        lines = self._lines(item)
        metrics = QFontMetricsF(self.em_font())
        text_width = max(map(metrics.horizontalAdvance, lines)) / MEASURING_PIXELS
        width = self._number_width(item) + 1.04 * text_width + 0.9  # small text runs a little wider
        height = _LINE * len(lines) + 0.5
        return width, height

    def draw_label(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> None:
        """The number stands on the left, the names on the right, and a join's diamond below."""
        ink = self.draw_box(painter, theme, item, box)
        font = painter.font()
        em = font.pixelSize()
        number_box = QRectF(box.left(), box.top(), self._number_width(item) * em, box.height())
        level = int(self.colouring.bags.levels[item])

        number_ink = theme.muted
        if level != NO_LEVEL and not self._marks_joins():
            shade = theme.cost(level, self.colouring.scale.ramp)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(shade)
            painter.drawRoundedRect(number_box.adjusted(1, 1, 0, -1), 0.3 * em, 0.3 * em)
            number_ink = ink_on(shade)
        painter.setPen(pen(self.style_of(theme, item).outline, 0.7))
        painter.drawLine(number_box.topRight(), number_box.bottomRight())

        names_box = box.adjusted(number_box.width(), 0, 0, 0)
        painter.setPen(ink if item == self.current() else theme.ink)
        painter.drawText(names_box, CENTRED, "\n".join(self._lines(item)))
        painter.setFont(sized(font, max(_NUMBER_SIZE * em, 8)))
        painter.setPen(number_ink)
        painter.drawText(number_box, CENTRED, str(item + 1))
        painter.setFont(font)

        if level != NO_LEVEL and self._marks_joins():
            diamond = node_shape(Kind.JOIN, box.center().x(), box.bottom() + 0.2 * em, 0.36 * em)
            painter.setPen(pen(theme.muted, 0.7))
            painter.setBrush(theme.cost(level))
            painter.drawPolygon(diamond)

    def draw_marks(self, painter: QPainter, theme: Theme) -> None:
        if self.selection.previewed is not None:
            self._draw_way_to_root(painter, theme, self.selection.previewed)
        self._draw_moved_links(painter, theme)

    def _draw_way_to_root(self, painter: QPainter, theme: Theme, bag: int) -> None:
        """Light the links that would turn round if this bag became the root."""
        path = self.to_screen(self.points[self.plan.bag_layout.path_up(bag)])
        draw_lines(painter, path[:-1], path[1:], theme.pointed, 7)
        draw_dots(painter, path[:1], theme.pointed, 26)

    def _draw_moved_links(self, painter: QPainter, theme: Theme) -> None:
        """Mark the links by which branch relocation has hung a branch elsewhere."""
        links = np.array(self.plan.nice.decomposition.moved, dtype=np.int64).reshape(-1, 2)
        starts = self.to_screen(self.points[links[:, 0]])
        ends = self.to_screen(self.points[links[:, 1]])
        is_shown = crossing(starts, ends, self.area())
        width = 2 if self.scale[1] < CROWDED_BELOW else 3.5
        draw_lines(painter, starts[is_shown], ends[is_shown], theme.moved, width)

    def draw_markers(self, painter: QPainter, theme: Theme, items: Items, points: Points) -> None:
        size = float(np.clip(0.5 * self.scale.min(), 2, 8))
        done = self.is_done[items]
        if self._marks_joins():
            draw_dots(painter, points[items[done]], theme.forgotten, size + 6)
        draw_dots(painter, points[items[self.is_lit[items]]], theme.pointed, size + 11)
        draw_dots(painter, points[items[~done]], theme.faded, size)
        draw_dots(painter, points[items[done]], theme.muted, size)
        if size > 3:  # there is room to draw the added bags, which come last, as rings
            first_added = len(points) - len(self.plan.nice.decomposition.added)
            added = items[items >= first_added]
            draw_dots(painter, points[added], theme.paper, size - 2.5)
        colouring = self.colouring
        shaded = items[colouring.bags.levels[items] != NO_LEVEL]
        if self._marks_joins():
            draw_join_markers(painter, theme, points, colouring.bags, shaded, size)
            return
        levels = colouring.bags.levels[shaded]
        for level in np.unique(levels).tolist():
            colour = theme.cost(level, colouring.scale.ramp)
            draw_dots(painter, points[shaded[levels == level]], colour, size + 3)

    def _marks_joins(self) -> bool:
        """Say whether the measure is one of joins, and so is shown by diamonds.

        Otherwise it is one that every bag has, and it shades the bag itself.
        """
        return self.colouring.is_of_joins and self.colouring.scale is self.colouring.node_scale
