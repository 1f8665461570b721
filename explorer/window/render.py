"""`bagwise render`: the real window, driven without a screen, and a picture of one part of it."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSize, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QWidget

from explorer.window.application import application
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker.messages import Launch
from explorer.worker.process import Worker, WorkerFault
from solver.errors import InputError, LimitError
from solver.kernels import needs_compiling


class Picture(NamedTuple):
    view: str
    step: int | None  # from 1
    size: tuple[int, int]
    theme: str


def render_picture(worker: Worker, launch: Launch, picture: Picture, output: Path) -> None:
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    qInstallMessageHandler(_report)
    application()
    preferences = Preferences(None)
    preferences.set("dark", picture.theme == "dark")
    window = MainWindow(worker, preferences)
    try:
        _solve(window, launch, needs_tables=picture.view == "table")
        _go_to_step(window, picture.step)
        pixmap = _grab(window, picture)
    finally:
        window.close()
    if not pixmap.save(str(output), "PNG"):
        raise InputError(f"cannot write {output}")


def _report(kind: QtMsgType, context: object, message: str) -> None:
    """The offscreen platform warns about window-manager features that a picture does not need."""
    if not message.startswith("This plugin does not support"):
        print(message, file=sys.stderr)


def _wait_until(condition: Callable[[], bool]) -> None:
    application().processEvents()
    while not condition():
        time.sleep(0.002)
        application().processEvents()


def _solve(window: MainWindow, launch: Launch, needs_tables: bool) -> None:
    """An instance that is too wide or has no tree can still be drawn, except for its tables."""
    session = window.session
    failures: list[Exception] = []
    session.failed.connect(failures.append)
    session.client.warned.connect(logging.warning)
    if needs_compiling(launch.options):
        print("bagwise: compiling the kernels, which is done only once", file=sys.stderr)
    session.always_solve = True
    session.start(launch)
    _wait_until(lambda: session.activity is None or bool(failures))
    if failures:
        raise LimitError(str(failures[0])) if isinstance(failures[0], WorkerFault) else failures[0]
    if session.plan is not None and session.plan.obstacle is not None:
        if needs_tables:
            raise session.plan.obstacle
        logging.warning("drawn unsolved: %s", session.plan.obstacle)


def _go_to_step(window: MainWindow, step: int | None) -> None:
    steps = len(window.selection.nice or ())
    if step is not None:
        if not 1 <= step <= steps:
            raise InputError(f"there is no step {step}: the steps are 1 to {steps}")
        window.selection.go_to(step - 1)


def _grab(window: MainWindow, picture: Picture) -> QPixmap:
    parts: dict[str, QWidget] = {"window": window, "table": window.step, **window.pictures.panes}
    part = parts[picture.view]
    if part is not window:
        part.setParent(None)
    for pane in window.pictures.panes.values():
        for button in pane.buttons.values():
            button.setVisible(part is window)
    part.resize(QSize(*picture.size))
    window.reset_layout()
    part.show()
    application().processEvents()
    part.grab()  # painting is what asks for the rows
    _wait_until(lambda: not window.tables.is_waiting)
    if part.size() != QSize(*picture.size):
        logging.warning("this view needs at least %dx%d pixels", part.width(), part.height())
    return part.grab()
