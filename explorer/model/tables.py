"""The rows of the tables on show, fetched from the worker a page at a time."""

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.model.session import Session
from explorer.worker.messages import PAGE_ROWS, Page, ShownRow
from explorer.worker.service import Service
from solver.errors import Stopped

_MOST_PAGES = 400
_PAGES_AT_ONCE = 6


class Tables(QObject):
    """One request at a time, for the pages asked for last, so that scrubbing skips the rest."""

    arrived = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._pages: dict[tuple[int, int], list[ShownRow]] = {}
        self._wanted: dict[tuple[int, int], None] = {}
        self._asked: list[tuple[int, int]] = []
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.ask)
        session.result_changed.connect(self._clear)
        session.activity_changed.connect(self._resume)

    @property
    def is_waiting(self) -> bool:
        return bool(self._wanted or self._asked)

    def size(self, node: int) -> int | None:
        """The number of rows, or None if the table cannot be had."""
        result = self._session.result
        if result is None or node >= result.done or not self._session.has_tables:
            return None
        return int(result.figures.rows[node])

    def row(self, node: int, index: int) -> ShownRow | None:
        """None if the row is still on its way; `arrived` will follow."""
        key = node, index - index % PAGE_ROWS
        if key in self._pages:
            return self._pages[key][index % PAGE_ROWS]
        if key not in self._asked:
            self._wanted.pop(key, None)
            self._wanted[key] = None
            self._soon.start()
        return None

    def _clear(self) -> None:
        self._pages.clear()
        self._wanted.clear()
        self._asked = []

    def _resume(self) -> None:
        """Other work drops the request that was under way, so the views have to ask again."""
        self._asked = []
        if self._session.activity is None:
            self.arrived.emit()

    def ask(self) -> None:
        """Send for the missing rows now, so that the worker is busy while the window paints."""
        if self._asked or not self._wanted:
            return
        wanted = sorted(list(self._wanted)[-_PAGES_AT_ONCE:])  # children before their parents
        self._wanted.clear()
        if self._session.has_tables and self._session.activity is None:
            self._asked = wanted
            self._session.client.call(Service.pages, wanted, then=self._receive)

    def _receive(self, reply: list[Page] | Exception) -> None:
        self._asked = []
        if isinstance(reply, Exception):
            self._wanted.clear()
            if not isinstance(reply, Stopped):
                self._session.failed.emit(reply)
            return
        for page in reply:
            self._pages[page.node, page.start] = page.rows
        for key in list(self._pages)[:-_MOST_PAGES]:
            del self._pages[key]
        self._wanted = {key: None for key in self._wanted if key not in self._pages}
        self.ask()
        self.arrived.emit()
