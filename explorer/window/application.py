"""Starts Qt and shows the window."""

import gc
import signal

from PySide6.QtCore import QSettings, QTimer
from PySide6.QtWidgets import QApplication

from explorer.messages.opening import Launch
from explorer.window.actions import keep_actions_in_their_menus
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker.process import Worker
from solver.runtime import kernel_cache
from solver.runtime.termination import termination

_COLLECTOR_THRESHOLDS = (20_000, 20, 100)
_HEARTBEAT_MS = 200


def application() -> QApplication:
    """Return Qt's one application object, which the first call makes."""
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    # A collection that has to look through all the loaded modules shows as a stutter.
    gc.freeze()
    gc.set_threshold(*_COLLECTOR_THRESHOLDS)
    return QApplication(["bagwise"])


def run_window(worker: Worker, launch: Launch) -> None:
    """Show the window until it closes.

    Ctrl-C and SIGTERM close it too, and keep unsaved changes for recovery. They then raise
    `KeyboardInterrupt` and `LimitError`.
    """
    qt = application()
    settings = QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "bagwise", "window")
    window = MainWindow(worker, Preferences(settings))
    keep_actions_in_their_menus(window)
    window.session.start(launch)
    window.show()
    window.offer_recovery()
    # Finding the cache loads LLVM, so do that while the worker is still reading the file.
    QTimer.singleShot(0, lambda: kernel_cache.folder())
    signal.signal(signal.SIGINT, lambda *_: qt.exit(signal.SIGINT))

    def heed_termination() -> None:
        if termination.is_requested:
            termination.is_heeded = True
            qt.exit()

    heartbeat = QTimer(window, interval=_HEARTBEAT_MS)  # Python sees a signal only while it runs
    heartbeat.timeout.connect(heed_termination)
    heartbeat.start()
    interrupted = qt.exec() == signal.SIGINT
    window.shut_down()
    if interrupted:
        raise KeyboardInterrupt
    termination.check()
