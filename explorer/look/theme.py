"""Every colour and shape, each with one meaning, in light and dark.

The first chips use Okabe-Ito hues, which stay apart under the common kinds of colour blindness,
and nothing is told by hue alone. Cost is one purple ramp that is even in lightness.
"""

import functools
import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPalette, QPolygonF
from PySide6.QtWidgets import QWidget

from solver.decomposition.nice import Kind

COST_LEVELS = 12
NO_LEVEL = -1


class Ramp(Enum):
    COST = auto()
    CHANGE = auto()  # from a gain, through nothing, to a loss
    NONE = auto()


@dataclass(frozen=True)
class Theme:
    name: str
    window: QColor
    paper: QColor  # behind pictures and tables
    ink: QColor
    muted: QColor  # secondary text, and edges already seen
    faded: QColor  # the unseen side
    rule: QColor
    selected: QColor  # the current step, its bag and its edge
    selected_fill: QColor
    forgotten: QColor  # the side that is done
    pointed: QColor  # a vertex under the pointer, and its bags
    optimum: QColor
    moved: QColor  # the link of a relocated branch, and a fill edge
    gain: QColor
    loss: QColor
    spotlight: QColor  # where a lesson says to look
    notice: QColor
    chips: tuple[QColor, ...]
    cost_ramp: tuple[QColor, QColor, QColor]

    def chip(self, index: int) -> QColor:
        """Return the colour with this number. After the last, they repeat."""
        return self.chips[index % len(self.chips)]

    def cost(self, level: int, ramp: Ramp = Ramp.COST) -> QColor:
        """Level 0 is the cheapest, and `COST_LEVELS - 1` the dearest."""
        stops = (self.gain, self.rule, self.loss) if ramp == Ramp.CHANGE else self.cost_ramp
        along = 2 * max(level, 0) / (COST_LEVELS - 1)
        index = min(int(along), 1)
        return blend(stops[index], stops[index + 1], along - index)

    def palette(self) -> QPalette:
        role = QPalette.ColorRole
        palette = QPalette(self.window, self.window)
        colours = {
            role.Base: self.paper,
            role.AlternateBase: self.window,
            role.Highlight: self.selected,
            role.Accent: self.selected,
            role.Link: self.selected,
            role.HighlightedText: self.paper,
            role.ToolTipBase: self.paper,
            role.ToolTipText: self.ink,
            role.PlaceholderText: self.muted,
            role.Mid: self.rule,
        }
        for key, colour in colours.items():
            palette.setColor(key, colour)
        for key in (role.WindowText, role.Text, role.ButtonText):
            palette.setColor(key, self.ink)
            palette.setColor(QPalette.ColorGroup.Disabled, key, blend(self.muted, self.faded, 0.6))
        return palette


def blend(start: QColor, end: QColor, share: float) -> QColor:
    """Return the colour that lies this share of the way from one colour to another."""

    def between(first: int, last: int) -> int:
        return round(first + share * (last - first))

    return QColor(
        between(start.red(), end.red()),
        between(start.green(), end.green()),
        between(start.blue(), end.blue()),
    )


_HUES = ["#E69F00", "#56B4E9", "#2DB88F", "#DE8FBB", "#B8B23A", "#8FA3AD"]
_STRONG_CHIPS = [QColor(hue) for hue in _HUES]
_PALE_CHIPS = [blend(colour, QColor("white"), 0.45) for colour in _STRONG_CHIPS]
_CHIPS = (*_STRONG_CHIPS, *_PALE_CHIPS)

LIGHT = Theme(
    name="light",
    window=QColor("#F2F3F5"),
    paper=QColor("#FFFFFF"),
    ink=QColor("#1C2128"),
    muted=QColor("#5F6975"),
    faded=QColor("#BCC3CC"),
    rule=QColor("#D5D9DF"),
    selected=QColor("#0B5FCC"),
    selected_fill=QColor("#D9E8FD"),
    forgotten=QColor("#EBDFC8"),
    pointed=QColor("#FFE44D"),
    optimum=QColor("#D2381C"),
    moved=QColor("#00796B"),
    gain=QColor("#2E9E5B"),
    loss=QColor("#A3124B"),
    spotlight=QColor("#F5B400"),
    notice=QColor("#FFF3CD"),
    chips=_CHIPS,
    cost_ramp=(QColor("#E4DAF2"), QColor("#9A68C9"), QColor("#3B0A66")),
)
DARK = Theme(
    name="dark",
    window=QColor("#24282F"),
    paper=QColor("#171A1F"),
    ink=QColor("#E8EBEF"),
    muted=QColor("#9DA7B3"),
    faded=QColor("#4D5560"),
    rule=QColor("#3A404A"),
    selected=QColor("#6CB0FF"),
    selected_fill=QColor("#1D3A5F"),
    forgotten=QColor("#4D432F"),
    pointed=QColor("#8A7500"),
    optimum=QColor("#FF6E52"),
    moved=QColor("#4DD0C0"),
    gain=QColor("#6FDC8C"),
    loss=QColor("#F0407F"),
    spotlight=QColor("#F5C842"),
    notice=QColor("#4A3F1A"),
    chips=_CHIPS,
    cost_ramp=(QColor("#40305A"), QColor("#9F6FD6"), QColor("#F5E3FF")),
)
ON_CHIP = LIGHT.ink  # text on any chip's colour


def ink_on(colour: QColor) -> QColor:
    """Return a colour for text that can be read on this one."""
    return LIGHT.ink if colour.lightnessF() > 0.62 else LIGHT.paper


def theme_of(widget: QWidget) -> Theme:
    """Tell the theme by the colour of the widget's paper."""
    paper = widget.palette().color(QPalette.ColorRole.Base)
    return DARK if paper.lightnessF() < 0.5 else LIGHT


_DOME = [(math.cos(turn), 0.55 - 1.15 * math.sin(turn)) for turn in np.linspace(0, math.pi, 9)]
_SHAPES: dict[Kind, list[tuple[float, float]]] = {
    Kind.LEAF: _DOME,
    Kind.INTRODUCE: [(0, -0.95), (1, 0.8), (-1, 0.8)],
    Kind.EDGE: [(-1, -0.35), (1, -0.35), (1, 0.35), (-1, 0.35)],
    Kind.FORGET: [(0, 0.95), (1, -0.8), (-1, -0.8)],
    Kind.JOIN: [(0, -1.15), (1.15, 0), (0, 1.15), (-1.15, 0)],
}


def node_shape(kind: Kind, x: float, y: float, radius: float) -> QPolygonF:
    """Return the outline of a nice node. Each kind has its own."""
    rounded_radius = round(4 * radius) / 4  # so that few outlines have to be kept
    return _outline(kind, rounded_radius).translated(x, y)


@functools.lru_cache(maxsize=256)
def _outline(kind: Kind, radius: float) -> QPolygonF:
    return QPolygonF([QPointF(dx * radius, dy * radius) for dx, dy in _SHAPES[kind]])
