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
from solver.errors import LimitError
from solver.runtime.supervisor import Supervisor

T = TypeVar("T")

_SECONDS_TO_INSIST = 1.0  # a bare `except:` can swallow the exception, so it is raised again
_SECONDS_BETWEEN_TRIES = 0.02
_SECONDS_BETWEEN_LOOKS = 0.1


class Interrupted(BaseException):
    """The work is over. This is no `Exception`, so that the user's code does not catch it."""


class Endless(BaseException):
    """One call of the user's code has taken far too long."""


def supervise_users_code(supervisor: Supervisor, work: Callable[[], T], file: str | None) -> T:
    """Supervise work that runs the user's code, whose main file this is.

    If a limit, a stop or Ctrl-C finds the work stuck in that code, its thread is ended. The place
    becomes part of a `LimitError`'s message, and a note on any other exception.
    """
    threads: list[threading.Thread] = []

    def noted_work() -> T:
        threads.append(threading.current_thread())
        return work()

    had_left_work_behind = supervisor.left_work_behind
    try:
        return supervisor.supervise(noted_work)
    except BaseException as error:
        places = _places_of(threads[0], file) if threads else []
        if not places:
            raise
        whereabouts = _whereabouts(places[-1])
        if _end(threads[0], file):
            supervisor.left_work_behind = had_left_work_behind
        if isinstance(error, LimitError):
            raise LimitError(f"{error}; {whereabouts}") from None
        error.add_note(whereabouts)
        raise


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
    function = place.frame.f_code.co_name
    code = "the file" if function == "<module>" else function
    return f"{code} was still running at {place.file}, line {place.line}"


def _places_of(thread: threading.Thread, file: str | None) -> list[Place]:
    """List the calls of the user's code that a thread is in, the outermost first."""
    frame = sys._current_frames().get(thread.ident or 0)
    if frame is None or not thread.is_alive():
        return []
    # Python gives some jumps, such as the one that closes a loop, no line of their own.
    frames = [
        (caller, line or caller.f_code.co_firstlineno)
        for caller, line in traceback.walk_stack(frame)
    ]
    return users_places(reversed(frames), file)


def _end(thread: threading.Thread, file: str | None) -> bool:
    """Say whether the thread could be ended. One that waits, as in `input()`, ends on waking."""
    deadline = time.monotonic() + _SECONDS_TO_INSIST
    while thread.is_alive() and time.monotonic() < deadline:
        if _places_of(thread, file):
            _raise_in(thread, Interrupted)
        thread.join(_SECONDS_BETWEEN_TRIES)
    return not thread.is_alive()


def _raise_in(thread: threading.Thread, exception: type[BaseException]) -> None:
    identity = ctypes.c_ulong(thread.ident or 0)
    ctypes.pythonapi.PyThreadState_SetAsyncExc(identity, ctypes.py_object(exception))
