"""A step's tables side by side, painted or as LaTeX. A long table is cut short, and says so."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from explorer.export import latex
from explorer.look.painting import pen, sized
from explorer.look.theme import Theme
from explorer.messages.rows import ShownRow
from explorer.panels.row_picture import LEFT, RIGHT, paint_row, row_width
from explorer.text.wording import count, figure, value_text

_GAP = 22  # between two tables
_COLUMN_GAP = 8


class Sheet(NamedTuple):
    """A sheet holds the first rows of a listing that has `total` rows."""

    title: str
    rows: list[ShownRow]
    total: int

    @property
    def heading(self) -> str:
        candidates = [row for row in self.rows if row.number is None]
        if len(self.rows) < self.total:
            whole = count(self.total, "candidate" if candidates else "row")
            return f"{self.title} (first {figure(len(self.rows))} of {whole})"
        summands = sum(row.is_summand for row in candidates)
        dropped = len(candidates) - summands
        parts = [count(self.total - len(candidates), "row")]
        if summands:
            parts.append(f"{summands:,} added up")
        if dropped:
            parts.append(f"{dropped:,} dropped")
        return f"{self.title} ({', '.join(parts)})"


class _Widths(NamedTuple):
    value: float
    state: float
    whole: float


class Sheets:
    def __init__(self, sheets: list[Sheet], font: QFont) -> None:
        self._sheets = sheets
        self._font = font
        self._bold = sized(font, font.pixelSize(), bold=True)
        self._line = QFontMetricsF(font).height() + 5
        self._widths = [self._measure(sheet) for sheet in sheets]
        self.width = sum(widths.whole + _GAP for widths in self._widths)
        self.height = self._line * (max(len(sheet.rows) for sheet in sheets) + 1.5)

    def _measure(self, sheet: Sheet) -> _Widths:
        width_of = QFontMetricsF(self._font).horizontalAdvance
        value = max((width_of(value_text(row.value)) for row in sheet.rows), default=0) + 14
        state = max((row_width(self._font, row) for row in sheet.rows), default=0) + _COLUMN_GAP
        reason = max((width_of(row.reason) for row in sheet.rows), default=0)
        heading = QFontMetricsF(self._bold).horizontalAdvance(sheet.heading)
        return _Widths(value, state, max(value + state + reason, heading))

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.fillRect(QRectF(0, 0, self.width, self.height), theme.paper)
        x = _GAP / 2
        for sheet, widths in zip(self._sheets, self._widths, strict=True):
            self._paint_sheet(painter, theme, sheet, widths, x)
            x += widths.whole + _GAP

    def _paint_sheet(
        self, painter: QPainter, theme: Theme, sheet: Sheet, widths: _Widths, x: float
    ) -> None:
        line = self._line
        painter.setFont(self._bold)
        painter.setPen(pen(theme.ink))
        painter.drawText(QRectF(x, 0, widths.whole + _GAP, line), LEFT, sheet.heading)
        painter.drawLine(QPointF(x, line), QPointF(x + widths.whole, line))
        painter.setFont(self._font)
        for index, row in enumerate(sheet.rows):
            y = (index + 1.15) * line
            value_cell = QRectF(x, y, widths.value - _COLUMN_GAP, line)
            state_cell = QRectF(x + widths.value, y, widths.whole, line)
            painter.setPen(theme.muted if row.reason else theme.ink)
            painter.drawText(value_cell, RIGHT, value_text(row.value))
            painter.drawText(state_cell.translated(widths.state, 0), LEFT, row.reason)
            paint_row(painter, theme, row, state_cell)

    def as_latex(self) -> str:
        body = []
        for sheet in self._sheets:
            heading = latex.escaped(sheet.heading)
            body.append(r"\begin{tabular}[t]{rll}")
            body.append(rf"\multicolumn{{3}}{{l}}{{\bfseries {heading}}}\\\hline")
            body += [_latex_line(row) for row in sheet.rows]
            body.append(r"\end{tabular}\hfil")
        # TeX's letters and the space around its columns are wider than those on the screen.
        width = 1.25 * self.width + 60 * len(self._sheets)
        return latex.document(body, width, self.height + 30)


def _latex_line(row: ShownRow) -> str:
    cells = [latex.escaped(text) for text in (value_text(row.value), row.text, row.reason)]
    if row.reason:
        cells = [rf"\textcolor{{gray}}{{{cell}}}" for cell in cells]
    return " & ".join(cells) + r"\\"
