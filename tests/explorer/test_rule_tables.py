"""The Step panel, the graph, the quiz and the exports for problems that are written as rules."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QRectF

from explorer.look.theme import LIGHT
from explorer.panels.table_model import STATE, VALUE
from explorer.views.note_places import clearest_first
from solver.decomposition.nice import Kind
from solver.errors import ProblemError
from solver.problems.registry import driver_for

EXAMPLES = Path(__file__).parents[2] / "resources" / "problems"
COLOURING = """
import solver

class TwoColours(solver.VertexProblem):
    def introduce(self, vertex):
        "Take <i>one</i> & go."
        return ["<b>&", "50%_"]

    def edge(self, a, b, weight):
        yield a, b, weight if a == b else 0

    def forget(self, state, weight):
        yield 0
"""


def choose(user, problem):
    user.session.choose_problem(driver_for(problem))
    return user.wait().wait()


def choose_source(user, tmp_path, source):
    path = tmp_path / "own.py"
    path.write_text(source)
    return choose(user, path)


def tick(user, box):
    user.click(box, QPoint(8, box.height() // 2))
    user.wait().wait()


def go_to_most(user, kind, figure):
    figures = user.session.result.figures[figure] * (user.selection.nice.kind == kind)
    user.selection.go_to(int(figures.argmax()))
    user.wait()


def test_independent_set_has_its_own_rows_words_and_marks(user):
    step = user.window.step
    choose(user, "independent-set")
    assert not step.encoding.isVisible() and "in the set" in step.row_meaning.text()
    assert "terminal" not in user.window.pictures.panes["graph"].summary.text()
    assert user.pixels(user.graph, LIGHT.optimum) > 50

    go_to_most(user, Kind.FORGET, "duplicate")
    user.click_row(step.own, 0)
    assert "max(" in step.sentence.text() and user.pixels(user.graph, LIGHT.chip(0)) > 100
    assert [node for node, _ in user.selection.row.related] == [step.left.model.node]
    user.click(step.follow)
    user.until(lambda: user.wait().selection.row is not None)
    assert user.selection.row.node == user.selection.step == step.own.model.node

    go_to_most(user, Kind.EDGE, "rejected")
    tick(user, step.dropped)
    last = step.own.model.row(step.own.model.rowCount() - 1)
    assert last.reason.endswith("are both in the set")
    user.qtbot.keyClicks(step.filter, "weight>99")
    user.wait().wait()
    assert step.own.view.message == "No row passes the filter."

    step.filter.clear()
    tick(user, step.optimum)
    user.selection.go_to(len(user.selection.nice))
    user.until(lambda: user.wait().selection.row is not None)
    assert user.selection.row.row.value == user.session.solution.value == 5


def test_a_count_has_no_optimum_and_its_quiz_can_be_passed(user):
    step = user.window.step
    tick(user, step.optimum)
    choose(user, EXAMPLES / "count_matchings.py")
    assert not step.optimum.isVisible() and user.selection.lineage is None
    go_to_most(user, Kind.JOIN, "rejected")
    user.press("Ctrl+K")
    quiz = step.quiz
    user.until(lambda: quiz.question)
    while quiz.isVisible():
        if quiz.value.isVisible():
            user.qtbot.keyClicks(quiz.value, quiz.question.answer + "\r")
        else:
            user.click(quiz.yes if quiz.question.answer == "yes" else quiz.no)
        user.click(quiz.next)
    assert quiz.right == quiz.asked == 4 and step.own.isVisible()


def test_long_states_are_shortened_until_a_joins_children_show_them_whole(user, tmp_path):
    step = user.window.step
    source = COLOURING.replace('"<b>&", "50%_"', '"firstofthecolours", "another colour"')
    choose_source(user, tmp_path, source)
    go_to_most(user, Kind.JOIN, "rows")
    tick(user, step.dropped)
    for pane in (step.left, step.right, step.own):
        view = pane.view
        assert view.columnViewportPosition(STATE) == view.columnWidth(VALUE)
        assert view.columnWidth(VALUE) + view.columnWidth(STATE) <= view.viewport().width()
    assert "ac is another colour" in step.row_meaning.text()


def test_a_note_prefers_a_place_that_no_edge_crosses():
    right, left, below = QRectF(10, -5, 10, 10), QRectF(-20, -5, 10, 10), QRectF(-5, 10, 10, 10)
    starts, ends = np.array([[0.0, 0.0]]), np.array([[100.0, 0.0]])
    assert clearest_first([right, left, below], starts, ends) == [left, below, right]


def test_a_students_text_stays_text_in_the_window_and_in_exports(user, tmp_path):
    choose_source(user, tmp_path, COLOURING)
    go_to_most(user, Kind.INTRODUCE, "rows")
    assert "&lt;i&gt;one&lt;/i&gt; &amp; go" in user.window.step.sentence.text()
    user.window.exporter.handout(range(2, 4), tmp_path / "handout.pdf")
    for view in ("graph", "table"):
        for ending in ("png", "pdf", "svg", "tex"):
            user.window.exporter.view(view, tmp_path / f"{view}.{ending}")
        text = "".join(ElementTree.parse(tmp_path / f"{view}.svg").getroot().itertext())
        assert "<b>&" in text and "50%_" in text
        assert r"50\%\_" in (tmp_path / f"{view}.tex").read_text()
        if shutil.which("pdflatex"):
            command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", view]
            subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    user.window.exporter.data(tmp_path / "own.sol")
    assert "50%_" in (tmp_path / "own.sol").read_text()


def test_faults_and_empty_tables_are_shown_where_they_are(user, tmp_path):
    step = user.window.step
    failures = []
    user.session.failed.connect(failures.append)

    choose_source(user, tmp_path, COLOURING + "    def describe(self, state):\n        1 / 0\n")
    assert user.session.solution is not None and len(failures) == 1
    assert "own.py, line 15" in step.own.view.message and "describe(state=" in str(failures[0])
    with pytest.raises(ProblemError, match="ZeroDivisionError"):
        user.window.exporter.view("table", tmp_path / "table.png")

    choose_source(user, tmp_path, COLOURING.replace("yield 0", "yield {}[state]"))
    assert user.selection.nice.kind[user.selection.step] == Kind.FORGET
    assert "own.py, line 13" in step.own.view.message and user.rows(step.left)

    choose_source(user, tmp_path, COLOURING.replace("yield a, b, w", "if a != b: yield a, b, w"))
    assert "is empty" in step.own.view.message and "no row" in step.sentence.text()
    assert user.rows(step.left)
    user.selection.go_to(len(user.selection.nice))
    tick(user, step.optimum)
    assert "no solution" in step.sentence.text() and user.selection.row is None


def test_a_lesson_switches_back_to_steiner_tree(user):
    choose(user, "independent-set")
    player = user.window.teaching.player
    user.window.files.may_discard = lambda: True
    user.window.teaching.menu.actions()[1].trigger()
    user.until(lambda: not player.is_preparing)
    assert user.wait().session.problem.name == "steiner-tree" and "…" not in player.text
    assert user.window.step.encoding.isVisible() and not user.window.step.row_meaning.isVisible()


def test_an_answer_without_tables_says_so_and_offers_them(user):
    step = user.window.step
    user.session.choose_preset("auto")
    assert user.wait().session.result.is_without_tables
    assert "the reductions alone found the optimum" in step.no_table.reason.text()
    user.click(step.no_table.tables_button)
    assert user.wait().session.result.is_complete and user.rows(step.own)
    assert user.session.solution.value == 14
