"""Ends a user's code that does not end by itself, and says where it was.

Our own loops ask the supervisor whether to go on. An endless loop in a rule never asks. So an
exception is raised in its thread from outside, much as Ctrl-C raises one in the main thread.
"""

import ctypes
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from solver.dp.places import Place, users_places
from solver.errors import LimitError, ProblemError, Stopped
from solver.runtime.supervisor import Supervisor

T = TypeVar("T")

_SECONDS_TO_INSIST = 1.0  # a bare `except:` can swallow the exception, so it is raised again
_SECONDS_BETWEEN_TRIES = 0.02
_SECONDS_BETWEEN_LOOKS = 0.1


class Interrupted(BaseException):
    """The work is over. This is no `Exception`, so that the user's code does not catch it."""

    call: str | None = None  # the call that it ended, with its arguments


class StuckError(ProblemError):
    """A stop found the work stuck in the user's code, at this file and line."""


class Endless(BaseException):
    """One call of the user's code has taken far too long."""


def supervise_users_code(supervisor: Supervisor, work: Callable[[], T], file: str | None) -> T:
    """Supervise work that runs the user's code, whose main file this is.

    If a limit, a stop or Ctrl-C finds the work stuck in that code, its thread is ended. The place
    becomes part of a `LimitError`'s message, and a note on any other exception. A `Stopped` also
    gets a `StuckError` as its cause, which names the call.
    """
    worker = _Worker(file)
    had_left_work_behind = supervisor.left_work_behind
    try:
        return supervisor.supervise(lambda: worker.run(work))
    except BaseException as error:
        if isinstance(error, KeyboardInterrupt):
            supervisor.stop()  # it may have come before the supervisor began to watch
        place = worker.stuck_at()
        if place is None:
            raise
        whereabouts = _whereabouts(place)
        has_ended = worker.end()
        supervisor.left_work_behind = had_left_work_behind or not has_ended
        if isinstance(error, LimitError):
            raise LimitError(f"{error}; {whereabouts}") from None
        error.add_note(whereabouts)
        if isinstance(error, Stopped):
            raise error from _stuck_error(place, worker.ended_call)
        raise


class _Worker:
    """A worker knows the thread that does the work, and whether that work is over.

    The thread itself cannot say so. After Ctrl-C in its `join`, Python takes it for finished.
    """

    def __init__(self, file: str | None) -> None:
        self.ended_call: str | None = None
        self._file = file
        self._thread: threading.Thread | None = None
        self._is_over = threading.Event()

    def run(self, work: Callable[[], T]) -> T:
        self._thread = threading.current_thread()
        try:
            return work()
        except Interrupted as interruption:
            self.ended_call = interruption.call
            raise
        finally:
            self._is_over.set()

    def stuck_at(self) -> Place | None:
        """Give the work a moment to end, and then return its place in the user's code."""
        if self._thread is None or self._is_over.wait(_SECONDS_BETWEEN_LOOKS):
            return None
        places = _places_of(self._thread, self._file)
        return places[-1] if places else None

    def end(self) -> bool:
        """Say whether the work could be ended. Code that waits, as in `input()`, ends on waking."""
        assert self._thread is not None
        deadline = time.monotonic() + _SECONDS_TO_INSIST
        while self._thread.ident in sys._current_frames():
            if time.monotonic() > deadline:
                return False
            if _places_of(self._thread, self._file):
                _raise_in(self._thread, Interrupted)
            time.sleep(_SECONDS_BETWEEN_TRIES)
        return True


@contextmanager
def impatient(seconds: float, file: str | None) -> Iterator[None]:
    """Raise `Endless` in this thread whenever one call of the user's code takes so long."""
    thread = threading.current_thread()
    is_over = threading.Event()

    def watch() -> None:
        last_call = None
        looks = 0  # they are counted, and not timed, because the machine may go to sleep
        while not is_over.wait(_SECONDS_BETWEEN_LOOKS):
            places = _places_of(thread, file)
            call = places[0].frame if places else None
            looks = looks + 1 if call is not None and call is last_call else 0
            last_call = call
            if looks * _SECONDS_BETWEEN_LOOKS >= seconds:
                _raise_in(thread, Endless)

    watcher = threading.Thread(target=watch, name="bagwise-patience", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        is_over.set()
        watcher.join()


def _whereabouts(place: Place) -> str:
    return f"{_code_at(place)} was still running at {place.file}, line {place.line}"


def _stuck_error(place: Place, call: str | None) -> StuckError:
    code = call or _code_at(place)
    complaint = f"{code} was still running here when you stopped it. Is its loop endless?"
    return StuckError(complaint, place.file, place.line)


def _code_at(place: Place) -> str:
    function = place.frame.f_code.co_name
    return "the file" if function == "<module>" else function


def _places_of(thread: threading.Thread, file: str | None) -> list[Place]:
    """List the calls of the user's code that a thread is in, the outermost first."""
    frame = sys._current_frames().get(thread.ident or 0)
    if frame is None:
        return []
    # Python gives some jumps, such as the one that closes a loop, no line of their own.
    frames = [
        (caller, line or caller.f_code.co_firstlineno)
        for caller, line in traceback.walk_stack(frame)
    ]
    return users_places(reversed(frames), file)


def _raise_in(thread: threading.Thread, exception: type[BaseException]) -> None:
    identity = ctypes.c_ulong(thread.ident or 0)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(exception))
