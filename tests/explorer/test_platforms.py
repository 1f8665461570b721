"""Windows and macOS, as far as they can be imitated here."""

import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtGui import QAction, QImage
from PySide6.QtWidgets import QMenu

from explorer.system.streams import prepare_streams
from explorer.window.actions import keep_actions_in_their_menus
from tests.explorer.test_cli import COMMAND, on_linux

# Qt knows no fonts, as on Windows' offscreen platform, and only Windows' own folder is searched.
RENDER_LIKE_WINDOWS = """
import sys
from explorer.cli import main
from explorer.window import fonts
fonts._UNIX_FOLDERS = ()
sys.exit(main(sys.argv[1:]))
"""
# Python imports this module first in every process, so the workers have no streams either.
WITHOUT_STREAMS = "import sys; sys.stdin = sys.stdout = sys.stderr = None"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, kernels):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("command", ["solve", "sweep"])
def test_redirected_output_is_utf_8_in_any_code_page(monkeypatch, command):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    Path("towns.csv").write_text("from,to,weight\nŁódź,東京,3\n", encoding="utf-8")
    line = [*COMMAND, command, "towns.csv", "--terminals"]
    done = subprocess.run([*line, "Łódź,東京"], capture_output=True, check=True)
    assert "Łódź" in done.stdout.decode() and "東京" in done.stdout.decode()
    refused = subprocess.run([*line, "Łódź,Київ"], capture_output=True, check=False)
    assert "Київ" in (refused.stdout + refused.stderr).decode()


def test_a_terminal_keeps_its_encoding_and_escapes_what_it_lacks(monkeypatch):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(Terminal(), encoding="latin-1"))
    prepare_streams()
    print("Łó", end="", flush=True)
    assert sys.stdout.buffer.getvalue() == b"\\u0141\xf3"


@pytest.mark.parametrize(
    ("line", "code", "written"),
    [
        ("solve sample:grid", 0, None),
        ("solve missing.stp", 2, None),
        ("sweep sample:grid -o out", 0, ",optimal,54,"),
        ("render sample:grid -o out.sol", 0, "VALUE 54"),
    ],
)
def test_commands_work_without_streams_as_under_pythonw(tmp_path, monkeypatch, line, code, written):
    Path("sitecustomize.py").write_text(WITHOUT_STREAMS)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    done = subprocess.run([*COMMAND, *line.split()], capture_output=True, check=False)
    assert (done.returncode, done.stdout, done.stderr) == (code, b"", b"")
    if written:
        assert written in Path(line.split()[-1]).read_text()


@pytest.fixture
def render_like_windows(tmp_path, monkeypatch):
    Path("fonts.conf").write_text("<fontconfig><cachedir>cache</cachedir></fontconfig>")
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    monkeypatch.setenv("WINDIR", str(tmp_path))
    monkeypatch.delenv("QT_QPA_FONTDIR", raising=False)
    Path("Fonts").mkdir()

    def render(*arguments):
        command = [sys.executable, "-c", RENDER_LIKE_WINDOWS, "render", *arguments]
        return subprocess.run(command, capture_output=True, encoding="utf-8", check=False)

    return render


@on_linux
def test_without_any_font_a_picture_is_refused_but_data_is_written(render_like_windows):
    Path("Fonts/damaged.ttf").write_text("no font")
    refused = render_like_windows("sample:ladder", "-o", "out.png")
    assert refused.returncode == 2 and "QT_QPA_FONTDIR" in refused.stderr
    assert not Path("out.png").exists()
    assert render_like_windows("sample:ladder", "-o", "out.td").returncode == 0


@on_linux
def test_the_fonts_of_windows_are_found_and_missing_letters_are_reported(render_like_windows):
    font = next(Path("/usr/share/fonts").rglob("DejaVuSans.ttf"), None)
    if font is None:
        pytest.skip("DejaVu Sans is not installed")
    shutil.copy(font, "Fonts/SegoeUI.TTF")
    pictures, errors = [], []
    for name in ("b", "d", "東"):  # as boxes, these would all look the same
        Path("two.csv").write_text(f"from,to,weight\na,{name},3\n", encoding="utf-8")
        flags = ["--terminals", f"a,{name}", "--view", "graph", "-o", "out.png"]
        done = render_like_windows("two.csv", *flags)
        assert done.returncode == 0
        pictures.append(QImage("out.png"))
        errors.append(done.stderr)
    assert pictures[0] != pictures[1]
    assert ["drawn as boxes" in text for text in errors] == [False, False, True]


def test_macos_may_move_only_quit_and_about_into_the_application_menu(user):
    window = user.window
    keep_actions_in_their_menus(window)
    window.files.recent.addAction("options.stp")
    entries = [action for menu in window.findChildren(QMenu) for action in menu.actions()]
    assert window.commands["options_dock"] in entries
    roles = {action.text(): action.menuRole() for action in entries}
    assert {text: role for text, role in roles.items() if role != QAction.MenuRole.NoRole} == {
        "&Quit": QAction.MenuRole.QuitRole,
        "&About Bagwise": QAction.MenuRole.AboutRole,
    }
