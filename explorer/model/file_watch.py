"""Notices when a file has been saved, however the editor goes about it."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

_LOOK_MS = 120
_LOOKS_AT_CONTENT = 2  # a save is over once the file has looked the same this many times
_LOOKS_AT_NOTHING = 8  # in the middle of a save, the file is often empty or missing


class _Sight(NamedTuple):
    """The time shows a save that changed nothing, and the content shows two in one clock tick."""

    modified: int
    content: bytes


_MISSING = _Sight(0, b"")


class FileWatch(QObject):
    """The watch looks at the file several times a second.

    The system's own notifications end when an editor saves by renaming a new file over the old
    one, and network drives have none at all.
    """

    saved = Signal()  # or deleted

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._path = Path()
        self._reported = _MISSING
        self._latest = _MISSING
        self._equal_looks = 0
        self._timer = QTimer(self, interval=_LOOK_MS)
        self._timer.timeout.connect(self._look)

    def start(self, path: Path) -> None:
        """Watch this file from now on, in the place of any other."""
        self._path = path
        self._reported = _sight_of(path)
        self._latest = self._reported
        self._timer.start()

    def stop(self) -> None:
        self._timer.stop()

    def _look(self) -> None:
        sight = _sight_of(self._path)
        if sight != self._latest:
            self._latest = sight
            self._equal_looks = 0
        self._equal_looks += 1
        looks_needed = _LOOKS_AT_CONTENT if sight.content else _LOOKS_AT_NOTHING
        if sight != self._reported and self._equal_looks >= looks_needed:
            self._reported = sight
            self.saved.emit()


def _sight_of(path: Path) -> _Sight:
    try:
        if not path.is_file():
            return _MISSING
        return _Sight(path.stat().st_mtime_ns, path.read_bytes())
    except OSError:
        return _MISSING
