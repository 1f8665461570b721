import multiprocessing
import sys

import pytest
from PySide6.QtCore import QSettings

from explorer.documents import sources
from explorer.window.main import MainWindow
from explorer.window.preferences import Preferences
from explorer.worker import process
from explorer.worker.process import Worker
from tests.explorer.user import User


@pytest.fixture
def warm_workers(kernels, monkeypatch, request):
    """Forks the workers from a process that has loaded the kernels, which saves a second each.

    A test that is marked `spawns` starts them from nothing, as the product does.
    """
    if sys.platform == "linux" and not request.node.get_closest_marker("spawns"):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(["tests.explorer.warm_worker"])
        monkeypatch.setattr(process, "_SPAWN", context)


@pytest.fixture
def launch(qtbot, tmp_path, warm_workers, monkeypatch):
    """Opens real windows with real workers, and checks that closing them leaves no process."""
    windows = []
    monkeypatch.setenv("BAGWISE_STATE", str(tmp_path / "state"))

    def open_window(source=None):
        settings = QSettings(str(tmp_path / "window.ini"), QSettings.Format.IniFormat)
        windows.append(window := MainWindow(Worker(), Preferences(settings)))
        qtbot.addWidget(window, before_close_func=MainWindow.shut_down)
        window.resize(1280, 720)
        window.reset_layout()
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        window.session.open(str(source or sources.first_sample()))
        return User(qtbot, window).wait()

    yield open_window
    assert not multiprocessing.active_children()


@pytest.fixture
def user(launch):
    return launch()
