"""Calls the worker, and answers on the window's thread. Replaces a worker that fails."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from explorer.worker.process import Cancel, Place, Reply, Request, Whereabouts, Worker
from solver.errors import Stopped
from solver.runtime.supervisor import Progress

# A worker that has not ended a cancelled call after this long is replaced.
_PATIENCE_MS = 2000
_STOP_PATIENCE_MS = 500  # while the user is waiting for it
_TABLES_PATIENCE_MS = 5000  # once it has said that it heard the stop, and has tables to keep
_SLOW_MS = 1000  # after so long without an answer, the user may want to stop a call


class _Call(NamedTuple):
    request: Request
    then: Callable[[Any], None] | None  # None once the answer is no longer wanted


class Client(QObject):
    """Calls are numbered by their tickets, and the worker answers them in that order."""

    progressed = Signal(Progress)
    reported = Signal(object)
    warned = Signal(str)
    restarted = Signal()  # the last run's tables are gone
    stuck = Signal()  # a stopped call would not end, so the worker is about to be replaced
    slowness_changed = Signal()
    _replied = Signal(object, object)

    def __init__(self, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._calls: dict[int, _Call] = {}
        self._last_ticket = 0
        self._last_cancelled = 0
        self.stopped_at: list[Place] = []  # the lines that were running at the last stop
        self.is_slow = False  # the worker has been at one call for a while
        self._slowness = QTimer(self, singleShot=True, interval=_SLOW_MS)
        self._slowness.timeout.connect(lambda: self._set_slow(True))
        self._is_closed = False
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(self._give_up_waiting)
        self._replied.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._adopt(worker)

    @property
    def is_busy(self) -> bool:
        """Say whether an answer that is still wanted has yet to come."""
        return any(call.then is not None for call in self._calls.values())

    def call(
        self, method: Callable[..., Any], *arguments: Any, then: Callable[[Any], None]
    ) -> None:
        """`then` gets the result of a `Service` method, or the exception that it raised."""
        self._last_ticket += 1
        request = Request(self._last_ticket, method, arguments)
        self._calls[request.ticket] = _Call(request, then)
        self.worker.send(request)
        if len(self._calls) == 1:
            self._time_next_call()

    def stop(self) -> None:
        """End all calls soon. Each still gets its answer, which may be `Stopped`."""
        self._cancel(_STOP_PATIENCE_MS)

    def abandon(self, soon: bool = False) -> None:
        """End all calls, and drop their answers."""
        self._calls = {ticket: _Call(call.request, None) for ticket, call in self._calls.items()}
        self._cancel(_STOP_PATIENCE_MS if soon else _PATIENCE_MS)

    def close(self) -> None:
        """End the worker for good. No call gets an answer after this."""
        self._is_closed = True
        self._patience.stop()
        self._slowness.stop()
        self._calls.clear()
        self.worker.close()

    def _time_next_call(self) -> None:
        """Start the clock for the call that the worker turns to now, if there is one."""
        if self._calls:
            self._slowness.start()
        else:
            self._slowness.stop()
        self._set_slow(False)

    def _set_slow(self, is_slow: bool) -> None:
        if is_slow != self.is_slow:
            self.is_slow = is_slow
            self.slowness_changed.emit()

    def _cancel(self, patience: int) -> None:
        if not self._calls:
            return
        self._last_cancelled = self._last_ticket
        self.stopped_at = []
        self.worker.send(Cancel(self._last_ticket))
        if not self._patience.isActive() or self._patience.remainingTime() > patience:
            self._patience.start(patience)

    def _adopt(self, worker: Worker) -> None:
        self.worker = worker
        worker.listen(lambda reply: self._replied.emit(worker, reply))

    def _receive(self, worker: Worker, reply: Reply | None) -> None:
        """Take a reply. None means that the worker has died."""
        if worker is not self.worker or self._is_closed:
            return
        if reply is None:
            self._notice_death()
            return
        call = self._calls.get(reply.ticket)
        if reply.final:
            self._calls.pop(reply.ticket, None)
            self._time_next_call()
        if all(ticket > self._last_cancelled for ticket in self._calls):
            self._patience.stop()
        if reply.is_last:
            self.stuck.emit()
        if call is not None and call.then is not None:
            if reply.final:
                call.then(reply.value)
            else:
                self._pass_on(reply.value)
        if reply.is_last and not self._is_closed:
            self._replace(Stopped())

    def _pass_on(self, report: object) -> None:
        """Emit what a call sends ahead of its answer."""
        if isinstance(report, str):
            self.warned.emit(report)
        elif isinstance(report, Progress):
            self.progressed.emit(report)
        elif isinstance(report, Whereabouts):
            self.stopped_at = report.places
            if report.is_worth_waiting and self._patience.isActive():
                self._patience.start(_TABLES_PATIENCE_MS)
        else:
            self.reported.emit(report)

    def _notice_death(self) -> None:
        """If the worker died of a call that was abandoned, the later calls are not to blame."""
        oldest = next(iter(self._calls.values()), None)
        if oldest is None or oldest.then is not None:
            self._last_cancelled = self._last_ticket
        self._replace(self.worker.cause_of_death())

    def _give_up_waiting(self) -> None:
        self.stuck.emit()
        self._replace(Stopped())

    def _replace(self, reason: Exception) -> None:
        """Cancelled calls end with `reason`, and later ones go to the new worker."""
        self._patience.stop()
        self.worker.close()
        self._adopt(Worker())
        cancelled = [ticket for ticket in self._calls if ticket <= self._last_cancelled]
        ended = [self._calls.pop(ticket) for ticket in cancelled]
        for call in self._calls.values():
            self.worker.send(call.request)
        self._time_next_call()
        self.restarted.emit()
        for call in ended:
            if call.then is not None:
                call.then(reason)
