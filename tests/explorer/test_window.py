"""The window on the samples: looking, stepping, selecting and changing options."""

import itertools

import numpy as np
import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QMessageBox, QSpinBox

from explorer.documents import sources
from explorer.look.theme import DARK, LIGHT
from explorer.model.selection import Side
from solver.decomposition.nice import Kind
from solver.problems.steiner.options import OPTIONS
from tests.graphs import TINY, solve


def test_the_first_screen_teaches(user):
    window = user.window
    assert user.status.startswith("Optimum 14")
    assert window.size().toTuple() == (1280, 720)
    assert window.step.sentence.text().startswith("<b>Join.</b>")
    assert ("4", "{b}") in user.rows(window.step.own)
    assert len(user.bags._boxes) == 8
    assert len(user.nice._boxes) == len(user.selection.nice)
    for view in (user.bags, user.nice):
        assert all(view.area().contains(box) for box in view._boxes.values())
    assert set(user.selection.sides()) == set(Side) - {Side.PLAIN}
    assert user.pixels(user.graph, LIGHT.optimum) > 100
    controls = [
        c for kind in (QAbstractButton, QComboBox, QSpinBox) for c in window.findChildren(kind)
    ]
    assert all(
        c.toolTip() for c in controls if c.isVisible() and not c.objectName().startswith("qt_")
    )


def test_stepping_by_keys_buttons_and_timeline(user):
    selection, bar = user.selection, user.window.step_bar
    user.press("Home")
    user.wait()
    assert user.rows(user.window.step.own) == [("0", "no vertex used")]
    assert not user.window.step.left.isVisible()
    user.press("Right")
    user.click(bar.buttons["next"])
    user.press("Left")
    assert (selection.step, bar.position.text()) == (1, "step 2 of 51")
    joins = np.flatnonzero(selection.nice.kind == Kind.JOIN).tolist()
    user.click(bar.buttons["next_join"])
    user.press("J")
    assert selection.step == joins[1]
    user.press("Shift+J")
    assert selection.step == joins[0]
    user.press("L")
    assert selection.step == user.session.result.figures.pairs.argmax()
    user.drag(bar.timeline, *(QPoint(round(bar.timeline.x_of(step)), 9) for step in (3, 30)))
    assert selection.step == 30
    user.press("End")
    user.wait()
    assert user.rows(user.window.step.own) == [("14", "the finished tree")]


def test_play_runs_to_the_end(user):
    user.selection.go_to(49)
    user.press("P")
    assert user.selection.is_playing
    user.until(lambda: not user.selection.is_playing)
    assert user.selection.step == 50


def test_every_step_of_a_sample_has_its_words_and_its_tables(launch):
    user = launch("sample:finished-early")
    nice, panel = user.selection.nice, user.window.step
    user.press("Home")
    for step in range(len(nice)):
        user.wait()
        assert panel.sentence.text().startswith(f"<b>{Kind(nice.kind[step]).name.title()}")
        shown = [
            pane.model.node for pane in (panel.left, panel.right, panel.own) if pane.isVisible()
        ]
        assert shown == [*nice.children(step), step]
        assert len(user.rows(panel.own)) == user.session.result.figures.rows[step]
        user.press("Right")


def test_one_selection_everywhere(user):
    user.click_item(user.nice, 5)
    assert user.selection.step == 5
    user.click_item(user.bags, 2)
    bags = user.selection.nice.decomposition.bags
    assert tuple(np.flatnonzero(user.graph._sides == Side.IN_BAG)) == bags[2]
    assert user.pixels(user.bags, LIGHT.pointed) == 0
    user.qtbot.mouseMove(user.graph, user.graph.position_of(4).toPoint())
    user.until(lambda: user.selection.vertex == 4)
    assert user.bags.is_lit.tolist() == [4 in bag for bag in bags]
    assert user.pixels(user.bags, LIGHT.pointed) > 100
    assert user.pixels(user.nice, LIGHT.pointed) > 100


def test_a_row_draws_its_forest_in_its_colours(user):
    pane = user.window.step.own
    assert user.pixels(user.graph, LIGHT.chip(0)) == 0
    user.click_row(pane, number := user.rows(pane).index(("9", "{d} {e}")))
    graph, marks = user.session.document.graph, user.selection.row.marks
    assert [graph.weights.units[tree].tolist() for tree in marks.edges_by_colour] == [[4], [5]]
    assert min(user.pixels(user.graph, LIGHT.chip(index)) for index in (0, 1)) > 200
    user.press("Down")
    user.wait()
    assert user.selection.row.row.number == number + 1
    user.click_row(user.window.step.left, 0)
    assert not pane.view.selectionModel().hasSelection()
    user.press("Right")
    assert user.selection.row is None


def test_picking_a_root_redoes_the_figures_and_can_be_undone(user):
    instance = sources.load(sources.first_sample())

    def assert_root(number):
        user.wait()
        expected = solve(instance, preset="rank", root=number)
        assert user.window.toolbar.root.value() == user.selection.nice.root + 1 == expected.root
        assert f"{expected.rows} rows" in user.status
        assert user.bags.points[expected.root - 1, 1] == 0

    user.double_click_item(user.bags, 0)
    assert_root(1)
    assert user.selection.bag == 0
    spin = user.window.toolbar.root
    spin.setFocus()
    spin.selectAll()
    user.qtbot.keyClicks(spin, "6\r")
    assert_root(6)
    user.click(user.window.toolbar.buttons["best_root"])
    assert_root("best")
    user.press("Ctrl+Z")
    assert_root(6)


def test_the_options_panel_comes_from_the_table_and_solves_again(launch):
    user = launch("sample:grid")
    panel, rows = user.window.options, user.session.solution.rows
    assert set(panel.controls) | {"decomposition", "root"} == set(OPTIONS)
    step = user.selection.step
    user.choose(panel.controls["table-reduction"], "none")
    assert (
        "stale" in user.status or user.session.result is None or user.session.solution.rows > rows
    )
    user.wait()
    assert user.session.solution.rows > rows
    assert (panel.presets.currentText(), user.selection.step) == ("classic", step)
    user.choose(panel.presets, "rank")
    assert user.wait().session.solution.rows == rows


def test_a_toggle_reshapes_the_trees_keeps_the_root_and_shows_its_effect(launch):
    user = launch("sample:circuit")
    panel = user.window.options
    user.double_click_item(user.bags, 0)
    before = user.wait().selection.nice
    pairs = user.session.solution.pairs
    assert user.pixels(user.bags, LIGHT.moved) == 0
    for name in ("branch-relocation", "simplify", "join-minimization"):
        user.click(panel.controls[name], QPoint(8, 8))
        user.wait()
        assert name != "branch-relocation" or user.pixels(user.bags, LIGHT.moved) > 0
    after = user.selection.nice
    assert set(after.decomposition.bags[after.root]) >= set(before.decomposition.bags[before.root])
    assert user.session.solution.pairs < pairs
    assert "Added by restructuring" in user.bags.describe(after.decomposition.added[0])
    assert all(
        word in panel.change.text() for word in ("minimization on", "pairs", "rows", "time", "−")
    )
    assert OPTIONS["join-minimization"].about in panel.about.toPlainText()


@pytest.mark.long
def test_what_cannot_combine_is_greyed_out_with_the_reason(user):
    controls = user.window.options.controls
    user.choose(controls["representation"], "connections")
    user.until(lambda: "Solved with connections" in user.status)
    assert any("+" in partition for _, partition in user.wait().rows(user.window.step.own))
    assert not controls["cycle-detection"].isEnabled()
    assert "never makes a cycle" in controls["cycle-detection"].toolTip()
    assert [controls["join"].model().item(i).isEnabled() for i in range(4)] == [1, 0, 0, 0]
    user.choose(user.window.options.presets, "thesis")
    item = (
        controls["representation"].model().item(controls["representation"].findText("connections"))
    )
    assert (item.isEnabled(), "cannot be combined" in item.toolTip()) == (False, True)


@pytest.mark.parametrize(
    ("representation", "encoding"),
    [
        ("union-find", "010 | 0 1 2"),
        ("adjacency", "010 | 000"),
        ("cutrow", "010 | 11111111"),
        ("sets", "{{1}}"),
    ],
)
def test_the_encoding_is_shown_on_request(user, representation, encoding):
    pane = user.window.step.own
    user.choose(user.window.options.controls["representation"], representation)
    user.until(lambda: f"Solved with {representation}" in user.status)
    assert pane.view.isColumnHidden(2)
    user.click(user.window.step.encoding, QPoint(8, user.window.step.encoding.height() // 2))
    user.wait()
    assert (pane.view.isColumnHidden(2), pane.model.index(0, 2).data()) == (False, encoding)


def test_the_user_keeps_their_place_under_another_decomposition(launch):
    user = launch("sample:circuit")
    user.click_item(user.bags, 40)
    user.press("R")
    user.wait().press("Z")
    before = user.selection.nice
    vertices, point = before.decomposition.bags[before.root], user.bags.position_of(before.root)
    user.choose(user.window.toolbar.decomposition, "min-fill")
    after = user.wait().selection.nice
    assert after.decomposition != before.decomposition
    assert user.selection.bag == after.root == after.decomposition.closest_bag(vertices)
    assert (user.bags.position_of(after.root) - point).manhattanLength() < 2


def test_pan_zoom_and_fit_with_labels_that_never_overlap(launch):
    user = launch("sample:circuit")
    for view in (user.graph, user.bags, user.nice):
        item = len(view.points) // 2
        start = view.position_of(item).toPoint()
        user.scroll(view, start, 3)
        assert view.zoom > 2
        assert (view.position_of(item).toPoint() - start).manhattanLength() <= 4
        user.drag(view, QPoint(100, 100), QPoint(100, 115))
        assert (view.position_of(item).toPoint() - start).y() == pytest.approx(15, abs=4)
        user.press("F")
        assert view.position_of(item).toPoint() == start
    user.wait()
    assert not user.nice._boxes
    user.press("Z")
    for _ in range(6):
        user.wait()
        for view in (user.bags, user.nice):
            assert not any(
                a.intersects(b) for a, b in itertools.combinations(view._boxes.values(), 2)
            )
            assert view.current() in view._boxes or view.zoom < view.reading_zoom()
            user.scroll(view, view.rect().center(), -1)


def test_every_sample_opens_solved(user):
    assert 6 <= len(sources.samples()) <= 10
    for action, source in zip(user.window.files.samples.actions(), sources.samples(), strict=True):
        action.trigger()
        user.wait()
        assert user.session.document.source == source
        expected = solve(sources.load(source), problem=sources.samples()[source].problem)
        assert user.session.result.solution.value == expected.value
        assert user.rows(user.window.step.own)


def test_a_dropped_file_opens_and_is_remembered_with_the_look(launch, tmp_path):
    user, path = launch(), tmp_path / "R&D.stp"
    path.write_text(TINY.replace("EOF", "SECTION Names\nN 4 <b>x\nEND"))
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, kind(QPoint(500, 200), *how))
    assert user.wait().status.startswith("Optimum 7")
    user.double_click_item(user.graph, 3)
    assert "Forget &lt;b&gt;x" in user.window.step.sentence.text()
    small = user.graph.text_pixels
    user.press("Ctrl+D")
    user.press("Ctrl+L")
    user.window.close()

    again = launch()
    assert [action.text() for action in again.window.files.recent.actions()] == ["R&&D.stp"]
    assert again.pixels(again.graph, DARK.paper) > 10_000
    assert again.graph.text_pixels > small


def test_help_lists_the_keys(user):
    user.press("F1")
    assert "make it the root" in user.window.findChild(QMessageBox).text()
