"""LaTeX: a user's text made safe, a painter that writes TikZ, and whole documents."""

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPen, QPolygonF

_GREEK = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi - pi rho varsigma "
    "sigma tau upsilon phi chi psi omega"
)
_SPECIAL = {
    **{c: "\\" + c for c in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "-": "{-}",
    "[": "{[}",
    "]": "{]}",
    "`": r"\textasciigrave{}",
    **{chr(0x3B1 + n): f"$\\{name}$" for n, name in enumerate(_GREEK.split()) if name != "-"},
    "–": "--",
    "−": "$-$",
    "×": r"$\times$",
    "≈": r"$\approx$",
    "∅": r"$\emptyset$",
    "…": r"\dots{}",
    "µ": r"$\mu$",
    "→": r"$\to$",
    "\n": r"\\",
}
_POINTS_PER_PIXEL = 0.75
_FARTHEST = 15000  # in pixels; TeX's dimensions overflow a little beyond this


def escaped(text: str) -> str:
    """Return LaTeX that prints exactly this text."""
    return "".join(map(_escaped_letter, text))


def _escaped_letter(letter: str) -> str:
    if letter in _SPECIAL:
        return _SPECIAL[letter]
    return letter if letter.isprintable() else " "


def colour_of(colour: QColor) -> str:
    return f"{{rgb,255:red,{colour.red()};green,{colour.green()};blue,{colour.blue()}}}"


def document(body: Iterable[str], width: float, height: float) -> str:
    """Return a page of this many pixels. To use the body elsewhere, copy it and load tikz."""
    wide = round(width * _POINTS_PER_PIXEL) + 8
    high = round(height * _POINTS_PER_PIXEL) + 8
    head = [
        r"\documentclass{article}",
        rf"\usepackage[paperwidth={wide}pt,paperheight={high}pt,margin=2pt]{{geometry}}",
        r"\usepackage{tikz}",
        r"\pagestyle{empty}",
        r"\begin{document}",
        r"\noindent",
    ]
    return "\n".join([*head, *body, r"\end{document}", ""])


class TikzPainter:
    """It has the few methods of `QPainter` that the views use, and writes TikZ."""

    def __init__(self, width: float, height: float, font: QFont) -> None:
        self._size = width, height
        self._font = font
        self._pen = QPen()
        self._fill = QColor()  # an invalid colour, which fills nothing
        self._origin = QPointF()
        self._lines: list[str] = []

    def text(self) -> str:
        unit = _POINTS_PER_PIXEL
        width, height = self._size
        start = rf"\begin{{tikzpicture}}[x={unit}pt,y=-{unit}pt,inner sep=0pt,line join=round]"
        clip = rf"\clip (0,0) rectangle ({width},{height});"
        return document([start, clip, *self._lines, r"\end{tikzpicture}"], width, height)

    def setRenderHint(self, *_: Any) -> None:
        """TeX's output is always smooth."""

    def translate(self, offset: QPointF) -> None:
        self._origin = self._origin + offset

    def font(self) -> QFont:
        return QFont(self._font)

    def setFont(self, font: QFont) -> None:
        self._font = QFont(font)

    def setPen(self, pen: Any) -> None:
        self._pen = QPen(pen)

    def setBrush(self, brush: Any) -> None:
        self._fill = brush if isinstance(brush, QColor) else QColor()

    def drawLine(self, start: QPointF, end: QPointF) -> None:
        self._path(f"{self._at(start)} -- {self._at(end)}", is_closed=False)

    def drawPolygon(self, polygon: QPolygonF) -> None:
        self._path(" -- ".join([*map(self._at, polygon.toList()), "cycle"]))

    def drawEllipse(self, centre: QPointF, radius: float, _: float) -> None:
        self._path(f"{self._at(centre)} circle[radius={radius:.1f}]")

    def drawRoundedRect(self, box: QRectF, radius: float, _: float) -> None:
        corners = min(radius, box.width() / 2.02, box.height() / 2.02) * _POINTS_PER_PIXEL
        self._path(f"[rounded corners={corners:.1f}pt] {self._box(box)}")

    def fillRect(self, box: Any, colour: QColor) -> None:
        self._lines.append(rf"\fill[fill={colour_of(colour)}] {self._box(QRectF(box))};")

    def drawText(self, box: QRectF, flags: Any, text: str) -> None:
        is_centred = int(flags) & int(Qt.AlignmentFlag.AlignHCenter)
        anchor = "center" if is_centred else "west"
        x = box.center().x() if is_centred else box.left()
        size = self._font.pixelSize() * _POINTS_PER_PIXEL
        font = r"\sffamily\fontsize{10}{12}\selectfont"
        if self._font.bold():
            font += r"\bfseries"
        style = f"anchor={anchor},align=center,scale={size / 10:.2f},font={font}"
        style += f",text={colour_of(self._pen.color())}"
        place = self._at(QPointF(x, box.center().y()))
        if text:
            self._lines.append(rf"\node[{style}] at {place} {{\strut {escaped(text)}}};")

    def _at(self, point: QPointF) -> str:
        point = point + self._origin
        x = min(max(point.x(), -_FARTHEST), _FARTHEST)
        y = min(max(point.y(), -_FARTHEST), _FARTHEST)
        return f"({x:.1f},{y:.1f})"

    def _box(self, box: QRectF) -> str:
        return f"{self._at(box.topLeft())} rectangle {self._at(box.bottomRight())}"

    def _path(self, path: str, is_closed: bool = True) -> None:
        style = [f"fill={colour_of(self._fill)}"] if is_closed and self._fill.isValid() else []
        if self._pen.style() != Qt.PenStyle.NoPen:
            style += [
                f"draw={colour_of(self._pen.color())}",
                f"line width={self._pen.widthF() * _POINTS_PER_PIXEL:.2f}pt",
            ]
            if self._pen.style() != Qt.PenStyle.SolidLine:
                style.append("densely dashed")
        self._lines.append(rf"\path[{','.join(style)}] {path};")
