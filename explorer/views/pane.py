"""The three pictures side by side, each under its title and above its legend."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QPointF, QSize, Qt
from PySide6.QtGui import QPainter, QPalette
from PySide6.QtWidgets import QHBoxLayout, QLabel, QSplitter, QToolButton, QVBoxLayout, QWidget

from explorer.look.icons import icon
from explorer.look.labels import ElidedLabel
from explorer.look.theme import Theme, theme_of
from explorer.model.building import Building
from explorer.model.narration import words_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Shading
from explorer.text.wording import count
from explorer.views.canvas import Canvas
from explorer.views.decomposition import DecompositionView
from explorer.views.graph import GraphView
from explorer.views.graph_editor import GraphEditor
from explorer.views.legends import Legend, cost_legend, graph_legend, kinds_legend
from explorer.views.nice import NiceView
from solver.decomposition.nice import Kind


def _tool_button(tip: str, command: Callable[[], None]) -> QToolButton:
    button = QToolButton()
    button.setAutoRaise(True)
    button.setToolTip(tip)
    button.setAccessibleName(tip)
    button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    button.clicked.connect(command)
    return button


class Pane(QWidget):
    def __init__(self, view: Canvas, legend: Legend) -> None:
        super().__init__()
        self.view = view
        self._legend = legend
        self.summary = ElidedLabel(drops_parts=True)
        self.summary.setForegroundRole(QPalette.ColorRole.PlaceholderText)
        self.buttons = {
            "locate": _tool_button("Zoom to the current step (Z for all three)", view.zoom_to_step),
            "fit": _tool_button("Fit the picture (F for all three)", view.fit),
        }
        header = QHBoxLayout()
        header.setContentsMargins(8, 0, 2, 0)
        header.setSpacing(0)
        header.addWidget(QLabel(f"<b>{view.accessibleName()}</b>"))
        header.addSpacing(8)
        header.addWidget(self.summary, stretch=1)
        for button in self.buttons.values():
            header.addWidget(button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(header)
        layout.addWidget(view, stretch=1)
        layout.addWidget(legend)
        self._paint_icons()

    def picture_size(self) -> QSize:
        return QSize(self.view.width(), self.view.height() + self._legend.height())

    def paint_on(self, painter: QPainter, theme: Theme) -> None:
        """Paint the picture as it is on the screen, and its legend."""
        self.view.paint_on(painter, theme)
        painter.translate(QPointF(0, self.view.height()))
        self._legend.paint_on(painter, theme)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self._paint_icons()

    def _paint_icons(self) -> None:
        for name, button in self.buttons.items():
            button.setIcon(icon(name, theme_of(self)))


class Pictures(QSplitter):
    def __init__(
        self, session: Session, selection: Selection, shading: Shading, building: Building
    ) -> None:
        super().__init__()
        self._session = session
        self.graph = GraphView(session, selection, building)
        self.editor = GraphEditor(self.graph)
        self.decomposition = DecompositionView(session, selection, shading)
        self.nice = NiceView(session, selection, shading)
        self.panes = {
            "graph": Pane(self.graph, graph_legend(session, selection, building)),
            "decomposition": Pane(self.decomposition, cost_legend(session, shading)),
            "nice": Pane(self.nice, kinds_legend(session, shading)),
        }
        for pane in self.panes.values():
            self.addWidget(pane)
        self.share_evenly()
        selection.overlay_changed.connect(self.panes["graph"].update)
        selection.zoom_wanted.connect(self.zoom_to_step)
        session.document_changed.connect(self._summarise)
        session.plan_changed.connect(self._summarise)

    def share_evenly(self) -> None:
        self.setSizes([1000, 950, 1200])

    def fit(self) -> None:
        for pane in self.panes.values():
            pane.view.fit()

    def zoom_to_step(self) -> None:
        for pane in self.panes.values():
            pane.view.zoom_to_step()

    def _summarise(self) -> None:
        document = self._session.document
        plan = self._session.plan
        texts = dict.fromkeys(self.panes, "")
        if document is not None:
            texts["graph"] = words_of(self._session).graph_summary(document.graph)
        if plan is not None:
            if plan.solver_plan.reduction is not None:
                left = count(plan.document.graph.vertex_count, "vertex", "vertices")
                texts["graph"] = f"reduces to {left}, from {texts['graph']}"
            texts["decomposition"] = count(len(plan.nice.decomposition.bags), "bag")
            texts["nice"] = count(int((plan.nice.kind == Kind.JOIN).sum()), "join")
        for name, pane in self.panes.items():
            pane.summary.set_text(texts[name])
