"""Rows explained, lessons, the quiz and presentation mode, with real clicks."""

import pytest

from explorer.documents import edits, lessons
from solver import InputError


def _settle(user):
    user.until(lambda: not user.window.teaching.player.is_preparing)
    user.wait().wait()


def test_a_row_shows_its_arithmetic_and_can_be_followed_to_a_leaf(user):
    step = user.window.step
    user.click_row(step.own, 1)
    explanation = user.selection.row
    assert len(explanation.sources) == 2 and "2 + 2 = 4" in step.sentence.text()
    while user.selection.row.sources:
        before = user.selection.step
        user.click(step.follow)
        user.until(lambda: user.wait().selection.row is not None)
        assert user.selection.step < before
    assert "Leaf" in step.sentence.text()


def test_the_optimum_is_followed_through_every_table(user):
    user.click(user.window.step.optimum, user.window.step.optimum.rect().center())
    user.press("End")
    costs = []
    for _ in range(len(user.selection.nice)):
        user.until(lambda: user.wait().selection.row is not None)
        costs.append(user.selection.row.row.value)
        user.selection.go_to(user.selection.step - 1)
    assert costs[0] == max(costs) == 14 and costs[-1] == 0


def test_dropped_rows_have_reasons_and_the_filter_narrows_a_table(user):
    step = user.window.step
    kept = len(user.rows(step.own))
    user.qtbot.keyClicks(step.filter, "d cost<5")
    rows = user.wait().wait().rows(step.own)
    assert 0 < len(rows) < kept and all("d" in text and int(cost) < 5 for cost, text in rows)
    step.filter.clear()
    user.selection.go_to(6)
    user.click(step.dropped)
    model = user.wait().wait().window.step.own.model
    reasons = [model.row(n).reason for n in range(model.rowCount())]
    assert reasons.count("a is stranded") == 4 and reasons.count("") == 4


@pytest.mark.parametrize(
    "number", [0, 1, *(pytest.param(number, marks=pytest.mark.long) for number in (2, 3, 4))]
)
def test_a_lesson_plays_to_its_end(user, number):
    teaching, failures = user.window.teaching, []
    user.session.failed.connect(failures.append)
    teaching.menu.actions()[number].trigger()
    for page in teaching.player.lesson.pages:
        _settle(user)
        assert teaching.player.page is page and user.window.panel_tabs.current == page.panel
        assert not {"…", "$"} & set(teaching.panel.text.toPlainText())
        assert teaching.spotlight.isVisible()
        if "$dependent" in page.text:
            assert user.session.result.figures.dependent[user.selection.step] > 0
        if page.panel == "group":
            assert user.window.panels["group"].group.node == user.selection.step
        user.click(teaching.panel.next)
    assert teaching.player.lesson is None and not failures
    assert user.window.docks["options_dock"].isVisible()


@pytest.mark.parametrize(
    ("page", "message"),
    [
        ('text = "$nothing"', r"page 1: \$nothing is not a figure"),
        ('text = "x"\npanel = "attic"', "page 1: panel cannot be 'attic'; choose from step"),
        ('txet = "x"', "page 1: 'txet' is not known"),
        ("text = ", "not a lesson in TOML"),
    ],
)
def test_a_bad_lesson_names_the_page(tmp_path, page, message):
    path = tmp_path / "own.toml"
    path.write_text(f'title = "T"\ninstance = "sample:grid"\n[[page]]\n{page}\n')
    with pytest.raises(InputError, match=message):
        lessons.read_lesson(path)


def test_turning_a_page_asks_before_it_drops_an_edit_and_another_graph_ends_the_lesson(user):
    player = user.window.teaching.player
    user.window.teaching.menu.actions()[0].trigger()
    _settle(user)
    user.session.edit(edits.add_vertex(user.session.document, [0, 0]), "add")
    user.answer_with("Cancel")
    user.press("PgDown")
    assert player.number == 0 and user.wait().session.document.graph.vertex_count == 11
    user.window.activateWindow()
    user.until(user.window.isActiveWindow)
    user.answer_with("Discard")
    user.press("Ctrl+N")
    assert user.wait() and player.lesson is None


def test_elimination_on_the_cut_matrix_ends_in_a_dependent_row(user):
    user.session.change({"table-reduction": "always"}, "reduce")
    user.wait().selection.go_to(47)
    user.press("Ctrl+5")
    group = user.window.panels["group"]
    user.until(lambda: user.wait().window.panels["group"].group is not None)
    user.click(group.tabs, group.tabs.tabRect(1).center())
    captions = []
    while group.next.isEnabled():
        user.click(group.next)
        captions.append(group.caption.text())
    assert sum("Nothing is left" in caption for caption in captions) == 1


def test_the_quiz_hides_the_table_and_explains_a_wrong_answer(user):
    step, quiz = user.window.step, user.window.step.quiz
    user.press("Ctrl+K")
    user.until(lambda: quiz.question)
    assert not step.own.isVisible()
    answer = quiz.question.answer
    user.qtbot.keyClicks(quiz.value, "999\r")
    assert f"the answer is {answer}" in quiz.text.toPlainText() and " + " in quiz.text.toPlainText()
    user.click(quiz.next)
    while quiz.isVisible():
        if quiz.value.isVisible():
            user.qtbot.keyClicks(quiz.value, quiz.question.answer + "\r")
        else:
            user.click(quiz.yes if quiz.question.answer == "yes" else quiz.no)
        user.click(quiz.next)
    assert quiz.right == quiz.asked - 1 > 0 and step.own.isVisible()


def test_presentation_mode_leaves_pictures_and_tables_in_large_text(user):
    window, size = user.window, user.window.step.sentence.fontMetrics().height()
    width = window.options.width()
    user.press("F11")
    user.wait()
    assert not (window.toolbar.isVisible() or window.options.isVisible())
    assert window.step.own.isVisible() and window.step.sentence.fontMetrics().height() > size
    user.press("Esc")
    user.wait()
    assert window.options.isVisible() and window.step.sentence.fontMetrics().height() == size
    assert window.options.width() == width


def test_an_elimination_order_of_your_own_is_compared_and_used(user):
    build = user.window.build
    user.press("Ctrl+6")
    user.click(build.own)
    user.click_item(user.graph, user.session.document.vertex_named("e"))
    user.until(lambda: "e goes" in build.caption.text())
    assert user.window.building.steps[0].fill and "against 2" in build.caption.text()
    user.click(build.finish)
    user.until(build.use.isEnabled)
    width = user.window.building.width
    user.click(build.use)
    solution = user.wait().session.result.solution
    assert solution.value == 14 and solution.largest_bag == width + 1 > 3
