"""The graph, as seen from the current step, with the optimal tree or the picked row's forest."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import (
    Points,
    draw_lines,
)
from explorer.look.theme import Theme, blend
from explorer.model.building import Building
from explorer.model.selection import Selection, Side
from explorer.model.session import Session
from explorer.text.wording import count
from explorer.views.canvas import Canvas
from explorer.views.graph_scene import GraphScene
from explorer.views.graph_shape import GraphShape
from solver.decomposition.nice import Kind

_SIDE_WORDS = {
    Side.UNSEEN: "not seen yet",
    Side.FORGOTTEN: "forgotten",
    Side.IN_BAG: "in the current bag",
}


class GraphView(Canvas):
    def __init__(self, session: Session, selection: Selection, building: Building) -> None:
        super().__init__(session, selection, "Graph")
        self._building = building
        self._shape: GraphShape | None = None
        self._whole: GraphShape | None = None
        self._spacing = 1.0  # stays as it is during edits, and with it the scale
        self._sides: NDArray[np.int8] = np.zeros(0, dtype=np.int8)
        self._is_seen: NDArray[np.bool_] = np.zeros(0, dtype=np.bool_)
        session.document_changed.connect(self._show_document)
        session.positions_changed.connect(self._show_document)
        session.plan_changed.connect(self._show_document)
        selection.overlay_changed.connect(self._show_document)
        session.opened.connect(self.fit)
        session.result_changed.connect(self.redraw)
        for signal in (selection.step_changed, selection.editing_changed, building.changed):
            signal.connect(self._show_step)
        selection.row_changed.connect(self.redraw)
        selection.vertex_changed.connect(self.redraw)

    def _show_document(self) -> None:
        """With reductions, or under an overlay, the open graph is only the backdrop."""
        session, overlay, plan = self.session, self.selection.overlay, self.session.plan
        if session.document is None:
            return
        is_reduced = plan is not None and plan.reduction is not None and session.is_plan_current
        shown = (
            overlay.document
            if overlay
            else plan.document
            if plan and is_reduced
            else session.document
        )
        if self._whole is None or self._whole.document is not session.document:
            self._whole = GraphShape(session.document)
        self._shape = self._whole if shown.graph is session.document.graph else GraphShape(shown)
        self.set_points(self._shape.document.positions, keeps_frame=True)
        self._show_step()

    def show_draft(self, document: Document) -> None:
        self._shape = self._whole = GraphShape(document)
        self.set_points(document.positions, keeps_frame=True)

    def fit(self) -> None:
        self._spacing, points = self._whole.spacing if self._whole else 1.0, self.points
        self.points = self._whole.document.positions if self._whole else points
        super().fit()
        self.points = points

    @property
    def _is_building(self) -> bool:
        return self._building.is_shown and self._building.is_possible

    @property
    def _is_about_plan(self) -> bool:
        plan, shape = self.session.plan, self._shape
        return bool(
            plan
            and shape
            and shape.document.graph is plan.document.graph
            and not self.selection.overlay
        )

    def _show_step(self) -> None:
        if self._shape is None:
            return
        graph, nice = self._shape.document.graph, self.selection.nice
        self._is_seen = np.ones(graph.edge_count, dtype=np.bool_)
        self._sides = np.full(graph.vertex_count, Side.PLAIN, dtype=np.int8)
        if overlay := self.selection.overlay:
            self._sides[list(overlay.faded)], self._sides[list(overlay.ringed)] = (
                Side.UNSEEN,
                Side.IN_BAG,
            )
        elif self._is_building:
            steps = self._building.steps
            self._sides[[step.vertex for step in steps]] = Side.UNSEEN
            if steps:
                self._sides[[steps[-1].vertex, *steps[-1].neighbours]] = Side.IN_BAG
            self._is_seen = (self._sides[graph.ends] != Side.UNSEEN).all(axis=1)
        elif nice is not None and self._is_about_plan and not self.selection.is_editing:
            self._sides = self.selection.sides()
            self._is_seen[:] = False
            self._is_seen[nice.below(self.selection.step, Kind.EDGE)] = True
            self.reveal(self.points[self._sides == Side.IN_BAG])
        self.redraw()

    # The camera

    def _margin(self) -> float:
        return 1.3 * self.text_pixels + 0.02 * self.span.min()

    def scale_at(self, zoom: float) -> Points:
        least = self._spacing * (1 if self.extent.any() else 6)
        fit = np.maximum(self.span - 2 * self._margin(), 20) / np.maximum(self.extent, least)
        return np.full(2, fit.min() * zoom)

    def reading_zoom(self) -> float:
        return 5 * self.text_pixels / (self._spacing * self.scale_at(1)[0])

    def zoom_to_step(self) -> None:
        bag = self.points[self._sides == Side.IN_BAG]
        if len(bag):
            extent = np.maximum(np.ptp(bag, axis=0), 1e-9)
            zoom = min((0.7 * self.span / (extent * self.scale_at(1))).min(), self.reading_zoom())
            if zoom > 1:
                self.look_at(bag.min(axis=0) + extent / 2, zoom)
            else:
                self.fit()

    def _diameter(self) -> float:
        largest = 1.9 * self.text_pixels * max(1, self.span.min() / 520)
        return min(max(0.42 * self._spacing * self.scale[0], 2.0), largest)

    # Pointing

    def item_at(self, position: QPointF) -> int | None:
        return (
            self.nearest(position, self._diameter() / 2 + 5)
            if self._shape and not self.selection.overlay
            else None
        )

    def edge_at(self, position: QPointF) -> int | None:
        """The edge within a few pixels; of parallel ones, the one whose weight is nearest."""
        assert self._shape is not None
        ends, point = self._shape.document.graph.ends, complex(position.x(), position.y())
        if not len(ends):
            return None
        starts, stops, middles = (
            self.to_screen(p) @ [1, 1j] for p in (*self.points[ends.T], self._shape.middles)
        )
        along = np.clip(
            ((point - starts) / np.where(stops == starts, 1, stops - starts)).real, 0, 1
        )
        distance = np.minimum(
            abs(starts + along * (stops - starts) - point), abs(middles - point) - 6
        )
        return int(distance.argmin()) if distance.min() < 6 else None

    def middle_of(self, edge: int) -> QPointF:
        assert self._shape is not None
        return QPointF(*self.to_screen(self._shape.middles[edge]))

    def describe(self, item: int) -> str:
        assert self._shape is not None
        document = self._shape.document
        kind = "Terminal" if document.graph.is_terminal[item] else "Vertex"
        degree = count(int((document.graph.ends == item).any(axis=1).sum()), "edge")
        if self._sides[item] == Side.PLAIN or self._is_building:
            keys = (
                "\nT: terminal, F2: rename, C: link by name, Del: delete"
                * self.selection.is_editing
            )
            return f"{kind} {document.name_of(item)}: {degree}{keys}"
        return (
            f"{kind} {document.name_of(item)}: {degree}, {_SIDE_WORDS[Side(self._sides[item])]}\n"
            "Click to keep its bags lit; double-click to go to where it is forgotten."
        )

    def hovered(self, item: int | None) -> None:
        self.selection.hover(item)

    def clicked(self, item: int | None) -> None:
        if self._is_building and self._building.is_own and item is not None:
            self._building.eliminate(item)
            return
        self.selection.pin(item)
        if item is None:
            self.selection.clear_row()

    def double_clicked(self, item: int) -> None:
        if self._is_building:
            self.clicked(item)
        elif (nice := self.selection.nice) is not None and self.session.is_plan_current:
            self.selection.go_to(
                int(((nice.kind == Kind.FORGET) & (nice.subject == item)).argmax())
            )

    def key_pressed(self, key: int) -> bool:
        vertex = self.selection.vertex
        if self.selection.overlay or not len(self.points):
            return False
        if key in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            step = 1 if key == Qt.Key.Key_Down else -1
            vertex = 0 if vertex is None else (vertex + step) % len(self.points)
            self.selection.hover(None)
            self.selection.pin(vertex)
            self.reveal(self.points[[vertex]])
        elif key in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and vertex is not None:
            self.double_clicked(vertex)
        else:
            return False
        return True

    # Drawing

    def _draw_fill(self, painter: QPainter, theme: Theme) -> None:
        fill = np.array(
            [edge for step in self._building.steps for edge in step.fill], dtype=np.int64
        ).reshape(-1, 2)
        is_live = (self._sides[fill] != Side.UNSEEN).all(axis=1)
        for edges, colour in ((fill[~is_live], theme.faded), (fill[is_live], theme.moved)):
            starts, ends = (self.to_screen(self.points[side]) for side in edges.T)
            draw_lines(painter, starts, ends, colour, 2, is_dashed=True)

    def draw(self, painter: QPainter, theme: Theme) -> None:
        assert self._shape is not None
        nice, step, row = self.selection.nice, self.selection.step, self.selection.row
        if self._is_building or not self._is_about_plan or self.selection.is_editing:
            nice = row = None
        scene = GraphScene(self, self._shape, painter, theme, self._sides, self._diameter())
        overlay, is_reduced = self.selection.overlay, self._shape is not self._whole
        assert self._whole is not None
        if is_reduced:
            scene.edges(
                np.arange(self._whole.document.graph.edge_count),
                blend(theme.rule, theme.paper, 0.3),
                1,
                self._whole,
            )
        scene.edges(np.flatnonzero(~self._is_seen), theme.faded, 1)
        scene.tint_forgotten()
        scene.edges(np.flatnonzero(self._is_seen), theme.faded if row else theme.muted, 1)
        if nice is not None and nice.kind[step] == Kind.EDGE:
            scene.edges([int(nice.subject[step])], theme.selected, 5)
        if row is not None:
            scene.edges(row.forest.finished, theme.optimum, 3)
            for index, tree in enumerate(row.forest.trees):
                scene.edges(tree, theme.block(index), 4)
        elif overlay:
            scene.edges(overlay.fixed, theme.optimum, 2.6, self._whole)
            scene.shade(overlay.levels)
        elif self._is_building:
            self._draw_fill(painter, theme)
        elif self.session.answer is not None and is_reduced:
            scene.edges(self.session.answer.edges, theme.optimum, 2.6, self._whole)
        elif self.session.answer is not None:
            tree_edges = np.array(self.session.answer.edges, dtype=np.int64)
            is_seen = self._is_seen[tree_edges]
            scene.edges(tree_edges[~is_seen], blend(theme.optimum, theme.paper, 0.5), 2.6)
            scene.edges(tree_edges[is_seen], theme.optimum, 2.6)
        blocks = row.row.blocks if row else ()
        fills = {v: theme.block(index) for index, block in enumerate(blocks) for v in block}
        scene.vertices_and_labels(fills, None if overlay else self.selection.vertex, self._is_seen)
