"""The rows of the tables on show, fetched from the worker a page at a time."""

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.messages.rows import PAGE_ROWS, Lens, Page, ShownRow
from explorer.model.session import Session
from explorer.worker import row_requests
from solver.errors import ProblemError, Stopped

_MOST_PAGES = 600
_PAGES_AT_ONCE = 6

Key = tuple[int, int, Lens]  # the node, the first row, and how the table is looked at


class Tables(QObject):
    """It sends one request at a time, for the pages asked for last. So scrubbing skips the rest."""

    arrived = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._pages: dict[Key, Page] = {}
        self._wanted: dict[Key, None] = {}  # a set that keeps its order
        self._asked: list[Key] = []
        self._faults: dict[tuple[int, Lens], ProblemError] = {}
        self._asks_singly = False  # after a fault, so that only the table at fault is blamed
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self.ask)
        session.result_changed.connect(self._clear)
        session.activity_changed.connect(self._resume)

    @property
    def is_waiting(self) -> bool:
        return bool(self._wanted or self._asked)

    def size(self, node: int) -> int | None:
        """Return the number of rows, or None if the table cannot be had."""
        result = self._session.result
        if result is None or node >= result.done or not self._session.has_tables:
            return None
        return int(result.figures.rows[node])

    def fault(self, node: int, lens: Lens) -> ProblemError | None:
        """Return the error in the problem's own code that keeps a table from being shown."""
        return self._faults.get((node, lens))

    def page(self, node: int, position: int, lens: Lens) -> Page | None:
        """Return the page with this position. If it is not here yet, `arrived` will follow."""
        key = node, position - position % PAGE_ROWS, lens
        if self._is_missing(key) and key not in self._asked:
            self._wanted.pop(key, None)  # which makes it the latest
            self._wanted[key] = None
            self._soon.start()
        return self._pages.get(key)

    def position_of(self, node: int, row: ShownRow, lens: Lens) -> int | None:
        """Find a row in a listing. Under a lens, only rows that have been fetched are found."""
        if lens == Lens():
            return row.number
        for (page_node, _, page_lens), page in self._pages.items():
            if page_node != node or page_lens != lens:
                continue
            for position, other in enumerate(page.rows, page.start):
                if other.number == row.number and other.place == row.place:
                    return position
        return None

    def ask(self) -> None:
        """Send for the missing rows now, so that the worker is busy while the window paints."""
        if self._asked or not self._wanted:
            return
        wanted = sorted(list(self._wanted)[-_PAGES_AT_ONCE:])  # children before their parents
        self._wanted.clear()
        if not self._session.has_tables or self._session.activity is not None:
            return
        if self._asks_singly:
            self._wanted = dict.fromkeys(wanted[1:])
            wanted = wanted[:1]
        self._asked = wanted
        self._session.client.call(
            row_requests.pages, wanted, then=lambda reply: self._receive(wanted, reply)
        )

    def _is_missing(self, key: Key) -> bool:
        node, _, lens = key
        return key not in self._pages and (node, lens) not in self._faults

    def _clear(self) -> None:
        self._pages.clear()
        self._wanted.clear()
        self._asked = []
        self._faults.clear()
        self._asks_singly = False

    def _resume(self) -> None:
        """Other work drops the request that was under way, so the views have to ask again."""
        self._asked = []
        if self._session.activity is None:
            self.arrived.emit()

    def _receive(self, keys: list[Key], reply: list[Page] | Exception) -> None:
        self._asked = []
        if isinstance(reply, ProblemError):
            self._note_fault(keys, reply)
        elif isinstance(reply, Exception):
            self._wanted.clear()
            if not isinstance(reply, Stopped):
                self._session.failed.emit(reply)
            return
        else:
            self._pages.update(zip(keys, reply, strict=True))
        for key in list(self._pages)[:-_MOST_PAGES]:
            del self._pages[key]
        self._wanted = dict.fromkeys(filter(self._is_missing, self._wanted))
        self.ask()
        self.arrived.emit()

    def _note_fault(self, keys: list[Key], error: ProblemError) -> None:
        """Remember which table cannot be shown, or else ask for each again to find that out."""
        self._asks_singly = True
        if len(keys) > 1:
            self._wanted |= dict.fromkeys(keys)
            return
        is_first = not self._faults
        node, _, lens = keys[0]
        self._faults[node, lens] = error
        if is_first:
            self._session.failed.emit(error)
