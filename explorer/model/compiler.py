"""Compiles kernels in the background, and says when they are ready."""

from multiprocessing.process import BaseProcess

from PySide6.QtCore import QObject, QTimer, Signal

from explorer.worker.process import start_compiling
from solver.runtime import kernel_cache
from solver.runtime.compiling import Kernels, needs_compiling

_POLL_MS = 100


class Compiler(QObject):
    finished = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._process: BaseProcess | None = None
        self._compiling: tuple[Kernels, ...] = ()
        self._tried: set[tuple[Kernels, ...]] = set()
        self._timer = QTimer(self, interval=_POLL_MS)
        self._timer.timeout.connect(self._poll)

    def is_ready(self, wanted: tuple[Kernels, ...]) -> bool:
        """Say whether the kernels are ready. If not, `finished` follows once they are compiled.

        Where the cache does not work, the worker has to compile for itself; that counts as ready.
        """
        if wanted in self._tried or not needs_compiling(wanted):
            return True
        if kernel_cache.folder() is None:
            return True
        if self._process is None:
            self._process = start_compiling(wanted)
            self._compiling = wanted
            self._timer.start()
        return False

    def close(self) -> None:
        self._timer.stop()
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._process = None

    def _poll(self) -> None:
        if self._process is not None and not self._process.is_alive():
            self.close()
            self._tried.add(self._compiling)
            self.finished.emit()
