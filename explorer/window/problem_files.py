"""The commands for a problem of one's own: starting one, opening one, and checking it."""

import os
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from explorer.documents import problem_examples
from explorer.documents.document import Document
from explorer.documents.problem_examples import PROBLEM_ENDING, Example
from explorer.documents.writing import save_bytes
from explorer.look.labels import menu_text, plain_tooltip
from explorer.messages.opening import Launch
from explorer.model.checking import Checking
from explorer.model.problem_file import ProblemFile
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.panels.problem_bar import ProblemBar
from explorer.window.exports import ask_for_path
from explorer.window.files import Files
from explorer.window.problem_messages import message_for
from solver.errors import InputError

_PROBLEMS = f"Problems in Python (*{PROBLEM_ENDING})"


class ProblemFiles(QObject):
    """This keeps the problem bar up to date, and does what its buttons and the menus ask."""

    changed = Signal()

    def __init__(
        self, window: QWidget, session: Session, selection: Selection, files: Files
    ) -> None:
        super().__init__(window)
        self.file = ProblemFile(session, selection)
        self.checking = Checking(session, self.file)
        self.bar = ProblemBar()
        self.examples = QMenu("E&xample problems", window)
        self.has_declined = False  # to run the file that the open workspace names
        self.is_new = False  # the file was just written for the user, who has not saved it yet
        self._window = window
        self._session = session
        self._files = files
        self._example_document: Document | None = None
        self._is_opening_example = False
        self._asks_for_class = False
        self._list_examples()
        files.problem_named.connect(self.open)
        self.file.reloading.connect(self._forget_newness)
        self.file.changed.connect(self._refresh)
        self.file.changed.connect(self._ask_for_class_once)
        self.checking.changed.connect(self._refresh)
        self.checking.example_found.connect(self.open_example, Qt.ConnectionType.QueuedConnection)
        session.started.connect(self._forget_opening)
        session.opened.connect(self._notice_opening)
        session.document_changed.connect(self._refresh)

    @property
    def is_busy(self) -> bool:
        return self.file.is_loading or self.checking.is_running

    def stop(self) -> None:
        self.file.stop()
        self.checking.stop()

    def close(self) -> None:
        self.file.close()
        self.checking.close()

    # Starting and opening

    def new(self) -> None:
        """Write the template where the user says, and open it."""
        self._copy("Save the new problem as", problem_examples.template())

    def ask_for_file(self) -> None:
        if path := self._files.ask("Open a problem", _PROBLEMS):
            self.open(Path(path))

    def open(self, path: Path, class_name: str = "") -> None:
        """Run a file that the user has named."""
        self.checking.dismiss()
        self._asks_for_class = True
        self.file.open(path.absolute(), class_name)
        self._files.remember(path)

    def ask_for_class(self) -> None:
        path = self.file.path
        assert path is not None
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle("Choose a problem")
        dialog.setLabelText("Which of the file's classes is to be solved?")
        dialog.setOption(QInputDialog.InputDialogOption.UseListViewForComboBoxItems)
        dialog.setComboBoxItems(self.file.classes)
        dialog.textValueSelected.connect(partial(self.open, path))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _ask_for_class_once(self) -> None:
        """After a mere save, no dialog opens, since the user is typing in another window."""
        if self._asks_for_class and not self.file.is_loading:
            self._asks_for_class = False
            if self.file.classes:
                self.ask_for_class()

    def _list_examples(self) -> None:
        self.examples.menuAction().setToolTip("Save a copy of a finished problem, and open it")
        self.examples.setToolTipsVisible(True)
        for example in problem_examples.examples():
            copy = partial(self._copy, "Save your copy of the example as", example)
            action = self.examples.addAction(menu_text(f"{example.title}…"), copy)
            action.setToolTip(plain_tooltip(example.about))

    def _copy(self, title: str, example: Example) -> None:
        suggestion = str(Path(self._files.folder()) / example.name)
        path = ask_for_path(self._window, title, suggestion, _PROBLEMS)
        if path is None:
            return
        try:
            save_bytes(path, example.source)
        except InputError as error:
            self._session.failed.emit(error)
            return
        self.open(path)
        self.is_new = True

    def _forget_newness(self) -> None:
        self.is_new = False

    # The file that a workspace names

    @property
    def is_file_there(self) -> bool:
        path = self.file.path
        return path is not None and os.path.isfile(path)  # noqa: PTH113 (never raises)

    def run_named_file(self) -> None:
        assert self.file.path is not None
        self.open(self.file.path, self.file.class_name)

    def decline(self) -> None:
        self.has_declined = True
        self._refresh()

    def reconsider(self) -> None:
        """Show the question again, with its warning."""
        self.has_declined = False
        self._refresh()

    def ask_for_missing_file(self) -> None:
        if path := self._files.ask("Find the workspace's problem", _PROBLEMS):
            self.open(Path(path), self.file.class_name)

    # Check my DP

    def check(self) -> None:
        if self.checking.can_start:
            self.checking.start()

    @property
    def is_example_open(self) -> bool:
        return self._is_opening_example or self._session.document is self._example_document

    def open_example(self) -> None:
        """Open the graph on which the check failed, with the same bags and the same root."""
        report = self.checking.report
        if report is None or report.example is None or report.options is None:
            return
        self._example_document = None
        if self._files.may_discard():
            session = self._session
            session.start(Launch("", report.options, report.example, limits=session.limits))
            self._is_opening_example = True
        self._refresh()

    def _forget_opening(self) -> None:
        """Whatever the user asks for next takes the place of an example that is on its way."""
        self._is_opening_example = False

    def _notice_opening(self) -> None:
        if self._is_opening_example:
            self._example_document = self._session.document
        self._is_opening_example = False
        self.has_declined = False
        self._refresh()

    def _refresh(self) -> None:
        self.bar.show_message(message_for(self))
        self.changed.emit()
