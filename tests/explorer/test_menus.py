"""Every command, in every kind of run. pytest-qt fails a test on any exception in the window."""

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog

from explorer.window.actions import COMMANDS


@pytest.mark.parametrize(
    "changes", [{"engine": "terminals"}, {"reductions": "classic"}, {"engine": "auto"}], ids=str
)
def test_every_command_can_be_given(launch, monkeypatch, tmp_path, changes):
    user = launch("sample:grid")
    window, optimum = user.window, user.session.solution.value
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("", ""))
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *given: (str(tmp_path / given[2].split("/")[-1]), "")
    )
    commands = [window.commands[name] for name in COMMANDS if name not in ("quit", "new")]
    for action in [*commands, *window.exports.menu.actions()]:
        user.session.change(changes, "the kind of run")
        user.wait()
        action.trigger()
        user.wait()
        for dialog in window.findChildren(QDialog):
            dialog.reject()
    assert user.wait().session.solution.value == optimum
    assert (tmp_path / "grid-graph.png").exists()
