"""The user's own problem: loading its file, loading it again when it is saved, and its errors."""

from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal

from explorer.documents.problem_names import WaitingDriver, file_of
from explorer.messages.solving import Result
from explorer.model.client import Client
from explorer.model.file_watch import FileWatch
from explorer.model.selection import Selection
from explorer.model.session import Session
from explorer.model.troubles import Source, Trouble, was_stuck
from explorer.worker import problem_files
from explorer.worker.process import Worker, WorkerEnded
from solver.dp.driver import Driver
from solver.dp.loading import read_source
from solver.dp.python_driver import FileDriver
from solver.errors import InputError, ProblemError, Stopped


class ProblemFile(QObject):
    """This follows the file of the session's problem, or the one that is about to become it.

    The file is loaded in a worker of its own. Whatever it does there, the last tables stay.
    """

    changed = Signal()
    reloading = Signal()  # what was known of the file's code no longer holds

    def __init__(self, session: Session, selection: Selection) -> None:
        super().__init__(session)
        self.path: Path | None = None  # None while the problem is built in
        self.class_name = ""
        self.is_trusted = False  # the user has named the file, or has agreed to run it
        self.is_loading = False
        self.classes: list[str] = []  # if there are any, the user has to choose one
        self.load_trouble: Trouble | None = None
        self.solve_trouble: Trouble | None = None
        self._session = session
        self._selection = selection
        self._step_at_last_save: int | None = None
        self._last_result: Result | None = None
        self._followed = session.problem
        self._next: Driver | None = None  # the session takes none while it opens a graph
        self._source = Source(Path(), b"")  # what is being loaded
        self._stuck_load: Trouble | None = None  # where that was when it was stopped
        self._client: Client | None = None
        self._watch = FileWatch(self)
        self._watch.saved.connect(self._notice_save)
        session.problem_changed.connect(self._follow_problem)
        session.activity_changed.connect(self._hand_over, Qt.ConnectionType.QueuedConnection)
        session.failed.connect(self._notice_failure)
        session.result_changed.connect(self._notice_result)
        session.undo_stack.indexChanged.connect(self._forget_step)
        session.opened.connect(self._forget_step)
        session.client.stuck.connect(self._notice_stuck_solve)

    @property
    def is_current(self) -> bool:
        """Say whether the session's problem is the file as it was last saved."""
        is_behind = self.is_loading or self.load_trouble is not None or bool(self.classes)
        return not is_behind and self._next is None

    @property
    def running(self) -> FileDriver | None:
        """Return the last version of the file that could be loaded, if it is the problem."""
        problem = self._session.problem
        if isinstance(problem, FileDriver) and problem.path == self.path:
            return problem
        return None

    def explains(self, error: Exception) -> bool:
        """Say whether a failure of the session's comes from the user's code."""
        if not isinstance(self._session.problem, FileDriver) or self._session.is_opening:
            return False
        return isinstance(error, ProblemError | WorkerEnded)

    def open(self, path: Path, class_name: str = "") -> None:
        """Run a file because the user says so, and make its problem the session's."""
        self._turn_to(path, class_name, is_trusted=True)
        self._load(last_class=None)

    def stop(self) -> None:
        if self._client is not None:
            self._client.stop()

    def close(self) -> None:
        self._watch.stop()
        self._next = None
        if self._client is not None:
            self._client.close()
            self._client.deleteLater()
            self._client = None

    # Following the session and the file

    def _turn_to(self, path: Path | None, class_name: str = "", is_trusted: bool = False) -> None:
        """Forget all about the last file, and watch this one."""
        self.path = path
        self.class_name = class_name
        self.is_trusted = is_trusted
        self.is_loading = False
        self.classes = []
        self.load_trouble = None
        self.solve_trouble = None
        self._next = None
        if self._client is not None:
            self._client.abandon(soon=True)
        if path is None:
            self.close()
        else:
            self._watch.start(path)

    def _follow_problem(self) -> None:
        """The problem can also change by the Problem box, by undoing, or with a workspace."""
        problem = self._session.problem
        if problem is self._followed:
            return
        self._followed = problem
        if isinstance(problem, FileDriver):
            self._turn_to(problem.path, problem.class_name, is_trusted=True)
            if not _is_as_saved(problem):
                self._load(problem.name)
        elif isinstance(problem, WaitingDriver):
            self._turn_to(problem.path, problem.class_name, problem.is_trusted)
            if problem.is_trusted:
                self._load(last_class=None)
        else:
            self._turn_to(None)
        self.changed.emit()

    def _notice_save(self) -> None:
        if self.is_trusted:
            running = self.running
            self._load(None if running is None else running.name)
        else:
            self.changed.emit()  # a missing file may be back

    # Loading

    def _load(self, last_class: str | None) -> None:
        assert self.path is not None
        if self._client is None:
            self._client = Client(Worker(), self)
            self._client.stuck.connect(self._notice_stuck_load)
        self._client.abandon(soon=True)
        self._next = None
        self._stuck_load = None
        self.reloading.emit()
        self._source = Source(self.path, b"")
        try:
            self._source = Source(self.path, read_source(self.path))
        except InputError as error:
            self._loaded(error)
            return
        self.is_loading = True
        arguments = (self.path, self.class_name, self._source.content, last_class)
        self._client.call(problem_files.load, *arguments, then=self._loaded)
        self.changed.emit()

    def _loaded(self, reply: FileDriver | list[str] | Exception) -> None:
        assert self.path is not None
        self.is_loading = False
        self.classes = reply if isinstance(reply, list) else []
        self.load_trouble = None
        if isinstance(reply, Stopped):
            stopped = Trouble("you stopped the file before it had loaded", self.path)
            self.load_trouble = self._stuck_load or stopped
        elif isinstance(reply, Exception):
            self.load_trouble = self._source.trouble_from(reply)

        if isinstance(reply, FileDriver):
            self.class_name = reply.class_name
            self._next = reply
        elif self.running is None:
            # Another problem's tables under this file's error would only confuse.
            self._next = WaitingDriver(self.path, self.class_name, is_trusted=True)
        self._hand_over()
        self.changed.emit()

    def _hand_over(self) -> None:
        """Give the session the driver that is ready for it, as soon as it can take one."""
        session = self._session
        problem = self._next
        if problem is None or session.document is None or session.is_opening:
            return
        before = session.problem
        was_solve_cut_short = self.solve_trouble is not None
        self._next = None
        self._followed = problem
        self.solve_trouble = None
        self._return_to_step()
        session.choose_problem(problem, is_reload=file_of(before) == file_of(problem))
        if was_solve_cut_short:
            session.solve()
        self.changed.emit()

    def _return_to_step(self) -> None:
        """An error takes the user to the step that failed. Mending it takes them back."""
        result = self._session.result
        if result is not None and result.failure is not None:
            failed_step = min(result.done, len(result.figures) - 1)
            if self._selection.step == failed_step and self._step_at_last_save is not None:
                self._selection.go_to(self._step_at_last_save)
        self._step_at_last_save = self._selection.step

    def _forget_step(self) -> None:
        """Other changes may number the steps anew."""
        self._step_at_last_save = None

    # Errors

    def _notice_failure(self, error: Exception) -> None:
        problem = self._session.problem
        if isinstance(problem, FileDriver) and self.explains(error):
            self.solve_trouble = Source(problem.path, problem.source).trouble_from(error)
            self.changed.emit()

    def _notice_result(self) -> None:
        result = self._session.result
        if result is not None and result is not self._last_result and was_stuck(result.failure):
            self._notice_stuck_solve()
        self._last_result = result

    def _notice_stuck_solve(self) -> None:
        problem = self.running
        if problem is not None:
            places = self._session.client.stopped_at
            trouble = Source(problem.path, problem.source).trouble_if_stuck(places)
            self.solve_trouble = trouble or self.solve_trouble
            self.changed.emit()

    def _notice_stuck_load(self) -> None:
        assert self._client is not None
        self._stuck_load = self._source.trouble_if_stuck(self._client.stopped_at)


def _is_as_saved(problem: FileDriver) -> bool:
    """The file may have been saved while another problem was chosen."""
    try:
        return read_source(problem.path) == problem.source
    except InputError:
        return False
