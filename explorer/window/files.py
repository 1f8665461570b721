"""Opening and saving: dialogs, samples, recent files, dropped files, and unsaved changes."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox, QWidget

from explorer.documents import sources
from explorer.documents.edits import empty_instance
from explorer.documents.problem_examples import PROBLEM_ENDING
from explorer.documents.workspace import ENDING
from explorer.look.labels import menu_text, plain_tooltip
from explorer.messages.opening import Launch
from explorer.model.saving import Saving
from explorer.model.session import Session
from explorer.window.exports import ask_for_path
from explorer.window.generating import ask_for_recipe
from explorer.window.preferences import Preferences
from solver.errors import InputError
from solver.graph.formats.registry import ENDINGS
from solver.graph.formats.text import COMPRESSED_ENDINGS
from solver.options import Options
from solver.problems.registry import DEFAULT_DRIVER

_OPENABLE_ENDINGS = (ENDING, PROBLEM_ENDING, *ENDINGS, *COMPRESSED_ENDINGS)
_PATTERNS = " ".join(f"*{ending}" for ending in _OPENABLE_ENDINGS)
_OPENABLE = f"Graphs, workspaces and problems ({_PATTERNS});;All files (*)"
_DECOMPOSITIONS = "Tree decompositions (*.td *.td.gz *.td.bz2 *.td.xz);;All files (*)"


class Files(QObject):
    """These are the File menu's commands, except those for a problem's own file."""

    problem_named = Signal(Path)  # the user has opened or dropped a Python file

    def __init__(
        self, window: QWidget, session: Session, saving: Saving, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._saving = saving
        self._preferences = preferences
        self.samples = QMenu("&Samples", window)
        self.recent = QMenu("&Recent files", window)
        self.samples.menuAction().setToolTip("Open one of the instances that come with Bagwise")
        for source, sample in sources.samples().items():
            self._add_entry(self.samples, sample.title, sample.about, source)
        self._list_recent()
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        session.opened.connect(self._remember_document)

    # Saving

    def may_discard(self) -> bool:
        """Say whether what is open may go: it has no changes, or they were saved or given up."""
        if not self._saving.has_changes:
            return True
        button = QMessageBox.StandardButton
        box = QMessageBox(
            QMessageBox.Icon.Question,
            "Unsaved changes",
            "",
            button.Save | button.Discard | button.Cancel,
            self._window,
        )
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setText(f"Save the changes to {self._session.name}?")
        answer = box.exec()
        box.deleteLater()
        if answer == button.Save:
            return self.save()
        return answer == button.Discard

    def save(self, ask: bool = False) -> bool:
        """Save the workspace, and say whether that was done. With `ask`, it gets another name."""
        path = self._saving.path
        if ask or path is None:
            name = str(Path(self.folder()) / self._session.name)
            path = ask_for_path(self._window, "Save the workspace", name, f"Workspaces (*{ENDING})")
        if path is None:
            return False
        try:
            self._saving.save(path)
        except InputError as error:
            self._session.failed.emit(error)
            return False
        self.remember(path)
        return True

    # Opening

    def new(self) -> bool:
        """Start on an empty graph, unless the user would rather keep what is open."""
        if not self.may_discard():
            return False
        limits = self._session.limits
        self._session.start(Launch("", _teaching_options(), empty_instance(), limits=limits))
        return True

    def ask_for_generator(self) -> None:
        ask_for_recipe(self._window, self._session.problem, self._generate)

    def _generate(self, family: str, arguments: dict[str, int]) -> None:
        if self.may_discard():
            launch = Launch("", _teaching_options(), limits=self._session.limits)
            self._session.start(replace(launch, recipe=(family, arguments)))

    def ask_for_instance(self) -> None:
        if path := self.ask("Open a graph, a workspace or a problem", _OPENABLE):
            self.open(path)

    def ask_for_decomposition(self) -> None:
        if path := self.ask("Use a tree decomposition", _DECOMPOSITIONS):
            self._session.load_decomposition(Path(path))

    def ask(self, title: str, kinds: str) -> str:
        """Let the user pick a file that exists. The path is empty if they cancel."""
        path, _ = QFileDialog.getOpenFileName(self._window, title, self.folder(), kinds)
        return path

    def open(self, source: str) -> None:
        """Open whatever the user has named. A `.td` or `.py` file is for the graph that is open."""
        path = Path(source)
        if path.suffix.lower() == PROBLEM_ENDING:
            self.problem_named.emit(path)
        elif ".td" in path.suffixes and self._session.document is not None:
            self._session.load_decomposition(path)
        elif self.may_discard():
            self._session.open(source)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        """Accept a file that is dragged over the window, and open it when it is dropped."""
        if not isinstance(event, QDropEvent):
            return False
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if not paths:
            return False
        event.acceptProposedAction()
        if event.type() == QEvent.Type.Drop:
            self.open(paths[0])
        return True

    # Recent files

    def folder(self) -> str:
        """Return the folder in which a file dialog starts."""
        recent = self._preferences.recent_files
        return str(Path(recent[0]).parent) if recent else ""

    def remember(self, path: Path) -> None:
        """Put a file at the top of the recent files."""
        if path.is_file():
            self._preferences.remember_file(path)
            self._list_recent()

    def _remember_document(self) -> None:
        assert self._session.document is not None
        self.remember(self._saving.path or Path(self._session.document.source))

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in self._preferences.recent_files:
            self._add_entry(self.recent, Path(path).name, path, path)
        self.recent.setEnabled(not self.recent.isEmpty())

    def _add_entry(self, menu: QMenu, text: str, tip: str, source: str) -> None:
        action = menu.addAction(menu_text(text))
        action.setToolTip(plain_tooltip(tip))
        action.triggered.connect(lambda: self.open(source))
        menu.setToolTipsVisible(True)


def _teaching_options() -> Options:
    """A graph that is drawn or generated starts as the samples do, with a textbook's bags.

    Another problem takes those of these options that it has.
    """
    return DEFAULT_DRIVER.table.resolve(sources.TEACHING_PRESET)
