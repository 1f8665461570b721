"""Every command, for every problem and kind of run. pytest-qt fails a test on any exception."""

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog

from explorer.window.actions import COMMANDS
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER, driver_for
from tests.student_problems import EXAMPLES

_WOULD_END_THE_TOUR = ("quit", "new", "new_problem", "check_problem")
_RUNS = [
    (DEFAULT_DRIVER.name, {"reductions": "classic"}),
    pytest.param(DEFAULT_DRIVER.name, {"engine": "terminals"}, marks=pytest.mark.long),
    pytest.param(DEFAULT_DRIVER.name, {"engine": "auto"}, marks=pytest.mark.long),
    *[(name, {}) for name in BUILT_IN if name != DEFAULT_DRIVER.name],
    *[
        pytest.param(path, {}, marks=pytest.mark.long, id=path.stem)
        for path in sorted(EXAMPLES.glob("[!_]*.py"))
    ],
]


@pytest.mark.parametrize(("problem", "changes"), _RUNS, ids=str)
def test_every_command_can_be_given(launch, monkeypatch, tmp_path, problem, changes):
    sample = "grid" if problem == DEFAULT_DRIVER.name else "two-hubs"
    user = launch(f"sample:{sample}")
    window = user.window
    user.session.choose_problem(driver_for(problem))
    answer = user.wait().session.solution.value
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: ("", ""))
    monkeypatch.setattr(
        QFileDialog, "getSaveFileName", lambda *given: (str(tmp_path / given[2].split("/")[-1]), "")
    )
    names = [*COMMANDS, *(name for extras in window.extras for name in extras.commands)]
    commands = [window.commands[name] for name in names if name not in _WOULD_END_THE_TOUR]
    for action in [*commands, *window.exports.menu.actions()]:
        user.session.change(changes, "the kind of run")
        user.wait()
        if action.isVisible():
            action.trigger()
        user.wait()
        for dialog in window.findChildren(QDialog):
            dialog.reject()
    assert user.wait().session.solution.value == answer
    assert (tmp_path / f"{sample}-graph.png").exists()
