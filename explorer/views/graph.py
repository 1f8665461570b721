"""The graph, as seen from the current step, with the optimum or the picked row's choices."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainter

from explorer.documents.document import Document
from explorer.look.painting import Points, draw_lines
from explorer.look.theme import Theme, blend
from explorer.messages.rows import Explanation, Marks
from explorer.model.building import Building
from explorer.model.marks import optimum_marks
from explorer.model.narration import words_of
from explorer.model.selection import Selection, Side
from explorer.model.session import Session
from explorer.problems.editing import vertex_edits
from explorer.text.wording import count
from explorer.views.canvas import Canvas
from explorer.views.graph_scene import GraphScene
from explorer.views.graph_shape import GraphShape
from solver.decomposition.nice import Kind
from solver.graph.weights import format_number

_REACH = 6  # in pixels, of a click on an edge
_OPTIMUM_WIDTH = 2.6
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
        whole = self.session.document
        if whole is None:
            return
        shown = self._document_to_show(whole)
        if self._whole is None or self._whole.document is not whole:
            self._whole = GraphShape(whole)
        self._shape = self._whole if shown.graph is whole.graph else GraphShape(shown)
        self.set_points(self._shape.document.positions, keeps_frame=True)
        self._show_step()

    def _document_to_show(self, whole: Document) -> Document:
        plan = self.session.plan
        if self.selection.overlay is not None:
            return self.selection.overlay.document
        if plan and plan.solver_plan.reduction is not None and self.session.is_plan_current:
            return plan.document
        return whole

    def show_draft(self, document: Document) -> None:
        """Show an edit that is still being made, such as a vertex that is being dragged."""
        self._shape = self._whole = GraphShape(document)
        self.set_points(document.positions, keeps_frame=True)

    def fit(self) -> None:
        """Fit the whole graph, even if only a part of it is on show."""
        points_on_show = self.points
        if self._whole is not None:
            self._spacing = self._whole.spacing
            self.points = self._whole.document.positions
        super().fit()
        self.points = points_on_show

    @property
    def _is_building(self) -> bool:
        return self._building.is_shown and self._building.is_possible

    @property
    def _shows_step(self) -> bool:
        """Say whether the picture is about the plan's current step, and nothing else."""
        plan = self.session.plan
        selection = self.selection
        if plan is None or self._shape is None or selection.nice is None:
            return False
        if selection.overlay or selection.is_editing or self._is_building:
            return False
        return self._shape.document.graph is plan.document.graph

    def _show_step(self) -> None:
        if self._shape is None:
            return
        graph = self._shape.document.graph
        nice = self.selection.nice
        overlay = self.selection.overlay
        self._is_seen = np.ones(graph.edge_count, dtype=np.bool_)
        self._sides = np.full(graph.vertex_count, Side.PLAIN, dtype=np.int8)
        if overlay is not None:
            self._sides[list(overlay.faded)] = Side.UNSEEN
            self._sides[list(overlay.ringed)] = Side.IN_BAG
        elif self._is_building:
            steps = self._building.steps
            self._sides[[step.vertex for step in steps]] = Side.UNSEEN
            if steps:
                self._sides[[steps[-1].vertex, *steps[-1].neighbours]] = Side.IN_BAG
            self._is_seen = (self._sides[graph.ends] != Side.UNSEEN).all(axis=1)
        elif nice is not None and self._shows_step:
            self._sides = self.selection.sides()
            self._is_seen[:] = False
            self._is_seen[nice.below(self.selection.step, Kind.EDGE)] = True
            self.reveal(self.points[self._sides == Side.IN_BAG])
        self.redraw()

    # The camera

    def _margin(self) -> float:
        return 1.3 * self.text_pixels + 0.02 * self.span.min()

    def scale_at(self, zoom: float) -> Points:
        # A graph with no extent, such as one vertex, gets some room to grow into.
        least_extent = self._spacing * (1 if self.extent.any() else 6)
        room = np.maximum(self.span - 2 * self._margin(), 20)
        fitting_scales = room / np.maximum(self.extent, least_extent)
        return np.full(2, fitting_scales.min() * zoom)

    def reading_zoom(self) -> float:
        return 5 * self.text_pixels / (self._spacing * self.scale_at(1)[0])

    def zoom_to_step(self) -> None:
        bag = self.points[self._sides == Side.IN_BAG]
        if not len(bag):
            return
        extent = np.maximum(np.ptp(bag, axis=0), 1e-9)
        fitting_zoom = (0.7 * self.span / (extent * self.scale_at(1))).min()
        zoom = min(fitting_zoom, self.reading_zoom())
        if zoom > 1:
            self.look_at(bag.min(axis=0) + extent / 2, zoom)
        else:
            self.fit()

    def _diameter(self) -> float:
        largest = 1.9 * self.text_pixels * max(1, self.span.min() / 520)
        return min(max(0.42 * self._spacing * self.scale[0], 2.0), largest)

    # Pointing

    def item_at(self, position: QPointF) -> int | None:
        if self._shape is None or self.selection.overlay:
            return None
        return self.nearest(position, self._diameter() / 2 + 5)

    def edge_at(self, position: QPointF) -> int | None:
        """Find the edge within a few pixels. Among parallel ones, the weights decide."""
        assert self._shape is not None
        ends = self._shape.document.graph.ends
        if not len(ends):
            return None
        # As complex numbers, a division gives how far along an edge the point lies.
        point = complex(position.x(), position.y())
        starts = self._as_complex(self.points[ends[:, 0]])
        stops = self._as_complex(self.points[ends[:, 1]])
        directions = np.where(stops == starts, 1, stops - starts)
        along = np.clip(((point - starts) / directions).real, 0, 1)
        to_line = abs(starts + along * (stops - starts) - point)
        to_weight = abs(self._as_complex(self._shape.middles) - point) - _REACH
        distance = np.minimum(to_line, to_weight)
        return int(distance.argmin()) if distance.min() < _REACH else None

    def _as_complex(self, points: Points) -> NDArray[np.complex128]:
        return self.to_screen(points) @ np.array([1, 1j])

    def middle_of(self, edge: int) -> QPointF:
        assert self._shape is not None
        return QPointF(*self.to_screen(self._shape.middles[edge]))

    def describe(self, item: int) -> str:
        assert self._shape is not None
        document = self._shape.document
        graph = document.graph
        words = words_of(self.session)
        kind = words.square_name.capitalize() if words.squares(graph)[item] else "Vertex"
        facts = [count(int((graph.ends == item).any(axis=1).sum()), "edge")]
        if words.shows_vertex_weights and graph.vertex_weights is not None:
            facts.append(f"weight {format_number(graph.weight_of_vertex(item))}")
        state = self._marks().states.get(item)
        if state is not None:
            facts.append(f"state {state}")
        text = f"{kind} {document.name_of(item)}: {', '.join(facts)}"
        if self.selection.is_editing:
            switches = vertex_edits(self.session.problem).switches
            keys = [f"{switch.key}: {switch.name}" for switch in switches]
            keys += ["F2: rename", "C: link by name", "Del: delete"]
            return f"{text}\n{', '.join(keys)}"
        if self._sides[item] == Side.PLAIN or self._is_building:
            return text
        return (
            f"{text}, {_SIDE_WORDS[Side(self._sides[item])]}\n"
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
        nice = self.selection.nice
        if self._is_building:
            self.clicked(item)
        elif nice is not None and self.session.is_plan_current:
            forgets_it = (nice.kind == Kind.FORGET) & (nice.subject == item)
            self.selection.go_to(int(forgets_it.argmax()))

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

    def _picked(self) -> Explanation | None:
        return self.selection.row if self._shows_step else None

    def _marks(self) -> Marks:
        """Return the marks of the picked row, or else those of the optimum."""
        picked = self._picked()
        if picked is not None:
            return picked.marks
        if self.selection.overlay or self._is_building:
            return Marks()
        return optimum_marks(self.session)

    def draw(self, painter: QPainter, theme: Theme) -> None:
        assert self._shape is not None and self._whole is not None
        words = words_of(self.session)
        scene = GraphScene(self, self._shape, painter, theme, words, self._sides, self._diameter())
        overlay = self.selection.overlay
        picked = self._picked()
        marks = self._marks()
        if self._shape is not self._whole:
            all_edges = np.arange(self._whole.document.graph.edge_count)
            scene.edges(all_edges, blend(theme.rule, theme.paper, 0.3), 1, self._whole)
        scene.edges(np.flatnonzero(~self._is_seen), theme.faded, 1)
        scene.tint_forgotten()
        # A row's own edges stand out against the rest. If it has none, the rest must stay clear.
        recedes = picked is not None and not marks.states
        scene.edges(np.flatnonzero(self._is_seen), theme.faded if recedes else theme.muted, 1)
        self._draw_step_edge(scene, theme)
        if picked is not None:
            scene.edges(marks.edges, theme.optimum, 3)
            for colour, edges in enumerate(marks.edges_by_colour):
                scene.edges(edges, theme.chip(colour), 4)
        elif overlay is not None:
            scene.edges(overlay.fixed, theme.optimum, _OPTIMUM_WIDTH, self._whole)
            scene.shade(overlay.levels)
        elif self._is_building:
            self._draw_fill(painter, theme)
        else:
            self._draw_optimum(scene, theme, marks)
        chips = picked.row.chips if picked else ()
        named = [vertex for chip in chips for vertex in chip.vertices]
        pointed = None if overlay else self.selection.vertex
        scene.vertices_and_labels(marks, named, pointed, self._is_seen)

    def _draw_step_edge(self, scene: GraphScene, theme: Theme) -> None:
        nice = self.selection.nice
        step = self.selection.step
        if nice is not None and self._shows_step and nice.kind[step] == Kind.EDGE:
            scene.edges([int(nice.subject[step])], theme.selected, 5)

    def _draw_optimum(self, scene: GraphScene, theme: Theme, marks: Marks) -> None:
        """Draw the optimum's edges. Those that the step has not seen yet are pale."""
        edges = np.array(marks.edges, dtype=np.int64)
        if self._shape is not self._whole:
            scene.edges(edges, theme.optimum, _OPTIMUM_WIDTH, self._whole)
            return
        is_seen = self._is_seen[edges]
        scene.edges(edges[~is_seen], blend(theme.optimum, theme.paper, 0.5), _OPTIMUM_WIDTH)
        scene.edges(edges[is_seen], theme.optimum, _OPTIMUM_WIDTH)

    def _draw_fill(self, painter: QPainter, theme: Theme) -> None:
        """Draw the edges that elimination has added. Those of eliminated vertices are faded."""
        added = [edge for step in self._building.steps for edge in step.fill]
        fill = np.array(added, dtype=np.int64).reshape(-1, 2)
        is_live = (self._sides[fill] != Side.UNSEEN).all(axis=1)
        for edges, colour in ((fill[~is_live], theme.faded), (fill[is_live], theme.moved)):
            starts = self.to_screen(self.points[edges[:, 0]])
            ends = self.to_screen(self.points[edges[:, 1]])
            draw_lines(painter, starts, ends, colour, 2, is_dashed=True)
