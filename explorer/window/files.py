"""Opening and saving: dialogs, samples, recent files, dropped files, and unsaved changes."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QFileDialog, QMenu, QMessageBox, QWidget

from explorer.documents import sources
from explorer.documents.workspace import ENDING
from explorer.look.labels import menu_text, plain_tooltip
from explorer.messages.opening import FilePreview, Launch
from explorer.model.edits import empty_instance
from explorer.model.saving import Saving
from explorer.model.session import Session
from explorer.panels.numbers_dialog import Fields, NumbersDialog
from explorer.window.columns import ColumnsDialog
from explorer.window.exports import ask_for_path
from explorer.window.preferences import Preferences
from explorer.window.weight_dialog import WeightDialog
from solver.errors import InputError
from solver.graph.formats.choices import NO_WEIGHT, Choices, TableHead
from solver.graph.formats.registry import ENDINGS
from solver.graph.formats.table_layout import Layout
from solver.graph.formats.text import COMPRESSED_ENDINGS
from solver.problems.steiner.options import resolve

_PATTERNS = " ".join(f"*{ending}" for ending in (ENDING, *ENDINGS, *COMPRESSED_ENDINGS))
_INSTANCES = f"Graphs and workspaces ({_PATTERNS});;All files (*)"
_DECOMPOSITIONS = "Tree decompositions (*.td *.td.gz *.td.bz2 *.td.xz);;All files (*)"
_COMMON: Fields = {"terminals": (4, 0, 1500), "seed": (1, 0, 999_999)}
_FAMILIES: dict[str, Fields] = {
    "grid": {"rows": (3, 1, 200), "columns": (4, 1, 200), **_COMMON},
    "partial k-tree": {"vertices": (12, 1, 20_000), "k": (3, 1, 15), **_COMMON},
    "random": {"vertices": (10, 1, 5000), "edges": (15, 0, 20_000), **_COMMON},
    "rectilinear": {
        "width": (12, 1, 500),
        "height": (9, 1, 500),
        **_COMMON,
        "terminals": (8, 1, 1500),
    },
}


class Files(QObject):
    def __init__(
        self, window: QWidget, session: Session, saving: Saving, preferences: Preferences
    ) -> None:
        super().__init__(window)
        self._window, self._session, self._saving, self._preferences = (
            window,
            session,
            saving,
            preferences,
        )
        self.samples, self.recent = QMenu("&Samples", window), QMenu("&Recent files", window)
        self.samples.menuAction().setToolTip("Open one of the instances that come with Bagwise")
        for source, sample in sources.samples().items():
            self._add_entry(self.samples, sample.title, sample.about, source)
        self._list_recent()
        window.setAcceptDrops(True)
        window.installEventFilter(self)
        session.opened.connect(self._remember)
        session.client.reported.connect(self._ask_how_to_read)

    def _ask_how_to_read(self, report: object) -> None:
        """The file is read meanwhile, so that a right guess needs only a glance."""
        if not isinstance(report, FilePreview) or not self._window.isVisible():
            return
        launch, preview = report.launch, report.preview

        def read_again(choices: Choices) -> None:
            self._session.start(replace(launch, choices=choices))

        def read_with(layout: Layout) -> None:
            assert isinstance(preview, TableHead)
            if report.is_refused or layout != preview.layout:
                weight = NO_WEIGHT if layout.weight is None else None  # else the layout says it
                read_again(replace(launch.choices, columns=layout, weight=weight))

        dialog: ColumnsDialog | WeightDialog
        if isinstance(preview, TableHead):
            dialog = ColumnsDialog(self._window, preview.head, preview.layout)
            dialog.chosen.connect(read_with)
        else:
            name = Path(launch.source).name
            dialog = WeightDialog(self._window, name, preview, launch.choices, report.is_refused)
            dialog.changed.connect(read_again)
        dialog.open()

    def may_discard(self) -> bool:
        """Whether what is open may go: it has no changes, or they were saved or given up."""
        if not self._saving.has_changes or self._session.document is None:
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
        return self.save() if answer == button.Save else answer == button.Discard

    def save(self, ask: bool = False) -> bool:
        assert self._session.document is not None
        path = self._saving.path
        if ask or path is None:
            name = str(Path(self._folder()) / self._session.name)
            path = ask_for_path(self._window, "Save the workspace", name, f"Workspaces (*{ENDING})")
        try:
            if path is not None:
                self._saving.save(path)
                self._remember()
        except InputError as error:
            self._session.failed.emit(error)
            return False
        return path is not None

    def new(self) -> bool:
        if is_allowed := self.may_discard():
            self._session.start(
                Launch("", resolve("rank"), empty_instance(), limits=self._session.limits)
            )
        return is_allowed

    def ask_for_generator(self) -> None:
        def generate(family: str, arguments: dict[str, int]) -> None:
            if self.may_discard():
                launch = Launch(
                    "", resolve("rank"), recipe=(family, arguments), limits=self._session.limits
                )
                self._session.start(launch)

        dialog = NumbersDialog(self._window, "Generate an instance", _FAMILIES)
        dialog.chosen.connect(generate)
        dialog.open()

    def ask_for_instance(self) -> None:
        if path := self.ask("Open an instance or a workspace", _INSTANCES):
            self.open(path)

    def ask_for_decomposition(self) -> None:
        if path := self.ask("Use a tree decomposition", _DECOMPOSITIONS):
            self._session.load_decomposition(Path(path))

    def ask(self, title: str, kinds: str) -> str:
        return QFileDialog.getOpenFileName(self._window, title, self._folder(), kinds)[0]

    def open(self, source: str) -> None:
        """A `.td` file belongs to the graph that is open."""
        if ".td" in Path(source).suffixes and self._session.document is not None:
            self._session.load_decomposition(Path(source))
        elif self.may_discard():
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

    def _folder(self) -> str:
        recent = self._preferences.recent_files
        return str(Path(recent[0]).parent) if recent else ""

    def _remember(self) -> None:
        assert self._session.document is not None
        path = self._saving.path or Path(self._session.document.source)
        if path.is_file():
            self._preferences.remember_file(path)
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
