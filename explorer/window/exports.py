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
_SHARPNESS = 2  # a PNG has so many pixels for each one on the screen, across and down
_MOST_STEPS_OFFERED_WHOLE = 100
_STEPS_OFFERED_OTHERWISE = 20


def ask_for_path(window: QWidget, title: str, stem: str, kinds: str) -> Path | None:
    """Ask where to save. A name without one of these endings gets that of the chosen kind."""
    name, kind = QFileDialog.getSaveFileName(window, title, stem + _ending_of(kinds), kinds)
    if not name:
        return None
    if f"(*{Path(name).suffix.lower()})" in kinds:
        return Path(name)
    path = Path(name + _ending_of(kind or kinds))
    if not path.exists():
        return path
    # The dialog has only asked about the name without its ending.
    question = f"Replace the existing {path.suffix} file of that name?"
    answer = QMessageBox.question(window, title, question)
    return path if answer == QMessageBox.StandardButton.Yes else None


def _ending_of(kinds: str) -> str:
    """Return the first ending in a dialog's filter, such as `.png` in `PNG (*.png)`."""
    _, _, rest = kinds.partition("(*")
    ending, _, _ = rest.partition(")")
    return ending


class Exports(QObject):
    """It holds the menu, and asks for each export's file. The exporter does the writing."""

    def __init__(
        self, window: QWidget, session: Session, selection: Selection, exporter: Exporter
    ) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._selection = selection
        self._exporter = exporter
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
        path = ask_for_path(self._window, "Export", self._session.name + suffix, kinds)
        if path is None:
            return
        try:
            write(path)
        except (InputError, LimitError, NoSolutionError) as error:
            self._session.failed.emit(error)

    def _ask_for_handout(self) -> None:
        """Offer all the steps, or if they are many, a few from the current one on."""
        nice = self._selection.nice
        step_count = 1 if nice is None else len(nice)
        first = 1
        last = step_count
        if step_count > _MOST_STEPS_OFFERED_WHOLE:
            first = self._selection.step + 1
            last = min(first + _STEPS_OFFERED_OTHERWISE - 1, step_count)
        fields = {"From step": (first, 1, step_count), "To step": (last, 1, step_count)}
        dialog = NumbersDialog(self._window, "Handout: a page for each step", {"": fields})
        dialog.chosen.connect(self._export_handout)
        dialog.open()

    def _export_handout(self, choice: str, steps: dict[str, int]) -> None:
        first, last = sorted(steps.values())
        self._export("-handout", "PDF (*.pdf)", partial(self._write_handout, first, last))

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
