"""A student's own file in the window: writing it, breaking it, mending it and checking it."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QObject, QPoint, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QListView

from explorer.documents import edits, problem_examples
from explorer.documents.problem_names import WaitingDriver
from explorer.messages.opening import Launch
from explorer.model.file_watch import FileWatch
from solver.decomposition.nice import Kind

TEMPLATE = problem_examples.template().source.decode()
COVER_OF_HUBS = 15  # the weights total 30, and the heaviest independent set has 15
CHARGE = "yield weight"
LINE_OF_CHARGE = TEMPLATE[: TEMPLATE.index(CHARGE)].count("\n") + 1
ENDLESS = "while True: len('')"


class Student:
    def __init__(self, user, path):
        self.user = user
        self.path = path
        self.session = user.session
        self.files = user.window.problem_files
        self.bar = self.files.bar

    def settle(self):
        self.user.until(lambda: not self.files.is_busy)
        self.user.wait()

    def open(self, text):
        self.path.write_text(text)
        self.user.window.files.open(str(self.path))
        self.settle()

    def start_saving(self, text):
        """Save as many editors do, by renaming a new file over the old one."""
        draft = self.path.with_suffix(".tmp")
        draft.write_text(text)
        with self.user.qtbot.waitSignal(self.files.file.reloading, timeout=60_000):
            draft.replace(self.path)

    def save(self, text):
        self.start_saving(text)
        self.settle()

    def press(self, button):
        self.user.click(self.bar.buttons[button])

    def stop_once_marked(self):
        """The code makes a file just before its endless loop."""
        mark = self.path.with_name("looping")
        self.user.until(mark.exists)
        mark.unlink()
        self.user.press("Esc")
        self.settle()

    @property
    def marking(self):
        return f"open({str(self.path.with_name('looping'))!r}, 'w').close()"


@pytest.fixture
def student(launch, tmp_path):
    return Student(launch("sample:heavy-hubs"), tmp_path / "mine.py")


def test_new_problem_edit_break_and_mend(student, monkeypatch):
    user, session = student.user, student.session
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(student.path), ""))
    user.window.commands["new_problem"].trigger()
    student.settle()
    assert student.path.read_text() == TEMPLATE and "any editor" in student.bar.text
    assert session.solution.value == COVER_OF_HUBS
    user.selection.go_to(20)

    student.save(TEMPLATE.replace(CHARGE, "yield wieght"))
    assert f"mine.py, line {LINE_OF_CHARGE}: forget(state='chosen'" in student.bar.text
    assert "yield wieght" in student.bar.code.text() and not user.window.notice.isVisible()
    student.save(TEMPLATE.replace(CHARGE, "yield (weight"))
    assert "SyntaxError" in student.bar.text and "yield (weight" in student.bar.code.text()
    assert not user.window.commands["check_problem"].isEnabled()

    renamed = TEMPLATE.replace("MyProblem", "Cover")
    student.save(renamed.replace(CHARGE, "print('charged', weight); yield weight"))
    assert session.problem.name == "Cover" and session.solution.value == COVER_OF_HUBS
    assert user.selection.step == 20 and not student.bar.message.is_error
    assert "problem" not in vars(session.problem)  # this process has never run the file


def test_an_error_stays_while_the_user_looks_around(student):
    student.open(TEMPLATE.replace(CHARGE, "yield 1 // 0"))
    student.user.press("Left")
    student.session.choose_root(1)
    student.user.wait().window.files.open("sample:ladder")
    student.settle()
    assert "ZeroDivisionError" in student.bar.text
    student.user.choose(student.user.window.toolbar.problem, "Independent set")
    assert not student.bar.isVisible()

    student.path.write_text(TEMPLATE)  # while nothing watches it
    student.user.wait().press("Ctrl+Z")
    student.settle()
    assert student.session.solution.value == 6 and not student.bar.message.is_error


def test_watching_goes_on_after_a_first_load_that_failed(student):
    student.open("import sys\nsys.exit(4)\n")
    assert "mine.py, line 2: SystemExit: 4" in student.bar.text
    assert student.session.solution is None
    student.save(TEMPLATE)
    assert student.session.solution.value == COVER_OF_HUBS


def test_a_broken_file_named_on_the_command_line_is_watched_too(student):
    student.path.write_text("class")
    named = WaitingDriver(student.path, is_trusted=True)
    student.session.start(Launch("sample:heavy-hubs", named.table.resolve(), problem=named))
    student.user.wait()
    student.settle()
    assert "mine.py, line 1: SyntaxError" in student.bar.text
    student.save(TEMPLATE)
    assert student.session.solution.value == COVER_OF_HUBS


@pytest.mark.long
def test_code_that_ends_its_process_leaves_the_window_whole(student):
    student.open("import os\nos._exit(7)\n")
    assert "exit code 7" in student.bar.text
    student.save(TEMPLATE.replace(CHARGE, "import os; os._exit(3); yield 0"))
    assert "exit code 3" in student.bar.text
    student.save(TEMPLATE.replace(CHARGE, "import os; os.kill(os.getpid(), 15); yield 0"))
    assert "the process that ran your code" in student.bar.text and "3" not in student.bar.text
    student.save(TEMPLATE.replace(CHARGE, "raise KeyboardInterrupt; yield 0"))
    assert student.bar.message.is_error
    student.save(TEMPLATE)
    assert student.session.solution.value == COVER_OF_HUBS


@pytest.mark.long
def test_an_endless_loop_is_stopped_and_its_line_is_shown(student):
    student.path.write_text(f"while not {student.marking}:\n    {ENDLESS}\n")
    student.user.window.files.open(str(student.path))
    student.stop_once_marked()
    assert "Is its loop endless?" in student.bar.text and "while" in student.bar.code.text()

    indent = "\n" + " " * 12
    student.start_saving(TEMPLATE.replace(CHARGE, f"yield {student.marking} or 0{indent}{ENDLESS}"))
    student.stop_once_marked()
    assert "Is its loop endless?" in student.bar.text
    assert f"line {LINE_OF_CHARGE + 1}: forget(state='chosen'" in student.bar.text
    step = student.user.window.step
    assert student.user.rows(step.left) and "forget(state='chosen'" in step.own.view.message
    assert "Stopped in step" in student.user.status

    student.user.press("F5")
    student.user.until(student.path.with_name("looping").exists)
    student.save(TEMPLATE)  # which ends the loop as well
    assert student.session.solution.value == COVER_OF_HUBS


@pytest.mark.long
def test_endless_code_behind_the_rows_ends_by_itself_or_can_be_stopped(student):
    user = student.user
    describe = f"{TEMPLATE}\n    def describe(self, state):\n"
    line = describe.count("\n") + 1
    student.open(f"{describe}        {ENDLESS}\n")
    assert f"mine.py, line {line}: describe(state=" in student.bar.text
    assert "is its loop endless?" in user.window.step.own.view.message
    assert student.session.solution.value == COVER_OF_HUBS and student.session.has_tables
    assert not user.window.commands["stop"].isEnabled()

    # Nothing can be raised in code that sleeps, so only Stop ends this one.
    trap = student.path.with_name("trap")
    sleep = f"import os, time; time.sleep(600 if os.path.exists({str(trap)!r}) else 0)"
    word = f"class Word(str):\n    def __hash__(self): {sleep}; return len(self)\n"
    student.save(word + TEMPLATE.replace('["chosen", ', '[Word("chosen"), '))
    assert not student.bar.message.is_error
    user.selection.go_to(user.selection.nice.kind.tolist().index(Kind.FORGET))
    user.wait()
    trap.touch()
    dropped = user.window.step.dropped  # listing the dropped rows compares the states again
    user.click(dropped, QPoint(8, dropped.height() // 2))
    user.until(user.window.commands["stop"].isEnabled)
    user.press("Esc")
    student.settle()
    assert "mine.py, line 2: your code was still running" in student.bar.text
    assert not user.window.commands["stop"].isEnabled()


def test_a_dropped_file_with_two_classes_asks_which(student):
    user = student.user
    student.path.write_text(TEMPLATE + "\n\nclass Heaviest(MyProblem):\n    goal = 'max'\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(student.path)])
    how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(user.window, kind(QPoint(500, 200), *how))
    student.settle()
    dialog = user.window.findChild(QInputDialog)
    assert dialog.comboBoxItems() == ["MyProblem", "Heaviest"]
    user.click_cell(dialog.findChild(QListView), 1)
    user.click(user.button(dialog, "OK"))
    student.settle()
    assert student.session.solution.value == 30
    assert user.window.saving.workspace().problem == f"{student.path}:Heaviest"


def test_every_example_can_be_copied_and_solves(student, monkeypatch, tmp_path):
    def accept_the_name(window, title, suggestion, kinds):
        return str(tmp_path / Path(suggestion).name), ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", accept_the_name)
    examples = problem_examples.examples()
    assert len(examples) >= 2
    for action, example in zip(student.files.examples.actions(), examples, strict=True):
        action.trigger()
        student.settle()
        assert student.session.problem.path == tmp_path / f"{example.name}.py"
        assert student.session.problem.source == example.source and student.session.solution


@pytest.mark.long
def test_a_failed_check_opens_its_example_unless_that_would_lose_changes(student, monkeypatch):
    user, session = student.user, student.session
    student.open(TEMPLATE.replace("if a == b:", "if True:"))
    session.edit(edits.rename_vertex(session.document, 0, "unsaved"), "rename")
    user.wait()
    with monkeypatch.context() as patch:
        patch.setattr(user.window.files, "may_discard", lambda: False)
        student.press("Check my DP")
        student.settle()
    assert "brute force finds" in student.bar.text and session.document.name_of(0) == "unsaved"

    user.answer_with("Discard")
    student.press("Open the example")
    student.settle()
    report = student.files.checking.report
    graph = session.document.graph
    assert graph.ends.tolist() == report.example.graph.ends.tolist()
    assert graph.vertex_weights.units.tolist() == report.example.graph.vertex_weights.units.tolist()
    assert session.plan.original == report.example.decomposition
    assert session.plan.nice.root + 1 == report.options["root"]
    assert "That graph is open below" in student.bar.text

    student.save(TEMPLATE)
    assert "saved the file since" in student.bar.text and "brute force finds" in student.bar.text


@pytest.mark.long
def test_a_check_can_be_stopped_and_says_what_it_could_not_check(student):
    student.open(TEMPLATE.replace("def value_of", "def unused"))
    student.user.press("F6")
    assert student.bar.progress.isVisible()
    student.press("Stop")
    student.settle()
    assert "no verdict" in student.bar.text
    student.press("Check again")
    student.settle()
    assert student.files.checking.report.has_passed and "value_of" in student.bar.text


def test_the_watch_waits_until_a_save_is_over(qtbot, tmp_path):
    path = tmp_path / "mine.py"
    path.write_text("first")
    owner = QObject()
    watch = FileWatch(owner)
    seen = []
    watch.saved.connect(lambda: seen.append(path.read_text() if path.exists() else None))
    watch.start(path)
    watch.stop()  # the test does the looking, so that it depends on no clock

    def look(times):
        for _ in range(times):
            watch._look()

    path.write_text("")
    look(3)
    path.unlink()
    look(3)
    path.write_text("half")
    look(1)
    path.write_text("whole")
    look(20)
    assert seen == ["whole"]
    path.unlink()
    look(20)
    assert seen == ["whole", None]


def test_printing_into_a_closed_pipe_is_harmless():
    code = (
        "from explorer.worker.printing import make_printing_safe\n"
        "make_printing_safe()\nprint('ö' * 100_000)"
    )
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    ended = subprocess.run([sys.executable, "-c", code], stdout=writing_end, check=False)
    os.close(writing_end)
    assert ended.returncode == 0
