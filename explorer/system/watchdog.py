"""Ends a helper process that is stuck where no supervisor can reach it.

A supervisor is Python code, and so it must wait while another thread is inside one long operation,
such as `sum(itertools.count())`. The timer of `faulthandler` is written in C, and need not.
"""

import faulthandler
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

_GRACE_SECONDS = 3.0
_LONGEST_SECONDS = 1_000_000  # on Windows, the timer takes little more


@contextmanager
def ending_if_stuck(time_limit: float | None) -> Iterator[None]:
    """End this process on the spot if the work is still going on well after its time limit."""
    if time_limit is None or time_limit > _LONGEST_SECONDS:
        yield
        return
    with Path(os.devnull).open("w") as nowhere:
        faulthandler.dump_traceback_later(time_limit + _GRACE_SECONDS, file=nowhere, exit=True)
        try:
            yield
        finally:
            faulthandler.cancel_dump_traceback_later()


def was_stuck(seconds: float, time_limit: float | None) -> bool:
    """Say whether a process that ended after this many seconds had outlived its time limit."""
    return time_limit is not None and seconds >= time_limit + _GRACE_SECONDS
