"""Files that need a word from the user: tables, and graphs without terminals."""

from PySide6.QtCore import Qt

from explorer.panels.numbers_dialog import NumbersDialog
from explorer.window.columns import ColumnsDialog


def _ok(user, dialog):
    user.click(user.button(dialog, "OK"))
    user.window.activateWindow()
    user.wait()


def test_a_table_is_previewed_corrected_and_given_terminals(user, tmp_path):
    (path := tmp_path / "roads.csv").write_text("from;to;toll;time\na;b;1;7,5\nb;c;2;8\nc;d;1;1\n")
    user.window.files.open(str(path))
    assert "which column is the weight" in user.wait().window.notice.label.text()
    dialog = user.window.findChild(ColumnsDialog)
    user.qtbot.keyClick(dialog.weight, Qt.Key.Key_4)
    assert dialog.verdict.text() == "The first edge goes from a to b, and weighs 7.5."
    _ok(user, dialog)
    assert user.window.notice.label.text().startswith("This file names no terminals")
    user.click(user.window.notice.choices["Click some"])
    for vertex in (0, 2):
        user.click_item(user.wait().graph, vertex)
    assert user.wait().session.solution.value == 15.5


def test_terminals_can_be_drawn_at_random(launch, tmp_path):
    (path := tmp_path / "g.gr").write_text(
        "p tw 20 9\n" + "".join(f"{n} {n + 1}\n" for n in range(1, 10))
    )
    user = launch(path)
    user.click(user.window.notice.choices["Draw at random…"])
    _ok(user, user.window.findChild(NumbersDialog))
    terminals = user.session.document.graph.terminals
    assert len(terminals) == 4 and user.session.solution.value == terminals[-1] - terminals[0]
