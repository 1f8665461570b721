"""Every export, of a graph whose names would be markup if they were not kept plain."""

import json
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage, QTextDocument
from PySide6.QtWidgets import QFileDialog

from explorer.documents import edits
from solver.graph import formats
from tests.graphs import solve

NAMES = {"b": "<b>x", "d": "R&D", "e": "50%_off", "a": "=A1"}
VIEWS = ("graph", "decomposition", "nice", "table")


@pytest.fixture
def named(user):
    document = user.session.document
    for old, new in NAMES.items():
        document = edits.rename_vertex(document, document.vertex_named(old), new)
    user.session.edit(document, "rename")
    user.wait().window.resize(2400, 1400)
    return user.wait()


def _text_of(pdf):
    if not shutil.which("pdftotext"):
        pytest.skip("pdftotext is not installed")
    return subprocess.run(["pdftotext", pdf, "-"], capture_output=True, text=True).stdout


def test_names_are_plain_in_the_window(named):
    sentence = QTextDocument()
    sentence.setHtml(named.window.step.sentence.text())
    assert "<b>x, R&D and 50%_off" in sentence.toPlainText()
    assert named.rows(named.window.step.own)[-1][1] == "{<b>x R&D 50%_off}"


def test_pictures_as_png_svg_and_pdf(named, tmp_path):
    for view in VIEWS:
        for ending in ("png", "svg", "pdf"):
            named.window.exporter.view(view, tmp_path / f"{view}.{ending}")
        assert QImage(str(tmp_path / f"{view}.png")).width() > 200
        svg = ElementTree.parse(tmp_path / f"{view}.svg").getroot()
        assert not svg.findall(".//{*}image")
        assert all(name in "".join(svg.itertext()) for name in ("<b>x", "R&D", "50%_off")), view
    assert all("R&D" in _text_of(tmp_path / f"{view}.pdf") for view in VIEWS)


def test_latex_escapes_names_and_compiles(named, tmp_path):
    for view in VIEWS:
        named.window.exporter.view(view, path := tmp_path / f"{view}.tex")
        assert r"R\&D" in path.read_text() and r"50\%\_off" in path.read_text()
    if not shutil.which("pdflatex"):
        pytest.skip("pdflatex is not installed")
    for view in VIEWS:
        command = ["pdflatex", "-halt-on-error", "-interaction=batchmode", view]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        text = _text_of(tmp_path / f"{view}.pdf")
        assert "R&D" in text and text.count("\f") == 1


def test_a_handout_has_a_page_for_each_step(named, tmp_path):
    step = named.selection.step
    named.window.exporter.handout(range(4, 7), tmp_path / "handout.pdf")
    assert named.selection.step == step
    pages = " ".join(_text_of(tmp_path / "handout.pdf").split(" ")).split("\f")[:-1]
    assert len(pages) == 3 and "=A1" in pages[0] and "7" in pages[2].splitlines()[0]


def test_data_from_the_menu_reads_back(named, tmp_path, monkeypatch):
    actions = {action.text(): action for action in named.window.exports.menu.actions()}
    files = {"a.stp": "&Instance…", "a.gr": "&Instance…", "a.td": "&Decomposition…"}
    for name, text in (files | {"a.json": "&Solution…", "a.sol": "&Solution…"}).items():
        answer = str(tmp_path / name), ""
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_, answer=answer: answer)
        actions[text].trigger()
    instance = formats.read(tmp_path / "a.stp")
    assert set(NAMES.values()) < set(instance.to_networkx())
    assert solve(instance, decomposition=tmp_path / "a.td").value == 14
    assert solve(formats.read(tmp_path / "a.gr"), decomposition="given").value == 14
    assert ["=A1", "<b>x"] in json.loads((tmp_path / "a.json").read_text())["edges"]
    assert (tmp_path / "a.sol").read_text().startswith("VALUE 14\n")
