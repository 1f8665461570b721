"""Check my DP, run in a worker of its own while the window stays in use."""

from PySide6.QtCore import QObject, Signal

from explorer.documents.problem_names import file_of
from explorer.model.client import Client
from explorer.model.problem_file import ProblemFile
from explorer.model.session import Session
from explorer.model.troubles import Source, Trouble, was_stuck
from explorer.worker import problem_files
from explorer.worker.process import Worker, WorkerEnded
from solver.dp.checking import Report
from solver.dp.python_driver import FileDriver, PythonDriver
from solver.errors import Stopped
from solver.runtime.supervisor import Progress


class Checking(QObject):
    """A check ends with a `report`, or else with an `interruption` that says why it has none."""

    changed = Signal()
    example_found = Signal()

    def __init__(self, session: Session, problem_file: ProblemFile) -> None:
        super().__init__(session)
        self.is_running = False
        self.fraction: float | None = None  # of the work that is done, if that is known
        self.report: Report | None = None
        self.interruption = ""
        self.trouble: Trouble | None = None  # where in the user's code it went wrong
        self.is_outdated = False  # the file has been saved since the report was made
        self._session = session
        self._problem_file = problem_file
        self._checked = session.problem
        self._client: Client | None = None
        session.problem_changed.connect(self._follow_problem)
        session.failed.connect(self._make_way_for)
        problem_file.reloading.connect(self._outdate)

    @property
    def can_start(self) -> bool:
        """Only a problem that is written as rules can be checked, and only as it was last saved."""
        has_rules = isinstance(self._session.problem, PythonDriver)
        return has_rules and self._problem_file.is_current and not self.is_running

    @property
    def has_outcome(self) -> bool:
        return self.report is not None or bool(self.interruption)

    @property
    def _has_failed(self) -> bool:
        return self.report is not None and not self.report.has_passed

    def start(self) -> None:
        """Each check gets a fresh process, so that nothing of an earlier one can sway it."""
        self.dismiss()
        self._checked = self._session.problem
        self.is_running = True
        self._client = Client(Worker(), self)
        self._client.progressed.connect(self._advance)
        self._client.stuck.connect(self._notice_stuck)
        self._client.call(problem_files.check, self._checked, then=self._finish)
        self.changed.emit()

    def stop(self) -> None:
        if self._client is not None:
            self._client.stop()

    def dismiss(self) -> None:
        """End the check if it is running, and forget its outcome."""
        self.close()
        self.is_running = False
        self.fraction = None
        self.report = None
        self.interruption = ""
        self.trouble = None
        self.is_outdated = False
        self.changed.emit()

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
            self._client.deleteLater()
            self._client = None

    def _advance(self, progress: Progress) -> None:
        if progress.fraction != self.fraction:
            self.fraction = progress.fraction
            self.changed.emit()

    def _finish(self, reply: Report | Exception) -> None:
        self.is_running = False
        source = self._source()
        if isinstance(reply, Report):
            self.report = reply
            if source is not None and reply.line is not None:
                self.trouble = source.trouble_at("", reply.file, reply.line)
        elif isinstance(reply, Stopped):
            self.interruption = "You stopped the check, so it has no verdict."
            if was_stuck(reply):
                self._notice_stuck()
        elif isinstance(reply, WorkerEnded):
            self.interruption = f"The check has no verdict: the process that ran it {reply.how}."
        else:
            self.interruption = f"The check has no verdict: {reply}."
        self.close()
        self.changed.emit()
        if self.report is not None and self.report.example is not None:
            self.example_found.emit()

    def _notice_stuck(self) -> None:
        source = self._source()
        if source is not None and self._client is not None:
            self.trouble = source.trouble_if_stuck(self._client.stopped_at)

    def _source(self) -> Source | None:
        problem = self._checked
        return Source(problem.path, problem.source) if isinstance(problem, FileDriver) else None

    def _outdate(self) -> None:
        """A failure stays on show, because the user is working from it. A pass holds no longer."""
        if self._has_failed:
            self.is_outdated = True
        elif self.is_running:
            self.dismiss()
            self.interruption = "The check was ended because the file was saved. Check again."
        else:
            self.dismiss()

    def _make_way_for(self, error: Exception) -> None:
        """A DP that has passed on small graphs may still fail on the one that is open."""
        if self._problem_file.explains(error) and not (self.is_running or self._has_failed):
            self.dismiss()

    def _follow_problem(self) -> None:
        problem = self._session.problem
        is_same_file = file_of(problem) is not None and file_of(problem) == file_of(self._checked)
        if problem is not self._checked and not is_same_file:
            self.dismiss()
