"""Runs a `Service` in a spawned process, and compiles kernels in another.

Every request has a ticket and gets exactly one final reply, after any number of progress reports.
Both processes end by themselves when the window's process is gone.
"""

import contextlib
import logging
import multiprocessing
import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Sequence
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, NamedTuple

from explorer.system.streams import prepare_streams
from explorer.worker.printing import make_printing_safe
from explorer.worker.service import Service
from solver.errors import InputError, LimitError, NoSolutionError, Stopped
from solver.runtime import compiling
from solver.runtime.compiling import Kernels
from solver.runtime.supervisor import collect_garbage_rarely

_SPAWN = multiprocessing.get_context("spawn")
_DYING_SECONDS = 0.5  # a process closes its pipe a moment before it has an exit code
_COMPILER_NICENESS = 10


class Request(NamedTuple):
    """A request asks the worker to call `method(service, *arguments)`."""

    ticket: int
    method: Callable[..., Any]
    arguments: tuple[Any, ...]


class Cancel(NamedTuple):
    """A cancel stops every request up to and with this ticket."""

    ticket: int


class Place(NamedTuple):
    file: str
    line: int


class Whereabouts(NamedTuple):
    """A cancelled request reports which lines it was running, in case it never ends."""

    places: list[Place]
    is_worth_waiting: bool  # it should end by itself, and replacing the worker would lose tables


class Reply(NamedTuple):
    ticket: int
    value: Any  # a result, an exception, or if not `final` a report, such as a warning's text
    final: bool = True
    is_last: bool = False  # work that would not stop is still running, so replace this worker


class WorkerFault(RuntimeError):
    """The worker died, or met a bug."""


class WorkerEnded(WorkerFault):
    """The worker's process ended by itself. `how` completes "The process ..."."""

    def __init__(self, exit_code: int | None) -> None:
        self.how = _how_it_ended(exit_code)
        super().__init__(f"the solver's process {self.how}")


def _how_it_ended(exit_code: int | None) -> str:
    """A negative exit code is the number of the signal that ended the process."""
    if exit_code is None or -exit_code == getattr(signal, "SIGKILL", None):
        return "ended, perhaps for lack of memory"
    if exit_code < 0:
        return f"crashed ({signal.strsignal(-exit_code)})"
    return f"ended by itself, with exit code {exit_code}"


class Worker:
    """This is the window's end. Its own threads do the waiting, so no call here blocks."""

    def __init__(self) -> None:
        self._connection, theirs = _SPAWN.Pipe()
        self._process = _SPAWN.Process(target=_serve, args=(theirs,), daemon=True)
        self._process.start()
        theirs.close()
        self._outbox: queue.SimpleQueue[Request | Cancel | None] = queue.SimpleQueue()
        self._threads: list[threading.Thread] = []
        self._closed = False

    @property
    def pid(self) -> int | None:
        return self._process.pid

    def listen(self, on_reply: Callable[[Reply | None], None]) -> None:
        """`on_reply` is called on another thread, and with None if the worker dies."""

        def read() -> None:
            with contextlib.suppress(EOFError, OSError):
                while True:
                    on_reply(self._connection.recv())
            if not self._closed:
                on_reply(None)

        def write() -> None:
            with contextlib.suppress(OSError):
                while (message := self._outbox.get()) is not None:
                    self._connection.send(message)

        self._threads = [threading.Thread(target=loop, daemon=True) for loop in (read, write)]
        for thread in self._threads:
            thread.start()

    def send(self, message: Request | Cancel) -> None:
        self._outbox.put(message)

    def cause_of_death(self) -> WorkerEnded:
        """Return the error for a worker whose pipe has closed."""
        self._process.join(_DYING_SECONDS)
        return WorkerEnded(self._process.exitcode)

    def close(self) -> None:
        """End the process at once, whatever it is doing."""
        if self._closed:
            return
        self._closed = True
        self._outbox.put(None)
        self._process.kill()
        self._process.join()
        for thread in self._threads:
            thread.join()
        self._connection.close()


def _become_helper() -> None:
    """Leave Ctrl-C to the window, and never outlive it."""
    prepare_streams()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def follow_parent() -> None:
        wait([parent.sentinel])
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()


class _Server(logging.Handler):
    """This is the worker's end. One thread receives, so that a cancel arrives during the work.

    As a logging handler, it passes the solver's warnings on to the window.
    """

    def __init__(self, connection: Connection) -> None:
        super().__init__(logging.WARNING)
        self._connection = connection
        self._requests: queue.SimpleQueue[Request] = queue.SimpleQueue()
        self._service = Service(lambda report: self._reply(report, final=False))
        self._ticket = 0  # of the request that is being answered
        self._last_cancelled = 0
        self._sending = threading.Lock()
        self._switching = threading.Lock()  # a cancel must not slip in between two requests

    def emit(self, record: logging.LogRecord) -> None:
        self._reply(record.getMessage(), final=False)

    def _reply(self, value: object, final: bool = True) -> None:
        is_last = final and self._service.supervisor.left_work_behind
        with self._sending, contextlib.suppress(OSError):
            self._connection.send(Reply(self._ticket, value, final, is_last))

    def receive(self) -> None:
        with contextlib.suppress(EOFError, OSError):
            while True:
                message = self._connection.recv()
                if isinstance(message, Request):
                    self._requests.put(message)
                else:
                    self._cancel(message.ticket)

    def _cancel(self, ticket: int) -> None:
        with self._switching:
            self._last_cancelled = ticket
            if self._ticket <= ticket:
                places = _places_of_all_threads()
                self._reply(Whereabouts(places, self._service.is_using_tables), final=False)
                self._service.is_cancelled = True
                self._service.supervisor.stop()

    def serve(self) -> None:
        while True:
            request = self._requests.get()
            with self._switching:
                is_cancelled = request.ticket <= self._last_cancelled
                self._ticket = request.ticket
                self._service.supervisor.reset()
                self._service.is_cancelled = is_cancelled
            self._reply(Stopped() if is_cancelled else self._answer(request))

    def _answer(self, request: Request) -> object:
        """Return the request's result, or the exception that it ends with."""
        try:
            return request.method(self._service, *request.arguments)
        except (InputError, NoSolutionError, LimitError, Stopped) as error:
            return error
        except MemoryError:
            return LimitError("the machine's free memory ran out")
        except Exception as error:
            traceback.print_exc()
            return WorkerFault(f"the worker met a bug in Bagwise: {error!r}")


def _places_of_all_threads() -> list[Place]:
    """List the lines that are being run. Each thread's innermost call comes last."""
    places = []
    for innermost in sys._current_frames().values():
        stack = list(traceback.walk_stack(innermost))
        places += [Place(frame.f_code.co_filename, line) for frame, line in reversed(stack)]
    return places


def _serve(connection: Connection) -> None:
    _become_helper()
    make_printing_safe()
    collect_garbage_rarely()
    server = _Server(connection)
    logging.getLogger("solver").addHandler(server)
    threading.Thread(target=server.receive, daemon=True).start()
    server.serve()


def start_compiling(wanted: Sequence[Kernels]) -> BaseProcess:
    """Fill the kernel cache in a process of its own, which leaves the worker free meanwhile."""
    process = _SPAWN.Process(target=_compile, args=(wanted,), daemon=True)
    process.start()
    return process


def _compile(wanted: Sequence[Kernels]) -> None:
    _become_helper()
    if hasattr(os, "nice"):
        os.nice(_COMPILER_NICENESS)
    for kernels in wanted:
        compiling.load(kernels)
