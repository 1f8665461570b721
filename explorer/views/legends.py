"""The line under each picture that says what its colours and shapes mean."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontInfo, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.look.painting import centred, dashed, pen, sized
from explorer.look.theme import COST_LEVELS, Ramp, Theme, node_shape, theme_of
from explorer.model.building import Building
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Scale, Shading
from solver.decomposition.nice import Kind

Swatch = Callable[[QPainter, QRectF], None]
Entry = tuple[Swatch | None, float, str]  # the swatch, its width in ems, and the words after it


class Legend(QWidget):
    """Its text shrinks a little to fit, and then entries drop off the end."""

    def __init__(self, entries: Callable[[Theme], list[Entry]], about: str) -> None:
        super().__init__()
        self._entries = entries
        self.setToolTip(about)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)

    def sizeHint(self) -> QSize:
        return QSize(100, self.fontMetrics().height() + 4)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_on(painter, theme_of(self))

    def paint_on(self, painter: QPainter, theme: Theme) -> None:
        entries, usual = self._entries(theme), QFontInfo(self.font()).pixelSize()
        for em in range(round(0.9 * usual), round(0.72 * usual) - 1, -1):
            metrics = QFontMetricsF(sized(self.font(), em))
            widths = [
                (size + 1) * em + metrics.horizontalAdvance(text) for _, size, text in entries
            ]
            if sum(widths) <= self.width():
                break
        painter.fillRect(self.rect(), theme.paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(sized(self.font(), em))
        x = max(0.0, (self.width() - sum(widths)) / 2) + 0.35 * em
        for (swatch, size, text), width in zip(entries, widths, strict=True):
            if x + width - 0.7 * em > self.width():
                break
            if swatch is not None:
                swatch(painter, centred(x + size * em / 2, self.height() / 2, size * em, 0.85 * em))
            painter.setPen(theme.muted)
            words = QRectF(x + (size + 0.3) * em, 0, width, self.height())
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, text)
            x += width


def _vertex(outline: QColor, fill: QColor, roundness: float) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen(outline, 1.2))
        painter.setBrush(fill)
        painter.drawRoundedRect(box, roundness * box.height(), roundness * box.height())

    return draw


def _added(theme: Theme) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(dashed(theme.muted, 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box, 2, 2)

    return draw


def _line(colour: QColor) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen(colour, 3))
        y = box.center().y()
        painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))

    return draw


def _shape(kind: Kind, colour: QColor) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(colour)
        painter.drawPolygon(node_shape(kind, box.center().x(), box.center().y(), box.height() / 2))

    return draw


def _ramp(theme: Theme, ramp: Ramp) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        for level in range(COST_LEVELS):
            rest = box.adjusted(box.width() * level / COST_LEVELS, 0, 0, 0)
            painter.fillRect(rest, theme.cost(level, ramp))

    return draw


def graph_legend(selection: Selection, building: Building) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        row = selection.row
        if overlay := selection.overlay:
            ringed, faded = overlay.legend
            return [
                (_vertex(theme.selected, theme.selected_fill, 0.5), 0.85, ringed),
                *[(_vertex(theme.faded, theme.paper, 0.5), 0.85, faded)] * bool(faded),
                *[(_ramp(theme, Ramp.COST), 3, "weight")] * bool(overlay.levels),
                *[(_line(theme.optimum), 1.2, "in the tree")] * bool(overlay.fixed),
            ]
        if building.is_shown and building.is_possible:
            return [
                (_vertex(theme.selected, theme.selected_fill, 0.5), 0.85, "latest bag"),
                (_vertex(theme.faded, theme.paper, 0.5), 0.85, "eliminated"),
                (_line(theme.moved), 1.1, "fill edge"),
            ]
        if selection.is_editing:
            return [
                (None, 0, part)
                for part in ("click: add, or link two", "drag: move", "right-click: more")
            ]
        tree = (theme.optimum, "optimum") if row is None else (theme.block(0), "row's forest")
        return [
            (_vertex(theme.muted, theme.paper, 0), 0.85, "terminal"),
            (_vertex(theme.selected, theme.selected_fill, 0.5), 0.85, "in bag"),
            (_vertex(theme.muted, theme.forgotten, 0.5), 0.85, "forgotten"),
            (_line(tree[0]), 1.1, tree[1]),
        ]

    legend = Legend(
        entries, "The bag separates the forgotten vertices from the faded, unseen ones."
    )
    for signal in (selection.row_changed, selection.editing_changed, building.changed):
        signal.connect(legend.update)
    return legend


def _scale_entries(theme: Theme, scale: Scale, width: float) -> list[Entry]:
    if scale.ramp == Ramp.NONE:
        return [(None, 0, scale.label)]
    least = -scale.most if scale.ramp == Ramp.CHANGE else scale.least
    return [
        (None, -0.7, f"{scale.label}:  {scale.text(least)}"),
        (_ramp(theme, scale.ramp), width, scale.text(scale.most)),
    ]


def cost_legend(session: Session, shading: Shading) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        if session.plan is None:
            return []
        decomposition, colouring = session.plan.nice.decomposition, shading.colouring(session.plan)
        marks: list[Entry] = [(_added(theme), 1.2, "added")] * bool(decomposition.added)
        marks += [(_line(theme.moved), 1, "moved")] * bool(decomposition.moved)
        if colouring.scale is colouring.node_scale and not colouring.nodes.values.any():
            return [(None, 0, f"no {colouring.scale.label} under this root"), *marks]
        return _scale_entries(theme, colouring.scale, 3 if marks else 5) + marks

    legend = Legend(
        entries, "A log scale. A bag shows its dearest node, or its own figure as a root."
    )
    shading.changed.connect(legend.update)
    return legend


def kinds_legend(session: Session, shading: Shading) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        colouring = session.plan and shading.colouring(session.plan)
        if colouring and colouring.scale is not colouring.node_scale:
            return _scale_entries(theme, colouring.node_scale, 5)
        colours = {Kind.JOIN: theme.cost(COST_LEVELS // 2)}
        return [(_shape(k, colours.get(k, theme.muted)), 0.85, k.name.lower()) for k in Kind]

    legend = Legend(entries, "The five kinds of node. The DP runs from the leaves up to the root.")
    shading.changed.connect(legend.update)
    return legend
