"""`bagwise render`: the real window, driven without a screen, and a picture of one part of it."""

import logging
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QBuffer, QSize, QtMsgType, qInstallMessageHandler

from explorer.documents.writing import save_bytes
from explorer.export.endings import DATA_ENDINGS
from explorer.messages.opening import Launch
from explorer.system import sigterm
from explorer.window.application import application
from explorer.window.fonts import require_fonts, warn_of_missing_letters
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker.process import Worker, WorkerFault
from solver.errors import InputError, LimitError
from solver.runtime.compiling import needs_compiling

# A picture needs no window manager, and `require_fonts` looks for fonts where Qt does not.
_NEEDLESS_WARNINGS = ("This plugin does not support", "QFontDatabase: Cannot find font directory")
_POLL_SECONDS = 0.002


class Picture(NamedTuple):
    """A picture says what is to be drawn, and how."""

    view: str  # also `data` or `handout`
    step: int | None  # from 1
    steps: tuple[int, int] | None  # of a handout
    size: tuple[int, int]
    theme: str
    shows_dropped: bool


@sigterm.ending_at_once()
def render_picture(worker: Worker, launch: Launch, picture: Picture, output: Path) -> None:
    """Open the launch in a window that nobody sees, and export one part of it."""
    qInstallMessageHandler(_report)
    application()
    has_text = picture.view != "data"
    if has_text:
        require_fonts()
    preferences = Preferences(None)
    preferences.set("dark", picture.theme == "dark")
    window = MainWindow(worker, preferences)
    try:
        is_solution = DATA_ENDINGS.get(output.suffix.lower()) == "solution"
        needs_run = is_solution or picture.view in ("table", "handout")
        _solve(window, launch, needs_run, is_wanted=needs_run or has_text)
        if has_text and window.session.document is not None:
            warn_of_missing_letters(window.session.document.instance.graph.names)
        window.step.dropped.setChecked(picture.shows_dropped)
        if picture.step is not None:
            window.selection.go_to(_node_of(window, picture.step))
        _lay_out(window, picture)
        _export(window, picture, output)
    finally:
        window.shut_down()


def _export(window: MainWindow, picture: Picture, output: Path) -> None:
    if picture.view == "window":
        _save_window(window, picture, output)
    elif picture.view == "data":
        window.exporter.data(output)
    elif picture.view == "handout":
        first, last = picture.steps or (1, _step_count(window))
        nodes = range(_node_of(window, first), _node_of(window, last) + 1)
        window.exporter.handout(nodes, output)
    else:
        window.exporter.view(picture.view, output)


def _report(kind: QtMsgType, context: object, message: str) -> None:
    """Pass on those of Qt's messages that may matter."""
    if not message.startswith(_NEEDLESS_WARNINGS):
        print(message, file=sys.stderr)


def _wait_until(condition: Callable[[], bool]) -> None:
    application().processEvents()
    while not condition():
        time.sleep(_POLL_SECONDS)
        application().processEvents()


def _solve(window: MainWindow, launch: Launch, needs_tables: bool, is_wanted: bool) -> None:
    """Open the launch, and solve it if that `is_wanted`.

    An instance that is too wide or has no solution can still be drawn, except for its tables.
    """
    session = window.session
    failures: list[Exception] = []
    session.failed.connect(failures.append)
    session.client.warned.connect(logging.warning)
    session.solves = "always" if is_wanted else "never"
    session.start(launch)
    if is_wanted and needs_compiling(session.problem_for(launch).kernels(launch.options)):
        print("bagwise: compiling the kernels, which is done only once", file=sys.stderr)
    _wait_until(lambda: session.activity is None or bool(failures))
    if failures and isinstance(failures[0], WorkerFault):
        raise LimitError(str(failures[0]))
    if failures:
        raise failures[0]
    if needs_tables and session.document is not None:
        session.problem.require_input(session.document.instance)
    if session.plan is not None and session.plan.obstacle is not None:
        if needs_tables:
            raise session.plan.obstacle
        if is_wanted:
            logging.warning("drawn unsolved: %s", session.plan.obstacle)


def _step_count(window: MainWindow) -> int:
    nice = window.selection.nice
    return 0 if nice is None else len(nice)


def _node_of(window: MainWindow, step: int) -> int:
    """Return the node of a step. Users count steps from 1."""
    steps = _step_count(window)
    if not 1 <= step <= steps:
        raise InputError(f"there is no step {step}: the steps are 1 to {steps}")
    return step - 1


def _lay_out(window: MainWindow, picture: Picture) -> None:
    """Give the window the picture's size. A single view is taken out of it, and gets it all."""
    window.resize(QSize(*picture.size))
    window.reset_layout()
    window.show()
    application().processEvents()
    if pane := window.pictures.panes.get(picture.view):
        width, height = picture.size
        heading_height = pane.height() - pane.picture_size().height()
        pane.setParent(None)
        pane.setFixedSize(width, height + heading_height)
        pane.show()
        application().processEvents()


def _save_window(window: MainWindow, picture: Picture, output: Path) -> None:
    for _ in range(2):  # painting is what asks for the rows
        window.grab()
        _wait_until(lambda: not window.tables.is_waiting)
    if window.size() != QSize(*picture.size):
        logging.warning("the window needs at least %dx%d pixels", window.width(), window.height())
    buffer: Any = QBuffer()
    window.grab().save(buffer, "PNG")
    save_bytes(output, bytes(buffer.data().data()))
