"""The line under each picture that says what its colours and shapes mean."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontInfo, QFontMetricsF, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from explorer.look.painting import centred, dashed, pen, sized
from explorer.look.theme import COST_LEVELS, Ramp, Theme, node_shape, theme_of
from explorer.messages.rows import MarkMeaning, Marks, MarkShape
from explorer.model.building import Building
from explorer.model.marks import optimum_marks
from explorer.model.narration import words_of
from explorer.model.overlay import Overlay
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.shading import Scale, Shading
from explorer.problems.interface import Words
from solver.decomposition.nice import Kind

Swatch = Callable[[QPainter, QRectF], None]

_DOT_WIDTH = 0.85


class Entry(NamedTuple):
    swatch: Swatch | None
    width: float  # of the swatch, in ems
    text: str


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
        entries = self._entries(theme)
        em = self._fitting_em(entries)
        widths = self._widths(entries, em)
        painter.fillRect(self.rect(), theme.paper)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(sized(self.font(), em))
        x = max(0.0, (self.width() - sum(widths)) / 2) + 0.35 * em
        for entry, width in zip(entries, widths, strict=True):
            if x + width - 0.7 * em > self.width():
                break
            swatch_width = entry.width * em
            if entry.swatch is not None:
                middle = x + swatch_width / 2
                entry.swatch(painter, centred(middle, self.height() / 2, swatch_width, 0.85 * em))
            painter.setPen(theme.muted)
            words = QRectF(x + swatch_width + 0.3 * em, 0, width, self.height())
            painter.drawText(words, Qt.AlignmentFlag.AlignVCenter, entry.text)
            x += width

    def _fitting_em(self, entries: list[Entry]) -> int:
        """Return the largest size of text at which all entries fit, or else the smallest."""
        usual = QFontInfo(self.font()).pixelSize()
        smallest = round(0.72 * usual)
        for em in range(round(0.9 * usual), smallest, -1):
            if sum(self._widths(entries, em)) <= self.width():
                return em
        return smallest

    def _widths(self, entries: list[Entry], em: int) -> list[float]:
        metrics = QFontMetricsF(sized(self.font(), em))
        return [(entry.width + 1) * em + metrics.horizontalAdvance(entry.text) for entry in entries]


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


def _ring(theme: Theme) -> Swatch:
    def draw(painter: QPainter, box: QRectF) -> None:
        painter.setPen(pen(theme.optimum, 2.2))
        painter.setBrush(theme.paper)
        painter.drawRoundedRect(box, box.height() / 2, box.height() / 2)

    return draw


def _round(outline: QColor, fill: QColor, text: str) -> Entry:
    return Entry(_vertex(outline, fill, 0.5), _DOT_WIDTH, text)


def _words_only(text: str) -> Entry:
    return Entry(None, 0, text)


def _mark_entry(theme: Theme, meaning: MarkMeaning) -> Entry:
    colour = theme.optimum if meaning.colour is None else theme.chip(meaning.colour)
    if meaning.shape == MarkShape.FILL:
        return _round(theme.muted, colour, meaning.text)
    if meaning.shape == MarkShape.RING:
        return Entry(_ring(theme), _DOT_WIDTH, meaning.text)
    return Entry(_line(colour), 1.1, meaning.text)


def _overlay_entries(theme: Theme, overlay: Overlay) -> list[Entry]:
    ringed, faded = overlay.legend
    entries = [_round(theme.selected, theme.selected_fill, ringed)]
    if faded:
        entries.append(_round(theme.faded, theme.paper, faded))
    if overlay.levels:
        entries.append(Entry(_ramp(theme, Ramp.COST), 3, "weight"))
    if overlay.fixed:
        entries.append(Entry(_line(theme.optimum), 1.2, "in the tree"))
    return entries


def _step_entries(theme: Theme, words: Words, marks: Marks) -> list[Entry]:
    entries = [
        _round(theme.selected, theme.selected_fill, "in bag"),
        _round(theme.muted, theme.forgotten, "forgotten"),
    ]
    if words.square_name:
        square = _vertex(theme.muted, theme.paper, 0)
        entries.insert(0, Entry(square, _DOT_WIDTH, words.square_name))
    of_marks = [_mark_entry(theme, meaning) for meaning in marks.legend]
    if marks.states:  # nobody could guess those, so they must not be the ones that drop off
        return of_marks + entries
    return entries + of_marks


def _weight_entries(theme: Theme, session: Session) -> list[Entry]:
    """Explain the tags beside the vertices, if there are any."""
    if session.plan is None or not words_of(session).shows_vertex_weights:
        return []
    if session.plan.whole.graph.vertex_weights is None:
        return []
    return [Entry(_vertex(theme.muted, theme.muted, 0.2), _DOT_WIDTH, "weight")]


def graph_legend(session: Session, selection: Selection, building: Building) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        if selection.overlay is not None:
            return _overlay_entries(theme, selection.overlay)
        if building.is_shown and building.is_possible:
            return [
                _round(theme.selected, theme.selected_fill, "latest bag"),
                _round(theme.faded, theme.paper, "eliminated"),
                Entry(_line(theme.moved), 1.1, "fill edge"),
            ]
        if selection.is_editing:
            hints = ("click: add, or link two", "drag: move", "right-click: more")
            return [_words_only(hint) for hint in hints]
        marks = selection.row.marks if selection.row else optimum_marks(session)
        return _step_entries(theme, words_of(session), marks) + _weight_entries(theme, session)

    about = "The bag separates the forgotten vertices from the faded, unseen ones."
    legend = Legend(entries, about)
    for signal in (
        selection.row_changed,
        selection.editing_changed,
        building.changed,
        session.result_changed,
    ):
        signal.connect(legend.update)
    return legend


def _scale_entries(theme: Theme, scale: Scale, width: float) -> list[Entry]:
    if scale.ramp == Ramp.NONE:
        return [_words_only(scale.label)]
    least = -scale.most if scale.ramp == Ramp.CHANGE else scale.least
    return [
        Entry(None, -0.7, f"{scale.label}:  {scale.text(least)}"),  # close up to the ramp
        Entry(_ramp(theme, scale.ramp), width, scale.text(scale.most)),
    ]


def _is_cut_short(session: Session, shading: Shading) -> bool:
    """Say whether the colours show the figures of a run that did not get through every node."""
    result = session.result
    if result is None or result.is_without_tables or shading.measure == "predicted":
        return False
    return not result.is_complete


def cost_legend(session: Session, shading: Shading) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        if session.plan is None:
            return []
        decomposition = session.plan.nice.decomposition
        colouring = shading.colouring(session.plan)
        marks = []
        if decomposition.added:
            marks.append(Entry(_added(theme), 1.2, "added"))
        if decomposition.moved:
            marks.append(Entry(_line(theme.moved), 1, "moved"))
        if colouring.scale is colouring.node_scale and not colouring.nodes.values.any():
            where = "so far" if _is_cut_short(session, shading) else "under this root"
            return [_words_only(f"no {colouring.scale.label} {where}"), *marks]
        return _scale_entries(theme, colouring.scale, 3 if marks else 5) + marks

    about = "A log scale. A bag shows its dearest node, or its own figure as a root."
    legend = Legend(entries, about)
    shading.changed.connect(legend.update)
    return legend


def kinds_legend(session: Session, shading: Shading) -> Legend:
    def entries(theme: Theme) -> list[Entry]:
        if session.plan is not None:
            colouring = shading.colouring(session.plan)
            if colouring.scale is not colouring.node_scale:
                return _scale_entries(theme, colouring.node_scale, 5)
        return [_kind_entry(theme, kind) for kind in Kind]

    legend = Legend(entries, "The five kinds of node. The DP runs from the leaves up to the root.")
    shading.changed.connect(legend.update)
    return legend


def _kind_entry(theme: Theme, kind: Kind) -> Entry:
    colour = theme.cost(COST_LEVELS // 2) if kind == Kind.JOIN else theme.muted
    return Entry(_shape(kind, colour), _DOT_WIDTH, kind.name.lower())
