"""The tree decomposition, root on top."""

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
from explorer.text.wording import listed
from explorer.views.joins import draw_join_markers
from explorer.views.tree import Items, Mask, TreeView
from solver.decomposition.nice import Kind

_MOST_NAMES = 24
_LINE = 1.2  # ems
_NUMBER_SIZE = 0.72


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
        nice, step = self.plan.nice, self.selection.step
        return (nice.top_node >= nice.first[step]) & (nice.top_node <= step)

    def holding(self, vertex: int) -> Mask:
        nice = self.plan.nice
        return nice.holding(vertex)[nice.top_node]

    def is_added(self, item: int) -> bool:
        return item in self.plan.nice.decomposition.added

    def largest_items(self) -> Items:
        nice = self.plan.nice
        return np.argsort(nice.size[nice.top_node], kind="stable")[-20:]

    # Pointing

    def describe(self, item: int) -> str:
        bag = self.plan.nice.decomposition.bags[item]
        lines = [f"Bag {item + 1}: {listed(map(self.document.name_of, bag), 40) or 'empty'}"]
        scale, shades = self.colouring.scale, self.colouring.bags
        if shades.levels[item] != NO_LEVEL:
            lines.append(f"{scale.label.capitalize()}: {scale.text(shades.values[item])}")
        if self.is_added(item):
            lines.append("Added by restructuring.")
        if any(item == branch for branch, _ in self.plan.nice.decomposition.moved):
            lines.append("Moved here by branch relocation.")
        is_root = item == self.plan.nice.root
        return "\n".join([*lines, "The root." if is_root else "Double-click to make it the root."])

    def clicked(self, item: int | None) -> None:
        if item is not None:
            self.selection.go_to_bag(item)

    def hovered(self, item: int | None) -> None:
        self.selection.preview_root(item if self.shading.measure == "as root" else None)

    def double_clicked(self, item: int) -> None:
        self.selection.go_to_bag(item)
        self.session.choose_root(item)

    def key_pressed(self, key: int) -> bool:
        parent, bag = self.plan.bag_layout.parent, self.current()
        if key == Qt.Key.Key_Up and parent[bag] >= 0:
            self.selection.go_to_bag(int(parent[bag]))
        elif key == Qt.Key.Key_Down and (parent == bag).any():
            self.selection.go_to_bag(int((parent == bag).argmax()))
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.session.choose_root(bag)
        else:
            return False
        return True

    # Drawing

    def _lines(self, item: int) -> list[str]:
        names = [self.document.name_of(v) for v in self.plan.nice.decomposition.bags[item]]
        if len(names) > _MOST_NAMES:
            return [f"{len(names)} vertices"]
        lines = max(1, min(len(names), round(math.sqrt(len(" ".join(names)) / 5))))
        per_line = max(1, math.ceil(len(names) / lines))
        return [" ".join(names[i : i + per_line]) for i in range(0, len(names), per_line)] or ["∅"]

    def _number_width(self, item: int) -> float:
        return 0.64 * _NUMBER_SIZE * len(str(item + 1)) + 0.65

    def measure(self, item: int) -> tuple[float, float]:
        lines, metrics = self._lines(item), QFontMetricsF(self.em_font())
        width = max(map(metrics.horizontalAdvance, lines)) / 100
        return self._number_width(item) + 1.04 * width + 0.9, _LINE * len(lines) + 0.5

    def draw_label(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> None:
        ink = self.draw_box(painter, theme, item, box)
        font = painter.font()
        em = font.pixelSize()
        number = QRectF(box.left(), box.top(), self._number_width(item) * em, box.height())
        level, number_ink = int(self.colouring.bags.levels[item]), theme.muted
        if level != NO_LEVEL and not self._marks_joins():
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour := theme.cost(level, self.colouring.scale.ramp))
            painter.drawRoundedRect(number.adjusted(1, 1, 0, -1), 0.3 * em, 0.3 * em)
            number_ink = ink_on(colour)
        painter.setPen(pen(self.style_of(theme, item)[0], 0.7))
        painter.drawLine(number.topRight(), number.bottomRight())
        painter.setPen(ink if item == self.current() else theme.ink)
        painter.drawText(
            box.adjusted(number.width(), 0, 0, 0), CENTRED, "\n".join(self._lines(item))
        )
        painter.setFont(sized(font, max(_NUMBER_SIZE * em, 8)))
        painter.setPen(number_ink)
        painter.drawText(number, CENTRED, str(item + 1))
        painter.setFont(font)
        if level != NO_LEVEL and self._marks_joins():
            painter.setPen(pen(theme.muted, 0.7))
            painter.setBrush(theme.cost(level))
            painter.drawPolygon(
                node_shape(Kind.JOIN, box.center().x(), box.bottom() + 0.2 * em, 0.36 * em)
            )

    def draw_marks(self, painter: QPainter, theme: Theme) -> None:
        if self.selection.previewed is not None:  # the links that would turn round
            path = self.to_screen(
                self.points[self.plan.bag_layout.path_up(self.selection.previewed)]
            )
            draw_lines(painter, path[:-1], path[1:], theme.pointed, 7)
            draw_dots(painter, path[:1], theme.pointed, 26)
        links = np.array(self.plan.nice.decomposition.moved, dtype=np.int64).reshape(-1, 2)
        starts, ends = (self.to_screen(self.points[bags]) for bags in links.T)
        shown = crossing(starts, ends, self.area())
        draw_lines(
            painter, starts[shown], ends[shown], theme.moved, 2 if self.scale[1] < 10 else 3.5
        )

    def draw_markers(self, painter: QPainter, theme: Theme, items: Items, points: Points) -> None:
        size = float(np.clip(0.5 * self.scale.min(), 2, 8))
        done = self.is_done[items]
        if self._marks_joins():
            draw_dots(painter, points[items[done]], theme.forgotten, size + 6)
        draw_dots(painter, points[items[self.is_lit[items]]], theme.pointed, size + 11)
        draw_dots(painter, points[items[~done]], theme.faded, size)
        draw_dots(painter, points[items[done]], theme.muted, size)
        if size > 3:
            added = items[items >= len(points) - len(self.plan.nice.decomposition.added)]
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
        """Otherwise the measure is one that every bag has, and shades the bag itself."""
        return self.colouring.is_of_joins and self.colouring.scale is self.colouring.node_scale
