"""Calls the worker, and answers on the window's thread. Replaces a worker that fails."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from explorer.worker.process import Cancel, Reply, Request, Worker, WorkerFault
from solver.errors import Stopped
from solver.runtime.supervisor import Progress

_PATIENCE_MS = 2000  # with work that is no longer wanted
_STOP_PATIENCE_MS = 300


class _Call(NamedTuple):
    request: Request
    then: Callable[[Any], None] | None  # None once the answer is no longer wanted


class Client(QObject):
    progressed = Signal(Progress)
    reported = Signal(object)
    warned = Signal(str)
    restarted = Signal()  # the last run's tables are gone
    _replied = Signal(object, object)

    def __init__(self, worker: Worker, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._calls: dict[int, _Call] = {}
        self._ticket = self._cancelled = 0
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(lambda: self._replace(Stopped()))
        self._replied.connect(self._receive, Qt.ConnectionType.QueuedConnection)
        self._adopt(worker)

    @property
    def is_busy(self) -> bool:
        return any(call.then is not None for call in self._calls.values())

    def call(
        self, method: Callable[..., Any], *arguments: Any, then: Callable[[Any], None]
    ) -> None:
        """`then` gets the result of a `Service` method, or the exception that it raised."""
        self._ticket += 1
        request = Request(self._ticket, method, arguments)
        self._calls[self._ticket] = _Call(request, then)
        self.worker.send(request)

    def stop(self) -> None:
        """End all calls soon. Each still gets its answer, which may be `Stopped`."""
        self._cancel(_STOP_PATIENCE_MS)

    def abandon(self, soon: bool = False) -> None:
        """End all calls, and drop their answers."""
        self._calls = {ticket: _Call(call.request, None) for ticket, call in self._calls.items()}
        self._cancel(_STOP_PATIENCE_MS if soon else _PATIENCE_MS)

    def close(self) -> None:
        self._patience.stop()
        self._calls.clear()
        self.worker.close()

    def _cancel(self, patience: int) -> None:
        if self._calls:
            self._cancelled = self._ticket
            self.worker.send(Cancel(self._ticket))
            if not self._patience.isActive() or self._patience.remainingTime() > patience:
                self._patience.start(patience)

    def _adopt(self, worker: Worker) -> None:
        self.worker = worker
        worker.listen(lambda reply: self._replied.emit(worker, reply))

    def _receive(self, worker: Worker, reply: Reply | None) -> None:
        if worker is not self.worker:
            return
        if reply is None:
            self._cancelled = self._ticket
            self._replace(WorkerFault("the solver's process ended, perhaps for lack of memory"))
            return
        call = self._calls.pop(reply.ticket, None) if reply.final else self._calls.get(reply.ticket)
        if all(ticket > self._cancelled for ticket in self._calls):
            self._patience.stop()
        if call is not None and call.then is not None:
            if reply.final:
                call.then(reply.value)
            elif isinstance(reply.value, str):
                self.warned.emit(reply.value)
            elif isinstance(reply.value, Progress):
                self.progressed.emit(reply.value)
            else:
                self.reported.emit(reply.value)
        if reply.is_last:
            self._replace(Stopped())

    def _replace(self, reason: Exception) -> None:
        """Cancelled calls end with `reason`, and later ones go to the new worker."""
        self._patience.stop()
        self.worker.close()
        self._adopt(Worker())
        ended = [
            self._calls.pop(ticket) for ticket in list(self._calls) if ticket <= self._cancelled
        ]
        for call in self._calls.values():
            self.worker.send(call.request)
        self.restarted.emit()
        for call in ended:
            if call.then is not None:
                call.then(reason)
