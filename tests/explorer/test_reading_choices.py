"""Choosing a file's weight and directions, and seeing its vertices' names."""

import csv
import json
import subprocess
import sys

import networkx as nx
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from explorer.cli import main
from explorer.documents import edits, lessons, sources
from explorer.window.weight_dialog import WeightDialog
from solver import InputError

NAMES = {"n0": "Ash", "n1": "Birch", "n2": "Cedar"}


def _triangle(path, kind=nx.Graph, terminals=("n0", "n2"), **attributes):
    """Each attribute lists its values on the edges n0-n1, n1-n2 and n0-n2."""
    graph = kind()
    for node, name in NAMES.items():
        graph.add_node(node, name=name, **({"terminal": node in terminals} if terminals else {}))
    for number, ends in enumerate([("n0", "n1"), ("n1", "n2"), ("n0", "n2")]):
        graph.add_edge(*ends, **{name: values[number] for name, values in attributes.items()})
    nx.write_graphml(graph, path)
    return str(path)


@pytest.fixture
def streets(tmp_path):
    """One-way streets, on which the optimum is 5 by length and 4 by cost."""
    return _triangle(tmp_path / "streets.graphml", nx.DiGraph, length=[2, 3, 9], cost=[7, 7, 4])


def _dialog(user):
    shown = [dialog for dialog in user.wait().window.findChildren(QDialog) if dialog.isVisible()]
    return shown[0] if shown else None


def _pick(user, dialog, name):
    (item,) = dialog.weights.findItems(name, Qt.MatchFlag.MatchExactly)
    user.click(dialog.weights.viewport(), dialog.weights.visualItemRect(item).center())


def _ok(user, dialog):
    user.click(user.button(dialog, "OK"))
    user.window.activateWindow()
    assert _dialog(user) is None
    return user.session.solution and user.session.solution.value


def test_the_dialog_settles_the_weight_and_the_directions_at_once(launch, streets):
    user = launch(streets)
    dialog = _dialog(user)
    ok = user.button(dialog, "OK")
    assert not ok.isEnabled() and user.session.document is None
    _pick(user, dialog, "cost")
    dialog.undirected.click()
    assert not ok.isEnabled()
    dialog.undirected.click()
    assert _ok(user, dialog) == 4


def test_the_dialog_appears_only_if_it_can_change_something(launch, tmp_path):
    user = launch(_triangle(tmp_path / "plain.graphml", weight=[2, 3, 9]))
    assert _dialog(user) is None and user.session.solution.value == 5

    user.window.files.open(_triangle(tmp_path / "two.graphml", weight=[2, 3, 9], lanes=[2, 2, 3]))
    dialog = _dialog(user)
    assert user.session.solution.value == 5 and not dialog.undirected.isVisible()
    _pick(user, dialog, "lanes")
    assert _ok(user, dialog) == 3

    user.window.files.open(_triangle(tmp_path / "drawn.graphml", label=["2", "3", "9"]))
    assert _ok(user, _dialog(user)) == 5

    user.window.files.open(_triangle(tmp_path / "signed.graphml", weight=[2, -3, 9]))
    _pick(user, dialog := _dialog(user), "none")
    assert _ok(user, dialog) == 1

    (arcs := tmp_path / "arcs.gr").write_text("p sp 3 2\na 1 2 5\na 2 3 6\n")
    user.window.files.open(str(arcs))
    dialog = _dialog(user)
    assert isinstance(dialog, WeightDialog) and not dialog.weights.isVisible()
    _ok(user, dialog)
    assert user.session.document.graph.weights.units.tolist() == [5, 6]

    (broken := tmp_path / "broken.graphml").write_text("<graphml><graph>")
    user.window.files.open(str(broken))
    assert _dialog(user) is None and "broken.graphml" in user.window.notice.label.text()


def test_a_guess_stays_on_show_beside_the_question_for_terminals(launch, tmp_path):
    user = launch(
        _triangle(tmp_path / "g.graphml", terminals=(), length=[2, 3, 9], lanes=[2, 2, 3])
    )
    _ok(user, _dialog(user))
    *remarks, question = user.window.notice.label.text().splitlines()
    assert "length" in " ".join(remarks) and question.startswith("This file names no terminals")


def test_names_are_shown_and_saved_while_ids_still_find_their_vertices(launch, tmp_path):
    user = launch(_triangle(tmp_path / "g.graphml", weight=[2, 3, 9]))
    session = user.session
    assert session.document.graph.names == tuple(NAMES.values())
    for file, words in (("names.td", "Ash Birch Cedar"), ("ids.td", "n2 n1 n0")):
        (tmp_path / file).write_text(f"s td 1 3 3\nb 1 {words}\n")
        user.window.files.open(str(tmp_path / file))
        assert user.wait().session.own_in_use.name == file
        assert session.plan.original.bags == ((0, 1, 2),)
    with pytest.raises(InputError, match="n1 is already the id of Birch"):
        edits.rename_vertex(session.document, 0, "n1")
    session.edit(edits.delete_vertex(session.document, 1), "delete")
    session.edit(edits.add_vertex(session.document, [0, 0]), "add")
    user.wait().window.saving.save(path := tmp_path / "g.bagwise")
    assert json.loads(path.read_text())["vertices"] == ["Ash", "Cedar", "a"]
    assert sources.load(str(path), "n2,a").terminals == ("Cedar", "a")

    page = 'text = ""\ninstance = "g.graphml"\nstep = "forget n1"\nvertex = "n2"'
    (lesson := tmp_path / "lesson.toml").write_text(f'title = "Ids"\n[[page]]\n{page}\n')
    user.window.teaching.start(lessons.read_lesson(lesson))
    user.until(lambda: not user.window.teaching.player.is_preparing)
    assert user.selection.pinned == 2 and session.plan.nice.subject[user.selection.step] == 1


@pytest.mark.parametrize(("terminals", "word"), [("n0,n2", "n1"), ("Ash,Cedar", "Birch")])
def test_data_has_names_only_if_the_terminals_had(kernels, tmp_path, capsys, terminals, word):
    file = _triangle(tmp_path / "g.graphml", weight=[2, 3, 9])
    assert main(["solve", file, "--terminals", terminals]) == 0
    assert word in capsys.readouterr().out.split()
    output = tmp_path / "g.sol"
    render = ["render", file, "--terminals", terminals, "-o", output]
    subprocess.run([sys.executable, "-m", "explorer", *render], check=True)
    assert word in output.read_text().split()


def test_every_command_takes_the_choices(kernels, streets, capsys):
    assert main(["solve", streets, "--weight", "cost"]) == 2
    assert "--undirected" in capsys.readouterr().err
    for weight, value in (("cost", 4), ("length", 5), ("none", 1)):
        assert main(["solve", streets, "--weight", weight, "--undirected"]) == 0
        assert capsys.readouterr().out.startswith(f"VALUE {value}\n")
    assert (
        main(["reduce", streets, "--weight", "cost", "--undirected", "--reductions", "none"]) == 0
    )
    assert "E 1 3 4" in capsys.readouterr().out
    assert main(["decompose", streets]) == 0
    assert capsys.readouterr().out.startswith("s td ")


def test_a_sweep_tells_runs_under_another_weight_apart(kernels, streets, tmp_path, capsys):
    output = tmp_path / "runs.csv"
    (td := tmp_path / "g.td").write_text("s td 1 3 3\nb 1 Ash Birch Cedar\n")
    command = ["sweep", streets, "--decomposition", str(td), "--jobs", "1", "-o", str(output)]
    for weight in ("cost", "length", "cost"):
        assert main([*command, "--undirected", "--weight", weight]) == 0
    header, *rows = csv.reader(output.read_text().splitlines())
    weight, value = header.index("weight"), header.index("value")
    assert [(row[weight], row[value]) for row in rows] == [("cost", "4"), ("length", "5")]

    released = header.index("message") + 1
    with output.open("w", newline="") as file:
        csv.writer(file).writerows([header[:released], rows[0][:released]])
    before = output.read_bytes()
    assert main(command) == 0 and "1 already done" in capsys.readouterr().err
    assert main([*command, "--weight", "length"]) == 2
    assert "no column for --weight" in capsys.readouterr().err and output.read_bytes() == before


def test_a_tie_between_columns_is_the_users_and_the_notice_leads_back_to_it(launch, tmp_path):
    (table := tmp_path / "tie.csv").write_text("from,to,delay,load\na,b,2,7\nb,c,3,8\n")
    user = launch(str(table))
    notice = user.window.notice
    dialog = _dialog(user)
    assert dialog.weight.currentIndex() == -1 and not user.button(dialog, "OK").isEnabled()
    user.click(user.button(dialog, "Cancel"))
    assert "'delay' or 'load'" in notice.label.text() and "--" not in notice.label.text()

    user.click(notice.remark_button)
    dialog = _dialog(user)
    dialog.weight.setCurrentIndex(3)
    dialog.weight.activated.emit(3)
    _ok(user, dialog)
    assert user.session.document.graph.weights.units.tolist() == [7, 8]
    assert not notice.remark_button.isVisible()

    user.window.files.open(_triangle(tmp_path / "two.graphml", weight=[2, 3, 9], lanes=[2, 2, 3]))
    assert _ok(user, _dialog(user)) == 5
    assert "and not 'lanes'" in notice.label.text() and "--" not in notice.label.text()
    user.click(notice.remark_button)
    _pick(user, dialog := _dialog(user), "lanes")
    assert _ok(user, dialog) == 3
