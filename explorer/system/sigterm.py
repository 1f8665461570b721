"""What the `bagwise` command does on SIGTERM, which batch systems send before they kill."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from solver.runtime.termination import MESSAGE, termination

_PATIENCE_SECONDS = 3.0
_LIMIT_REACHED = 4


@contextmanager
def ending_like_a_time_limit() -> Iterator[None]:
    """Let SIGTERM end the work at its next look at the limits, so that it keeps its best result.

    Some work never looks, such as waiting for standard input. It is interrupted after a while.
    """
    if not _gets_signals():
        yield
        return
    reminder = _Reminder()

    def request_the_end(*_: object) -> None:
        termination.is_requested = True
        if reminder.is_overdue and not termination.is_heeded:
            termination.check()

    previous = signal.signal(signal.SIGTERM, request_the_end)
    try:
        with reminder.running():
            yield
    finally:
        signal.signal(signal.SIGTERM, previous)
        termination.withdraw()


class _Reminder:
    """This thread repeats a SIGTERM that nothing has heeded.

    Python runs a handler only between two steps of the main thread, which may be stuck in a read.
    But it writes the signal's number to the wake-up pipe at once, and that is where this listens.
    """

    def __init__(self) -> None:
        self.is_overdue = False
        self._is_over = threading.Event()

    @contextmanager
    def running(self) -> Iterator[None]:
        reading_end, writing_end = os.pipe()
        os.set_blocking(writing_end, False)
        previous = signal.set_wakeup_fd(writing_end, warn_on_full_buffer=False)
        thread = threading.Thread(target=self._listen, args=(reading_end,), daemon=True)
        thread.start()
        try:
            yield
        finally:
            self._is_over.set()
            signal.set_wakeup_fd(previous)
            os.close(writing_end)
            thread.join()
            os.close(reading_end)

    def _listen(self, pipe: int) -> None:
        while numbers := os.read(pipe, 64):
            if signal.SIGTERM not in numbers:
                continue
            has_ended_in_time = self._is_over.wait(_PATIENCE_SECONDS)
            if not has_ended_in_time:
                self._remind()

    def _remind(self) -> None:
        self.is_overdue = True
        main_thread = threading.main_thread().ident
        if main_thread is not None and not termination.is_heeded:
            signal.pthread_kill(main_thread, signal.SIGTERM)


@contextmanager
def ending_at_once() -> Iterator[None]:
    """Let SIGTERM exit on the spot. This suits work inside Qt, which swallows exceptions."""
    if not _gets_signals():
        yield
        return

    def end(*_: object) -> None:
        os.write(2, f"bagwise: {MESSAGE}\n".encode())
        exit_at_once(_LIMIT_REACHED)

    previous = signal.signal(signal.SIGTERM, end)
    try:
        termination.check()
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


def exit_at_once(code: int) -> NoReturn:
    """Skip Python's orderly exit, which a compiler that is still at work would crash."""
    for child in multiprocessing.active_children():
        child.kill()
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, RuntimeError):  # it is closed, or the signal came amid a write
            stream.flush()
    os._exit(code)


def _gets_signals() -> bool:
    """Windows ends a process without a signal, and Python tells only its main thread of one."""
    return sys.platform != "win32" and threading.current_thread() is threading.main_thread()
