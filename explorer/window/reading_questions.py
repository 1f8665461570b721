"""Asks how a file is to be read, and shows what the reader guessed or could not decide."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QWidget

from explorer.messages.opening import FilePreview
from explorer.model.session import Session
from explorer.panels.notice import Notice
from explorer.text.advice import without_flags
from explorer.window.columns import ColumnsDialog
from explorer.window.weight_dialog import WeightDialog
from solver.graph.formats.choices import NO_WEIGHT, Choices, TableHead
from solver.graph.formats.table_layout import Layout


class ReadingQuestions(QObject):
    """Where a reader advises a flag, the notice gets a button that reopens the dialog instead."""

    def __init__(
        self, window: QWidget, session: Session, notice: Notice, may_discard: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window = window
        self._session = session
        self._notice = notice
        self._may_discard = may_discard
        self._report: FilePreview | None = None  # about the file that was opened last
        session.started.connect(self._forget)
        session.client.reported.connect(self._take_report)

    def show_warning(self, warning: str) -> None:
        shown = without_flags(warning)
        self._notice.remark(shown)
        if shown != warning and self._report is not None:
            self._notice.set_remark_button("Change how it is read…", self._ask_again)

    def show_failure(self, error: object) -> None:
        shown = without_flags(str(error))
        self._notice.say(shown)
        if shown != str(error) and self._report is not None:
            self._notice.set_remark_button("Choose how it is read…", self._ask_again)

    def _forget(self) -> None:
        self._report = None

    def _take_report(self, report: object) -> None:
        """The file is read meanwhile, so that a right guess needs only a glance."""
        if isinstance(report, FilePreview) and self._window.isVisible():
            self._report = report
            self._ask(report, may_discard=lambda: True)  # opening the file has asked already

    def _ask_again(self) -> None:
        if self._report is not None:
            self._ask(self._report, self._may_discard)

    def _ask(self, report: FilePreview, may_discard: Callable[[], bool]) -> None:
        launch = report.launch
        preview = report.preview

        def read_again(choices: Choices) -> None:
            if may_discard():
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
