"""Workspaces and samples that have a problem, and weights on their vertices."""

import itertools
import json
from decimal import Decimal
from pathlib import Path

import pytest
from PySide6.QtWidgets import QFileDialog, QLineEdit

from explorer.documents import edits, lessons, problem_examples, sources
from explorer.documents.workspace_reader import parse_workspace
from explorer.documents.workspace_writer import workspace_text
from solver import InputError
from solver.problems.registry import BUILT_IN

FIXTURES = Path(__file__).parent / "workspaces"
VERSION_2 = FIXTURES / "version-2.bagwise"
LEAVES_A_MARK = "\nopen(__file__ + '.ran', 'w').close()\n"


def _independent_sets(graph):
    edges = graph.ends.tolist()
    for size in range(graph.vertex_count + 1):
        for chosen in itertools.combinations(range(graph.vertex_count), size):
            if not any(u in chosen and v in chosen for u, v in edges):
                yield chosen


def _heaviest(graph):
    return max(sum(map(graph.weight_of_vertex, chosen)) for chosen in _independent_sets(graph))


def _workspace_with_a_file(folder):
    """Write the fixture with a problem of one's own beside it, and return both paths."""
    folder.mkdir()
    problem = folder / "cover.py"
    problem.write_text(problem_examples.template().source.decode() + LEAVES_A_MARK)
    members = json.loads(VERSION_2.read_text()) | {"problem": {"file": "cover.py", "class": None}}
    path = folder / "class.bagwise"
    path.write_text(json.dumps(members))
    return path, problem


def _settle(user):
    user.until(lambda: not user.window.problem_files.is_busy)
    return user.wait()


def test_version_2_opens_whole_with_the_runs_of_both_problems(launch):
    user = launch(VERSION_2)
    session, runs = user.session, user.window.runs
    assert session.problem.name == "independent-set"
    assert session.document.graph.weight_of_vertex(1) == Decimal("6.5")
    assert session.solution.value == _heaviest(session.document.graph)
    assert session.options["forget-sorting"] and "join" not in session.options
    assert user.selection.step == 20 and session.plan.nice.root == 3
    assert len(runs.all) == 2 and runs.baseline is runs.all[0]
    assert not user.window.saving.has_changes

    user.choose(user.window.toolbar.problem, BUILT_IN["steiner-tree"].title)
    assert user.wait().window.saving.has_changes
    assert runs.all[0].value == "14" and "join" in runs.all[0].options


def test_version_2_reads_back_equal_and_version_1_stays_version_1():
    assert workspace_text(sources.load_whole(str(VERSION_2))) == VERSION_2.read_text()
    old = sources.load_whole(str(FIXTURES / "version-1.bagwise"))
    assert json.loads(workspace_text(old))["version"] == 1
    other = old.for_problem(BUILT_IN["independent-set"])
    assert json.loads(workspace_text(other))["version"] == 2
    assert not other.runs and other.other_runs["steiner-tree"].runs == old.runs


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"problem": "tetris"}, "'tetris' is unknown, and may need a newer Bagwise"),
        ({"problem": "cover.py"}, "is unknown"),
        ({"problem": None}, "problem should not be"),
        ({"problem": {"file": "cover.sh"}}, r"problem.file is not the path of a \.py file"),
        ({"problem": {"file": "a.py\nb.py"}}, "problem.file is not the path"),
        ({"problem": {"file": "a.py", "class": "b.py"}}, "problem.class is not the name"),
        ({"vertex_weights": ["1"]}, "vertex_weights should have 10 entries"),
        ({"vertex_weights": ["x"] * 10}, r"vertex_weights\[0\] is not a weight"),
        ({"options": {"join": "bounded"}}, "options cannot be used: 'join' is unknown"),
    ],
)
def test_a_damaged_problem_or_weight_is_refused(change, message):
    text = json.dumps(json.loads(VERSION_2.read_text()) | change)
    with pytest.raises(InputError, match=message):
        parse_workspace(text.encode(), "bad.bagwise")


def test_a_workspace_asks_before_it_runs_a_file_and_declining_loses_nothing(launch, tmp_path):
    path, problem = _workspace_with_a_file(tmp_path / "course")
    before = json.loads(path.read_text())
    user = launch(path)
    bar = user.window.problem_files.bar
    assert str(problem) in bar.text and user.session.solution is None
    user.click(bar.buttons["Do not run it"])
    assert "has not been run" in bar.text
    user.press("F5")
    user.press("F6")
    user.press("Ctrl+S")
    assert json.loads(path.read_text()) == before
    assert not Path(f"{problem}.ran").exists()

    user.click(bar.buttons["Run it…"])
    user.click(bar.buttons["Run it"])
    graph = _settle(user).session.document.graph
    total = sum(map(graph.weight_of_vertex, range(graph.vertex_count)))
    assert user.session.solution.value == total - _heaviest(graph)
    assert user.selection.step == 20 and user.window.runs.baseline is user.window.runs.all[0]
    assert not user.window.saving.has_changes


def test_a_missing_file_is_said_and_can_be_found(launch, tmp_path, monkeypatch):
    path, problem = _workspace_with_a_file(tmp_path / "course")
    moved = problem.rename(tmp_path / "cover.py")
    user = launch(path)
    bar = user.window.problem_files.bar
    assert f"There is no file {problem}" in bar.text
    assert user.session.document.graph.vertex_count == 10
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(moved), ""))
    user.click(bar.buttons["Find the file…"])
    assert _settle(user).session.solution is not None
    user.press("Ctrl+S")
    saved = json.loads(path.read_text())
    assert saved["problem"]["file"] == "../cover.py" and saved["baseline"] == 0


def test_a_recovered_workspace_asks_too(launch, tmp_path):
    path, problem = _workspace_with_a_file(tmp_path / "course")
    recovery = tmp_path / "state" / "recovery"
    recovery.mkdir(parents=True)
    (recovery / "1-1.bagwise").write_text(workspace_text(sources.load_whole(str(path))))
    user = launch()
    user.window.offer_recovery()
    user.click(user.button(user.window.notice, "Recover"))
    assert f"{problem} is a Python program" in user.wait().window.problem_files.bar.text
    user.answer_with("Discard")
    user.window.files.open("sample:ladder")
    assert user.wait().session.problem.name == "steiner-tree"
    assert not Path(f"{problem}.ran").exists()


def test_a_sample_brings_its_problem_but_leaves_the_users_choice(launch):
    user = launch("sample:heavy-hubs")
    session = user.session
    graph = session.document.graph
    assert session.solution.value == _heaviest(graph)
    assert len(session.solution.vertices) == 3 and max(map(len, _independent_sets(graph))) == 5
    assert user.window.saving.path is None

    user.window.files.open("sample:ladder")
    assert user.wait().session.problem.name == "steiner-tree"
    user.choose(user.window.toolbar.problem, "Independent set")
    user.wait().window.files.open("sample:first-steps")
    assert user.wait().session.solution.value == _heaviest(session.document.graph)

    user.window.teaching.player.start(lessons.built_in()[0])
    assert user.wait().session.problem.name == "steiner-tree"


def test_edits_keep_vertex_weights_and_offer_no_terminals(launch):
    user = launch("sample:heavy-hubs")
    session = user.session

    def weights():
        graph = user.wait().session.document.graph
        return [graph.weight_of_vertex(vertex) for vertex in range(graph.vertex_count)]

    before = weights()
    user.press("E")
    user.press("N")
    assert weights() == [*before, 1]
    user.selection.hover(0)
    user.press("T")
    assert not session.document.graph.terminals and session.document.instance.lacks_terminals
    user.press("Del")
    assert weights() == [*before[1:], 1]
    user.selection.hover(1)
    user.press("W")
    user.qtbot.keyClicks(user.graph.findChild(QLineEdit), "7.5\r")
    assert weights() == [before[1], Decimal("7.5"), *before[3:], 1]
    assert session.solution.value == _heaviest(session.document.graph)
    with pytest.raises(InputError, match="the weight -1 is negative"):
        edits.set_vertex_weight(session.document, 0, "-1")
