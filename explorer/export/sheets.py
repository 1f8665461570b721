"""A step's tables side by side, painted or as LaTeX. Of a long table, a labelled part."""

from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from explorer.documents.document import Document
from explorer.export import latex
from explorer.look.painting import pen, sized
from explorer.look.theme import Theme
from explorer.messages.rows import ShownRow
from explorer.model.row_text import row_text
from explorer.panels.row_picture import LEFT, RIGHT, paint_row, row_width
from explorer.text.wording import count, figure
from solver.graph.weights import format_number

_GAP = 22


class Sheet(NamedTuple):
    title: str
    rows: list[ShownRow]
    total: int

    @property
    def heading(self) -> str:
        part = f"first {figure(len(self.rows))} of " * (len(self.rows) < self.total)
        dropped = sum(bool(row.reason) for row in self.rows)
        if dropped and not part:
            return f"{self.title} ({count(self.total - dropped, 'row')}, {dropped:,} dropped)"
        return f"{self.title} ({part}{count(self.total, 'candidate' if dropped else 'row')})"


class Sheets:
    def __init__(self, document: Document, sheets: list[Sheet], font: QFont) -> None:
        self._document, self._sheets, self._font = document, sheets, font
        metrics, bold = QFontMetricsF(font), QFontMetricsF(sized(font, font.pixelSize(), True))
        self._line = metrics.height() + 5
        self._columns = []
        for sheet in sheets:
            cost = (
                max(
                    (metrics.horizontalAdvance(format_number(r.cost)) for r in sheet.rows),
                    default=0,
                )
                + 14
            )
            blocks = max((row_width(font, document, row) for row in sheet.rows), default=0) + 8
            reason = max((metrics.horizontalAdvance(row.reason) for row in sheet.rows), default=0)
            self._columns.append(
                (cost, blocks, max(cost + blocks + reason, bold.horizontalAdvance(sheet.heading)))
            )
        self.width = sum(width + _GAP for _, _, width in self._columns)
        self.height = self._line * (max(len(sheet.rows) for sheet in sheets) + 1.5)

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.fillRect(QRectF(0, 0, self.width, self.height), theme.paper)
        x, line = _GAP / 2, self._line
        for sheet, (cost, blocks, width) in zip(self._sheets, self._columns, strict=True):
            painter.setFont(sized(self._font, self._font.pixelSize(), bold=True))
            painter.setPen(pen(theme.ink))
            painter.drawText(QRectF(x, 0, width + _GAP, line), LEFT, sheet.heading)
            painter.drawLine(QPointF(x, line), QPointF(x + width, line))
            painter.setFont(self._font)
            for index, row in enumerate(sheet.rows):
                y = (index + 1.15) * line
                painter.setPen(theme.muted if row.reason else theme.ink)
                painter.drawText(QRectF(x, y, cost - 8, line), RIGHT, format_number(row.cost))
                painter.drawText(QRectF(x + cost + blocks, y, width, line), LEFT, row.reason)
                paint_row(painter, theme, self._document, row, QRectF(x + cost, y, width, line))
            x += width + _GAP

    def as_latex(self) -> str:
        body = []
        for sheet in self._sheets:
            body += [
                r"\begin{tabular}[t]{rll}",
                rf"\multicolumn{{3}}{{l}}{{\bfseries {latex.escaped(sheet.heading)}}}\\\hline",
            ]
            for row in sheet.rows:
                cells = map(
                    latex.escaped,
                    (format_number(row.cost), row_text(self._document, row), row.reason),
                )
                body.append(
                    " & ".join(rf"\textcolor{{gray}}{{{c}}}" if row.reason else c for c in cells)
                    + r"\\"
                )
            body.append(r"\end{tabular}\hfil")
        return latex.document(body, 1.25 * self.width + 60 * len(self._sheets), self.height + 30)
