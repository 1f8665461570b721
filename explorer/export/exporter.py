"""Writes what the window shows to a file, in the format that its ending names."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QBuffer, QEventLoop, QMarginsF, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from explorer.documents.writing import save_bytes, save_text
from explorer.export.endings import DATA_ENDINGS, check_ending
from explorer.export.latex import TikzPainter
from explorer.export.sheets import Sheet, Sheets
from explorer.look.painting import sized
from explorer.look.theme import LIGHT, Theme, theme_of
from explorer.messages.rows import Lens
from explorer.messages.solving import Plan
from explorer.model.narration import explain, roles_of, title_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.views.pane import Pane, Pictures
from explorer.worker import row_requests
from solver.dp.answer_text import answer_json, answer_lines
from solver.errors import InputError
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.formats.td import td_lines
from solver.problems.registry import DEFAULT_DRIVER

Paint = Callable[[Any], None]

_HANDOUT_ROWS = 14
_PAGE = QRectF(0, 0, 1122, 793)  # A4 on its side, at 96 dots to the inch
_MARGIN = 36


class Exporter:
    def __init__(
        self, session: Session, selection: Selection, pictures: Pictures, lens: Callable[[], Lens]
    ) -> None:
        self._session, self._selection, self._pictures, self._lens = (
            session,
            selection,
            pictures,
            lens,
        )

    @property
    def _plan(self) -> Plan:
        if self._session.plan is None or not self._session.is_plan_current:
            raise InputError("there is no decomposition yet")
        return self._session.plan

    def view(self, name: str, path: Path, sharpness: float = 1) -> None:
        """`name` is a pane, or `table`. A PNG has `sharpness` dots for each pixel."""
        ending, theme = check_ending(name, path), theme_of(self._pictures)
        if name == "table":
            sheets = self._sheets(None)
            if ending == ".tex":
                save_text(path, sheets.as_latex())
                return
            size, paint = QSizeF(sheets.width, sheets.height), lambda p: sheets.paint(p, theme)
        else:
            pane = self._pictures.panes[name]
            size, paint = QSizeF(pane.picture_size()), lambda p: pane.paint_on(p, theme)
        if ending == ".tex":
            paint(tikz := TikzPainter(size.width(), size.height(), self._pictures.font()))
            save_text(path, tikz.text())
        else:
            save_bytes(path, _encoded(ending, size, paint, sharpness))

    def data(self, path: Path) -> None:
        ending, document, solution = (
            check_ending("data", path),
            self._session.document,
            self._session.solution,
        )
        assert document is not None
        points = document.positions * [1, -1] + 0.0
        instance = replace(document.instance, name=self._session.name, coordinates=points)
        if ending in (".td", ".gr") and self._plan.reduction is not None:
            raise InputError("the decomposition is of the reduced graph; set reductions to none")
        if DATA_ENDINGS[ending] == "solution":
            if solution is None:
                raise InputError("there is no solution yet")
            lines = (
                [answer_json(solution)]
                if ending == ".json"
                else list(answer_lines(DEFAULT_DRIVER, solution))
            )
        elif ending == ".td":
            lines = list(td_lines(self._plan.nice.decomposition, document.graph.vertex_count))
        elif ending == ".gr":
            lines = list(
                stp_lines(replace(instance, coordinates=None), self._plan.nice.decomposition)
            )
        else:
            lines = list(stp_lines(instance))
        save_text(path, "\n".join(lines) + "\n")

    def handout(
        self, steps: range, path: Path, goes_on: Callable[[int], bool] = lambda _: True
    ) -> None:
        """A page for each step. Nothing is written if `goes_on`, told the pages done, says no."""
        check_ending("handout", path)
        buffer, before = QBuffer(), self._selection.step
        try:
            with _pdf_painter(buffer, _PAGE.size()) as (writer, painter):
                for page, step in enumerate(steps):
                    if not goes_on(page):
                        return
                    if page:
                        writer.newPage()
                    self._selection.go_to(step)
                    self._paint_page(painter, LIGHT)
        finally:
            self._selection.go_to(before)
        save_bytes(path, bytes(buffer.data().data()))

    def _paint_page(self, painter: QPainter, theme: Theme) -> None:
        plan, step = self._plan, self._selection.step
        area, font = _PAGE.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN), self._pictures.font()
        sheets = self._sheets(_HANDOUT_ROWS)
        painter.setPen(theme.ink)
        painter.setFont(sized(font, 19, bold=True))
        title = (
            f"Step {step + 1:,} of {len(plan.nice):,}: {title_of(plan.document, plan.nice, step)}"
        )
        painter.drawText(area, Qt.AlignmentFlag.AlignLeft, title)
        painter.setFont(sized(font, 13))
        painter.drawText(area, Qt.AlignmentFlag.AlignRight, self._session.name)
        words = explain(plan.document, plan.nice, step, self._session.result)
        painter.drawText(area.adjusted(0, 30, 0, 0), Qt.TextFlag.TextWordWrap, words)
        panes: list[Pane] = list(self._pictures.panes.values())
        total, x = sum(pane.picture_size().width() for pane in panes), area.left()
        for pane in panes:
            room = QRectF(
                x, area.top() + 84, area.width() * pane.picture_size().width() / total, 360
            )
            with _fitted(painter, QSizeF(pane.picture_size()), room):
                pane.paint_on(painter, theme)
            x = room.right()
        with _fitted(painter, QSizeF(sheets.width, sheets.height), area.adjusted(0, 456, 0, 0)):
            sheets.paint(painter, theme)

    def _sheets(self, most_rows: int | None) -> Sheets:
        plan, step, result = self._plan, self._selection.step, self._session.result
        if result is not None and result.is_without_tables:
            raise InputError("the terminal DP has no tables by bag; use the engine treewidth")
        if (
            result is None
            or step >= result.done
            or not self._session.has_tables
            or self._session.activity
        ):
            raise plan.obstacle or InputError(f"step {step + 1} has no table yet; solve first")
        roles, lens = roles_of(plan.nice, step), self._lens()
        wanted = [(node, 0, lens if node == step else Lens(lens.filter)) for _, node in roles]
        replies, loop = list[Any](), QEventLoop()

        def receive(reply: Any) -> None:
            replies.append(reply)
            loop.quit()

        self._session.client.call(row_requests.pages, wanted, then=receive)
        self._session.activity_changed.connect(loop.quit)  # other work drops the call
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        if not replies or isinstance(replies[0], Exception):
            raise InputError("the tables changed while they were being exported; try again")
        sheets = [
            Sheet(
                f"{role}: {title_of(plan.document, plan.nice, node)}",
                page.rows[:most_rows],
                page.total,
            )
            for (role, node), page in zip(roles, replies[0], strict=True)
        ]
        return Sheets(plan.document, sheets, sized(self._pictures.font(), 13))


@contextmanager
def _fitted(painter: QPainter, size: QSizeF, room: QRectF) -> Iterator[None]:
    """Paint something of this size at the top of the room, shrunk if need be."""
    scale = min(room.width() / size.width(), room.height() / size.height(), 1.15)
    painter.save()
    painter.translate(QPointF(room.center().x() - scale * size.width() / 2, room.top()))
    painter.scale(scale, scale)
    painter.setClipRect(QRectF(QPointF(), size))
    try:
        yield
    finally:
        painter.restore()


@contextmanager
def _pdf_painter(buffer: QBuffer, size: QSizeF) -> Iterator[tuple[QPdfWriter, QPainter]]:
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setCreator("Bagwise")
    page = QPageSize(size * 0.75, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
    writer.setPageLayout(QPageLayout(page, QPageLayout.Orientation.Portrait, QMarginsF()))
    with QPainter(writer) as painter:
        yield writer, painter


def _encoded(ending: str, size: QSizeF, paint: Paint, sharpness: float) -> bytes:
    buffer = QBuffer()
    if ending == ".pdf":
        with _pdf_painter(buffer, size) as (_, painter):
            paint(painter)
    elif ending == ".svg":
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setSize(size.toSize())
        generator.setViewBox(QRect(0, 0, *map(round, (size.width(), size.height()))))
        generator.setResolution(96)
        generator.setTitle("Bagwise")
        with QPainter(generator) as painter:
            paint(painter)
    else:
        image: Any = QImage((size * sharpness).toSize(), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(sharpness)
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint(painter)
        buffer.open(QBuffer.OpenModeFlag.WriteOnly)
        image.save(buffer, "PNG")
    return bytes(buffer.data().data())
