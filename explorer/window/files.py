"""The ways to open an instance: the dialog, the samples, the recent files, and dropping a file."""

from pathlib import Path

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMenu, QWidget

from explorer import sources
from explorer.labels import menu_text, plain_tooltip
from explorer.model.session import Session
from explorer.window.preferences import Preferences

_INSTANCES = "Instances (*.stp *.gr *.gz *.bz2 *.xz);;All files (*)"
_DECOMPOSITIONS = "Tree decompositions (*.td *.td.gz *.td.bz2 *.td.xz);;All files (*)"


class Files(QObject):
    def __init__(self, window: QWidget, session: Session, preferences: Preferences) -> None:
        super().__init__(window)
        self._window, self._session, self._preferences = window, session, preferences
        self.samples, self.recent = QMenu("&Samples", window), QMenu("&Recent files", window)
        self.samples.menuAction().setToolTip("Open one of the instances that come with Bagwise")
        for source, sample in sources.samples().items():
            self._add_entry(self.samples, sample.title, sample.about, source)
        self._list_recent()
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        session.document_changed.connect(self._remember)

    def ask_for_instance(self) -> None:
        if path := self._ask("Open an instance", _INSTANCES):
            self.open(path)

    def ask_for_decomposition(self) -> None:
        if path := self._ask("Use a tree decomposition", _DECOMPOSITIONS):
            self._use_decomposition(Path(path))

    def open(self, source: str) -> None:
        """A `.td` file belongs to the graph that is open."""
        if ".td" in Path(source).suffixes and self._session.document is not None:
            self._use_decomposition(Path(source))
        else:
            self._session.open(source)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QDropEvent):
            return False
        paths = [url.toLocalFile() for url in event.mimeData().urls() if url.isLocalFile()]
        if paths:
            event.acceptProposedAction()
            if event.type() == QEvent.Type.Drop:
                self.open(paths[0])
        return bool(paths)

    def _use_decomposition(self, path: Path) -> None:
        self._session.change({"decomposition": path}, f"decomposition {path.name}")

    def _ask(self, title: str, kinds: str) -> str:
        recent = self._preferences.recent_files
        folder = str(Path(recent[0]).parent) if recent else ""
        return QFileDialog.getOpenFileName(self._window, title, folder, kinds)[0]

    def _remember(self) -> None:
        assert self._session.document is not None
        source = self._session.document.source
        if source not in sources.samples() and source != sources.STANDARD_INPUT:
            self._preferences.remember_file(Path(source))
            self._list_recent()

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
