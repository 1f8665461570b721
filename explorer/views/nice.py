"""Draws the nice decomposition.

A run is a leaf or a join, with the introduce, edge and forget nodes above it. From afar, it is
one vertical line.
"""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF, QPainter

from explorer.layout.trees import TreeLayout
from explorer.look.painting import Points, crossing, draw_dots, draw_lines, pen
from explorer.look.theme import Theme, node_shape
from explorer.messages.solving import Plan
from explorer.model.narration import subject_of, title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading
from explorer.text.wording import count, duration, listed, side_by_side
from explorer.views.joins import draw_join_markers
from explorer.views.tree import LARGEST_MEASURED, MEASURING_PIXELS, Items, Mask, TreeView
from solver.decomposition.nice import Kind

_MOST_NAMES = 16  # a larger bag's label only counts its vertices
_MOST_NAMES_IN_TOOLTIP = 40
_LABEL_HEIGHT = 1.26  # ems
_SHAPE_WIDTH = 1.25  # ems
_SHAPES_FROM = 6.5  # pixels between nodes
_MOST_SHAPES = 700
_LEFT = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip


class NiceView(TreeView):
    row_gap = 1.08

    def __init__(self, session: Session, selection: Selection, shading: Shading) -> None:
        super().__init__(session, selection, shading, "Nice decomposition")

    def layout_of(self, plan: Plan) -> TreeLayout:
        return plan.nice_layout

    def _runs(self) -> tuple[Items, Items]:
        """Return the lowest and the highest node of each run. A run's nodes are consecutive."""
        kinds = self.plan.nice.kind
        bottoms = np.flatnonzero((kinds == Kind.LEAF) | (kinds == Kind.JOIN))
        tops = np.append(bottoms[1:], len(self.points)) - 1
        return bottoms, tops

    def links(self) -> tuple[Points, Points, Items]:
        """Each run goes up to the level of its join, and across to it. The last has none."""
        bottoms, tops = self._runs()
        above = np.append(self.plan.nice_layout.parent[tops[:-1]], tops[-1])
        joins = self.points[above]
        corners = np.column_stack([self.points[tops, 0], joins[:, 1]])
        starts = np.vstack([self.points[bottoms], corners])
        ends = np.vstack([corners, joins])
        return starts, ends, np.concatenate([tops, tops])

    def current(self) -> int:
        return self.selection.step

    def done(self) -> Mask:
        is_done = np.zeros(len(self.points), dtype=np.bool_)
        is_done[self.plan.nice.first[self.current()] : self.current() + 1] = True
        return is_done

    def holding(self, vertex: int) -> Mask:
        return self.plan.nice.holding(vertex)

    def is_added(self, item: int) -> bool:
        nice = self.plan.nice
        bag = int(nice.home[item])
        return bag in nice.decomposition.added and nice.top_node[bag] == item

    def largest_items(self) -> Items:
        nice = self.plan.nice
        lengths = 2 * nice.size + (nice.kind == Kind.EDGE)  # an edge has one more name to show
        return np.argsort(lengths, kind="stable")[-LARGEST_MEASURED:]

    # Pointing

    def describe(self, item: int) -> str:
        nice = self.plan.nice
        result = self.session.result
        names = listed(map(self.document.name_of, nice.vertices(item)), _MOST_NAMES_IN_TOOLTIP)
        lines = [
            f"Step {item + 1}: {title_of(self.document, nice, item)}",
            f"Holds {names or 'nothing'}",
        ]
        if result is not None and item < result.done:
            figures = result.figures[item]
            made = count(figures.rows, "row")
            if nice.kind[item] == Kind.JOIN:
                made += f" from {count(figures.pairs, 'pair')}"
            lines.append(f"{made}, in {duration(figures.nanoseconds / 1e9)}")
        return "\n".join(lines)

    def clicked(self, item: int | None) -> None:
        if item is not None:
            self.selection.go_to(item)

    def double_clicked(self, item: int) -> None:
        self.selection.go_to(item)
        self.zoom_to_step()

    def key_pressed(self, key: int) -> bool:
        step = self.current()
        children = self.plan.nice.children(step)
        if key == Qt.Key.Key_Up and step < len(self.points) - 1:
            self.selection.go_to(int(self.plan.nice_layout.parent[step]))
        elif key == Qt.Key.Key_Down and children:
            self.selection.go_to(children[0])
        else:
            return False
        return True

    # Drawing

    def _texts(self, item: int) -> tuple[str, str]:
        """Return a label's two parts: what the node is about, and its bag."""
        nice = self.plan.nice
        subject = subject_of(self.document, nice, item)
        if subject:
            subject += " "
        if nice.size[item] > _MOST_NAMES:
            members = f"{nice.size[item]} vertices"
        else:
            members = side_by_side(map(self.document.name_of, nice.vertices(item))) or " "
        return subject, "{" + members + "}"

    def measure(self, item: int) -> tuple[float, float]:
        subject, bag = self._texts(item)
        width = QFontMetricsF(self.em_font(bold=True)).horizontalAdvance(subject)
        width += QFontMetricsF(self.em_font()).horizontalAdvance(bag)
        text_width = 1.02 * width / MEASURING_PIXELS  # small text runs a little wider
        return _SHAPE_WIDTH + text_width + 0.25, _LABEL_HEIGHT

    def draw_label(self, painter: QPainter, theme: Theme, item: int, box: QRectF) -> None:
        ink = self.draw_box(painter, theme, item, box)
        font = painter.font()
        em = font.pixelSize()
        subject, bag = self._texts(item)
        self._draw_shape(painter, theme, item, box.left() + 0.66 * em, box.center().y(), 0.38 * em)
        text = box.adjusted(_SHAPE_WIDTH * em, 0, 0, 0)
        painter.setPen(ink)
        font.setBold(True)
        painter.setFont(font)
        painter.drawText(text, _LEFT, subject)
        text.adjust(QFontMetricsF(font).horizontalAdvance(subject), 0, 0, 0)
        font.setBold(False)
        painter.setFont(font)
        painter.drawText(text, _LEFT, bag)

    def _draw_shape(
        self, painter: QPainter, theme: Theme, item: int, x: float, y: float, radius: float
    ) -> None:
        """Draw the shape of the node's kind, shaded by its cost if the measure applies to it."""
        kind = Kind(self.plan.nice.kind[item])
        if kind == Kind.JOIN or not self.colouring.is_of_joins:
            painter.setPen(pen(theme.muted, 0.7))
            painter.setBrush(theme.cost(self.colouring.nodes.levels[item]))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(theme.ink if self.is_done[item] else theme.muted)
        painter.drawPolygon(node_shape(kind, x, y, radius))

    def draw_markers(self, painter: QPainter, theme: Theme, items: Items, points: Points) -> None:
        """Nodes that are too close together for shapes show only their cost, as specks."""
        pitch = float(self.scale.min())
        size = float(np.clip(0.75 * pitch, 2, 11))
        is_join = self.plan.nice.kind[items] == Kind.JOIN
        shows_shapes = pitch >= _SHAPES_FROM and len(items) <= _MOST_SHAPES
        if shows_shapes:
            draw_dots(painter, points[items[self.is_done[items]]], theme.forgotten, size + 6)
        draw_dots(painter, points[items[self.is_lit[items]]], theme.pointed, size + 8)
        if shows_shapes:
            for item in items[~is_join].tolist():
                x, y = points[item].tolist()
                self._draw_shape(painter, theme, item, x, y, size / 2)
        elif not self.colouring.is_of_joins:
            levels = self.colouring.nodes.levels[items]
            for level in np.unique(levels[levels > 0]).tolist():
                of_level = points[items[levels == level]]
                draw_dots(painter, of_level, theme.cost(level), 2.4, square=True)
        draw_join_markers(painter, theme, points, self.colouring.nodes, items[is_join], size)

    def draw(self, painter: QPainter, theme: Theme) -> None:
        if self.scale.min() < _SHAPES_FROM:
            self._tint_done_runs(painter, theme)
        super().draw(painter, theme)

    def _tint_done_runs(self, painter: QPainter, theme: Theme) -> None:
        """Tint the finished part run by run, which is quicker than node by node."""
        bottoms, tops = self._runs()
        tops = np.minimum(tops, self.current())
        done = self.is_done[bottoms]
        starts = self.to_screen(self.points[bottoms[done]])
        ends = self.to_screen(self.points[tops[done]])
        shown = crossing(starts, ends, self.area())
        draw_lines(painter, starts[shown], ends[shown], theme.forgotten, 6)
