"""Drawing a graph, and keeping it."""

import json
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDialog, QFileDialog, QLineEdit

from explorer.documents import edits, generators, sources
from explorer.documents.workspace import VERSION
from explorer.documents.workspace_reader import parse_workspace
from explorer.documents.workspace_writer import workspace_text
from solver import InputError
from tests.graphs import solve

FIXTURES = Path(__file__).parent / "workspaces"


def _type(user, text):
    field = user.graph.findChild(QLineEdit)
    assert field.isVisible()
    user.qtbot.keyClicks(field, text + "\r")
    user.wait()


def _make_a_change(user):
    user.session.edit(edits.rename_vertex(user.session.document, 0, "Bad Ems"), "rename")
    user.wait()


def test_draw_solve_save_reopen_undo(launch, tmp_path, monkeypatch):
    user, path = launch(), tmp_path / "class.bagwise"
    user.press("Ctrl+N")
    user.wait()
    for point in (QPoint(60, 60), QPoint(240, 60), QPoint(150, 220)):
        user.click(user.graph, point)
        user.wait()
    for u, v in ((0, 1), (1, 2), (0, 2)):
        user.click_item(user.graph, u)
        user.click_item(user.graph, v)
        user.wait()
    for vertex in (0, 1):
        user.selection.hover(vertex)
        user.press("T")
        user.wait()
    assert user.session.solution.value == 1
    user.click(user.graph, user.graph.middle_of(0).toPoint())
    _type(user, "2.5")
    assert user.session.solution.value == 2
    user.double_click_item(user.graph, 2)
    _type(user, "R&D")
    start = user.graph.position_of(2).toPoint()
    user.drag(user.graph, start, start + QPoint(40, 10))
    user.press("Home")
    user.press("Right")
    assert "(changed)" in user.window.windowTitle()
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(path), ""))
    user.press("Ctrl+S")
    assert user.window.windowTitle() == "class.bagwise – Bagwise"
    drawn, bags = user.session.document, user.session.plan.original.bags

    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.wait().session.document.graph.names == ("a", "b", "c")
    assert user.session.solution.value == 1

    again = launch(path)
    assert again.session.document.graph.names == ("a", "b", "R&D")
    assert (again.session.document.positions == drawn.positions).all()
    assert again.session.solution.value == 2 and again.selection.step == 1
    assert again.session.plan.original.bags == bags and len(again.window.runs.all) == 1
    again.press("E")
    again.selection.hover(2)
    again.press("Del")
    assert again.wait().session.solution.value == 2.5
    again.press("Ctrl+Z")
    assert again.wait().session.solution.value == 2


def test_the_generator_dialog_opens_a_seeded_instance(user):
    user.press("Ctrl+G")
    dialog = user.window.findChild(QDialog)
    dialog.fields["seed"].setValue(7)
    user.click(dialog.buttons.buttons()[0])
    expected = generators.generate("grid", {"rows": 3, "columns": 4, "terminals": 4, "seed": 7})
    assert user.wait().session.solution.value == solve(expected).value


def test_unsaved_changes_are_asked_about(user):
    _make_a_change(user)
    user.answer_with("Cancel")
    assert not user.window.close()
    user.answer_with("Discard")
    user.window.files.open("sample:ladder")
    assert user.wait().session.document.instance.name == "ladder"


def test_changes_are_recovered_after_a_crash(launch, tmp_path):
    user = launch()
    _make_a_change(user)
    user.window.shut_down()
    (copy,) = (tmp_path / "state").rglob("*.bagwise")
    copy.rename(copy.with_name("1-1.bagwise"))  # as if its process were gone
    again = launch()
    again.window.offer_recovery()
    again.click(again.button(again.window.notice, "Recover"))
    assert again.wait().session.document.graph.names[0] == "Bad Ems"
    assert again.window.saving.has_changes


def test_every_format_version_has_a_fixture():
    for version in range(1, VERSION + 1):
        members = json.loads((FIXTURES / f"version-{version}.bagwise").read_text())
        assert members["version"] == version


def test_version_1_opens_whole(launch):
    user = launch(FIXTURES / "version-1.bagwise")
    runs, document = user.window.runs, user.session.document
    assert user.session.solution.value == 14 and document.graph.names[0] == "Bad Ems"
    assert user.session.options["join"] == "bounded" and user.selection.step == 20
    assert user.session.plan.nice.root == 3
    assert [run.value for run in runs.all] == ["14", "14"] and runs.baseline is runs.all[0]


def test_a_workspace_reads_back_equal():
    text = workspace_text(sources.load_whole(str(FIXTURES / "version-1.bagwise")))
    assert workspace_text(parse_workspace(text.encode(), "again")) == text


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 99}, "format version 99.*update Bagwise"),
        ({"terminals": [77]}, r"damaged: terminals\[0\] is out of range"),
        ({"edges": [[0, 1, "-3"]]}, r"edges\[0\]\[2\] is not a weight"),
        ({"positions": []}, "positions should have 10 entries"),
        (None, "not valid JSON"),
    ],
)
def test_a_damaged_or_newer_workspace_is_refused_and_left_alone(tmp_path, change, message):
    path, text = tmp_path / "bad.bagwise", (FIXTURES / "version-1.bagwise").read_text()
    path.write_text(text := json.dumps(json.loads(text) | change) if change else text[:300])
    with pytest.raises(InputError, match=message):
        sources.load_whole(str(path))
    assert path.read_text() == text
