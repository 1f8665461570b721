"""The rows of the tables on show, fetched from the worker a page at a time."""

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.messages.rows import PAGE_ROWS, Lens, Page, ShownRow
from explorer.model.session import Session
from explorer.worker import row_requests
from solver.errors import Stopped

_MOST_PAGES = 600
_PAGES_AT_ONCE = 6

Key = tuple[int, int, Lens]  # the node, the first row, and how the table is looked at


class Tables(QObject):
    """One request at a time, for the pages asked for last, so that scrubbing skips the rest."""

    arrived = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._pages: dict[Key, Page] = {}
        self._wanted: dict[Key, None] = {}
        self._asked: list[Key] = []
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

    def page(self, node: int, position: int, lens: Lens) -> Page | None:
        """The page with this position. None if it is still on its way; `arrived` will follow."""
        key = node, position - position % PAGE_ROWS, lens
        if key not in self._pages and key not in self._asked:
            self._wanted.pop(key, None)
            self._wanted[key] = None
            self._soon.start()
        return self._pages.get(key)

    def position_of(self, node: int, row: ShownRow, lens: Lens) -> int | None:
        """Under a lens, only rows that have been fetched are found."""
        if lens == Lens():
            return row.number
        pages = (page for key, page in self._pages.items() if (key[0], key[2]) == (node, lens))
        alike = (
            page.start + n
            for page in pages
            for n, other in enumerate(page.rows)
            if (other.number, other.place) == (row.number, row.place)
        )
        return next(alike, None)

    def ask(self) -> None:
        """Send for the missing rows now, so that the worker is busy while the window paints."""
        if self._asked or not self._wanted:
            return
        wanted = sorted(list(self._wanted)[-_PAGES_AT_ONCE:])  # children before their parents
        self._wanted.clear()
        if self._session.has_tables and self._session.activity is None:
            self._asked = wanted
            self._session.client.call(
                row_requests.pages, wanted, then=lambda r: self._receive(wanted, r)
            )

    def _clear(self) -> None:
        self._pages.clear()
        self._wanted.clear()
        self._asked = []

    def _resume(self) -> None:
        """Other work drops the request that was under way, so the views have to ask again."""
        self._asked = []
        if self._session.activity is None:
            self.arrived.emit()

    def _receive(self, keys: list[Key], reply: list[Page] | Exception) -> None:
        self._asked = []
        if isinstance(reply, Exception):
            self._wanted.clear()
            if not isinstance(reply, Stopped):
                self._session.failed.emit(reply)
            return
        self._pages.update(zip(keys, reply, strict=True))
        for key in list(self._pages)[:-_MOST_PAGES]:
            del self._pages[key]
        self._wanted = {key: None for key in self._wanted if key not in self._pages}
        self.ask()
        self.arrived.emit()
