"""Writes what the window shows to a file, in the format that its ending names."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QBuffer, QEventLoop, QRectF, QSizeF, Qt
from PySide6.QtGui import QPainter

from explorer.documents.writing import save_bytes, save_text
from explorer.export.endings import DATA_ENDINGS, check_ending
from explorer.export.latex import TikzPainter
from explorer.export.painters import bytes_in, encoded, fitted, pdf_painter
from explorer.export.sheets import Sheet, Sheets
from explorer.look.painting import sized
from explorer.look.theme import LIGHT, Theme, theme_of
from explorer.messages.rows import Lens, Page
from explorer.messages.solving import Plan
from explorer.model.missing_tables import changes_for_tables
from explorer.model.narration import narration_of, roles_of, title_of, words_of
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.text.wording import listed, setting
from explorer.views.pane import Pictures
from explorer.worker import row_requests
from solver.dp.answer_text import answer_json, answer_lines
from solver.errors import InputError, NoSolutionError, ProblemError
from solver.graph.formats.stp_writer import stp_lines
from solver.graph.formats.td import td_lines

_TEXT_PIXELS = 13

# These are the measures of a handout's page, in pixels. It is A4 on its side.
_PAGE = QRectF(0, 0, 1122, 793)
_MARGIN = 36
_TITLE_PIXELS = 19
_NARRATION_TOP = 30
_PICTURES_TOP = 84
_PICTURES_HEIGHT = 360
_TABLES_TOP = 456
_HANDOUT_ROWS = 14


class Exporter:
    def __init__(
        self, session: Session, selection: Selection, pictures: Pictures, lens: Callable[[], Lens]
    ) -> None:
        """`lens` tells how the Step panel looks at the tables just now."""
        self._session = session
        self._selection = selection
        self._pictures = pictures
        self._lens = lens

    @property
    def _plan(self) -> Plan:
        if self._session.plan is None or not self._session.is_plan_current:
            raise InputError("there is no decomposition yet")
        return self._session.plan

    # Pictures and tables

    def view(self, name: str, path: Path, sharpness: float = 1) -> None:
        """Write a pane, or with `table` the tables. A PNG has `sharpness` dots for each pixel."""
        ending = check_ending(name, path)
        theme = theme_of(self._pictures)
        if name == "table":
            sheets = self._sheets(None)
            if ending == ".tex":
                save_text(path, sheets.as_latex())
                return
            size = QSizeF(sheets.width, sheets.height)
            paint: Callable[..., None] = partial(sheets.paint, theme=theme)
        else:
            pane = self._pictures.panes[name]
            size = QSizeF(pane.picture_size())
            paint = partial(pane.paint_on, theme=theme)
        if ending == ".tex":
            tikz = TikzPainter(size.width(), size.height(), self._pictures.font())
            paint(tikz)
            save_text(path, tikz.text())
        else:
            save_bytes(path, encoded(ending, size, paint, sharpness))

    def _sheets(self, most_rows: int | None) -> Sheets:
        plan = self._plan
        step = self._selection.step
        self._require_table(step)
        roles = roles_of(plan.nice, step)
        lens = self._lens()
        wanted = [(node, 0, lens if node == step else Lens(lens.filter)) for _, node in roles]
        sheets = []
        for (role, node), page in zip(roles, self._fetch(wanted), strict=True):
            title = f"{role}: {title_of(plan.document, plan.nice, node)}"
            sheets.append(Sheet(title, page.rows[:most_rows], page.total))
        return Sheets(sheets, sized(self._pictures.font(), _TEXT_PIXELS))

    def _require_table(self, step: int) -> None:
        session = self._session
        result = session.result
        if result is not None and session.has_tables and session.activity is None:
            if step < result.done:
                return
            if result.is_without_tables:
                changes = changes_for_tables(self._plan).items()
                settings = listed(setting(name, value) for name, value in changes)
                raise InputError(f"this run made no tables by bag; use the {settings}")
            if isinstance(result.failure, ProblemError):
                raise result.failure
        raise self._plan.obstacle or InputError(f"step {step + 1} has no table yet; solve first")

    def _fetch(self, wanted: list[tuple[int, int, Lens]]) -> list[Page]:
        """Ask the worker for pages, and wait for them."""
        replies: list[list[Page] | Exception] = []
        loop = QEventLoop()

        def receive(reply: list[Page] | Exception) -> None:
            replies.append(reply)
            loop.quit()

        self._session.client.call(row_requests.pages, wanted, then=receive)
        self._session.activity_changed.connect(loop.quit)  # other work drops the call
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        reply = replies[0] if replies else None
        if isinstance(reply, ProblemError):
            raise reply
        if not isinstance(reply, list):
            raise InputError("the tables changed while they were being exported; try again")
        return reply

    # Data

    def data(self, path: Path) -> None:
        """Write the instance, its decomposition or its solution."""
        ending = check_ending("data", path)
        if DATA_ENDINGS[ending] == "solution":
            lines = self._solution_lines(ending)
        else:
            lines = self._instance_lines(ending)
        save_text(path, "\n".join(lines) + "\n")

    def _solution_lines(self, ending: str) -> Iterable[str]:
        solution = self._session.solution
        result = self._session.result
        if solution is None:
            if result is not None and isinstance(result.failure, NoSolutionError | ProblemError):
                raise InputError(str(result.failure))
            raise InputError("there is no solution yet")
        if ending == ".json":
            return [answer_json(solution)]
        return answer_lines(self._session.problem, solution)

    def _instance_lines(self, ending: str) -> Iterable[str]:
        document = self._session.document
        assert document is not None
        instance = replace(document.instance, name=self._session.name, coordinates=None)
        if ending == ".stp":
            # In a file, y points upwards. Adding zero turns -0.0 into 0.0.
            points = document.positions * [1, -1] + 0.0
            return stp_lines(replace(instance, coordinates=points))
        if self._plan.solver_plan.reduction is not None:
            raise InputError("the decomposition is of the reduced graph; set reductions to none")
        decomposition = self._plan.nice.decomposition
        if ending == ".td":
            return td_lines(decomposition, document.graph.vertex_count)
        return stp_lines(instance, decomposition)

    # The handout

    def handout(
        self, steps: range, path: Path, goes_on: Callable[[int], bool] = lambda _: True
    ) -> None:
        """Write a page for each step. `goes_on` is told the pages done, and can call it all off."""
        check_ending("handout", path)
        buffer = QBuffer()
        step_before = self._selection.step
        try:
            with pdf_painter(buffer, _PAGE.size()) as (writer, painter):
                for page, step in enumerate(steps):
                    if not goes_on(page):
                        return
                    if page:
                        writer.newPage()
                    self._selection.go_to(step)
                    self._paint_page(painter, LIGHT)
        finally:
            self._selection.go_to(step_before)
        save_bytes(path, bytes_in(buffer))

    def _paint_page(self, painter: QPainter, theme: Theme) -> None:
        area = _PAGE.adjusted(_MARGIN, _MARGIN, -_MARGIN, -_MARGIN)
        sheets = self._sheets(_HANDOUT_ROWS)
        self._paint_words(painter, theme, area)
        panes = self._pictures.panes.values()
        total_width = sum(pane.picture_size().width() for pane in panes)
        x = area.left()
        for pane in panes:
            width = area.width() * pane.picture_size().width() / total_width
            room = QRectF(x, area.top() + _PICTURES_TOP, width, _PICTURES_HEIGHT)
            with fitted(painter, QSizeF(pane.picture_size()), room):
                pane.paint_on(painter, theme)
            x = room.right()
        room = area.adjusted(0, _TABLES_TOP, 0, 0)
        with fitted(painter, QSizeF(sheets.width, sheets.height), room):
            sheets.paint(painter, theme)

    def _paint_words(self, painter: QPainter, theme: Theme, area: QRectF) -> None:
        plan = self._plan
        step = self._selection.step
        font = self._pictures.font()
        title = title_of(plan.document, plan.nice, step)
        heading = f"Step {step + 1:,} of {len(plan.nice):,}: {title}"
        narration = narration_of(plan, step, self._session.result)
        text = f"{narration}\n{words_of(self._session).row_meaning}".strip()
        painter.setPen(theme.ink)
        painter.setFont(sized(font, _TITLE_PIXELS, bold=True))
        painter.drawText(area, Qt.AlignmentFlag.AlignLeft, heading)
        painter.setFont(sized(font, _TEXT_PIXELS))
        painter.drawText(area, Qt.AlignmentFlag.AlignRight, self._session.name)
        painter.drawText(area.adjusted(0, _NARRATION_TOP, 0, 0), Qt.TextFlag.TextWordWrap, text)
