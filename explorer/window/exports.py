"""The Export menu."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox, QProgressDialog, QWidget

from explorer.export.exporter import Exporter
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.numbers_dialog import NumbersDialog
from solver.errors import InputError, LimitError, NoSolutionError

_FIGURES = "PNG (*.png);;SVG (*.svg);;PDF (*.pdf);;LaTeX (*.tex)"
_VIEWS = {
    "graph": "&Graph",
    "decomposition": "&Tree decomposition",
    "nice": "&Nice decomposition",
    "table": "Ta&bles of this step",
}
_DATA = {
    "&Instance": "SteinLib STP (*.stp);;PACE 2018, with the decomposition (*.gr)",
    "&Decomposition": "PACE (*.td)",
    "&Solution": "PACE 2018 answer (*.sol);;JSON (*.json)",
}
_SHARPNESS = 2


def ask_for_path(window: QWidget, title: str, stem: str, kinds: str) -> Path | None:
    """A name without one of these endings gets that of the chosen kind."""
    name, kind = QFileDialog.getSaveFileName(window, title, stem + _ending_of(kinds), kinds)
    if not name:
        return None
    if f"(*{Path(name).suffix.lower()})" in kinds:
        return Path(name)
    path = Path(name + _ending_of(kind or kinds))
    question = f"Replace the existing {path.suffix} file of that name?"
    if (
        path.exists()
        and QMessageBox.question(window, title, question) != QMessageBox.StandardButton.Yes
    ):
        return None
    return path


def _ending_of(kinds: str) -> str:
    return kinds.partition("(*")[2].partition(")")[0]


class Exports(QObject):
    def __init__(
        self, window: QWidget, session: Session, selection: Selection, exporter: Exporter
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._selection, self._exporter = (
            window,
            session,
            selection,
            exporter,
        )
        self.menu = QMenu("&Export", window)
        for name, text in _VIEWS.items():
            write = partial(exporter.view, name, sharpness=_SHARPNESS)
            self.menu.addAction(f"{text}…", partial(self._export, f"-{name}", _FIGURES, write))
        self.menu.addAction("&Handout…", self._ask_for_handout)
        self.menu.addSeparator()
        for text, kinds in _DATA.items():
            self.menu.addAction(f"{text}…", partial(self._export, "", kinds, exporter.data))
        self.menu.setEnabled(False)
        session.document_changed.connect(lambda: self.menu.setEnabled(True))

    def _export(self, suffix: str, kinds: str, write: Callable[[Path], None]) -> None:
        if path := ask_for_path(self._window, "Export", self._session.name + suffix, kinds):
            try:
                write(path)
            except (InputError, LimitError, NoSolutionError) as error:
                self._session.failed.emit(error)

    def _ask_for_handout(self) -> None:
        count = len(self._selection.nice or ()) or 1
        first = 1 if count <= 100 else self._selection.step + 1
        fields = {
            "From step": (first, 1, count),
            "To step": (count if count <= 100 else min(first + 19, count), 1, count),
        }
        dialog = NumbersDialog(self._window, "Handout: a page for each step", {"": fields})
        dialog.chosen.connect(
            lambda _, steps: self._export(
                "-handout", "PDF (*.pdf)", partial(self._write_handout, *sorted(steps.values()))
            )
        )
        dialog.open()

    def _write_handout(self, first: int, last: int, path: Path) -> None:
        progress = QProgressDialog("Writing the handout", "Stop", 0, last - first + 1, self._window)
        progress.setWindowModality(Qt.WindowModality.WindowModal)
        progress.setMinimumDuration(0)

        def goes_on(pages: int) -> bool:
            progress.setValue(pages)
            return not progress.wasCanceled()

        try:
            self._exporter.handout(range(first - 1, last), path, goes_on)
        finally:
            progress.close()
            progress.deleteLater()
