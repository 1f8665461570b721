"""Time and memory limits, progress and stopping, for work that may sit inside a kernel."""

import copy
import gc
import math
import os
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np
import psutil

from solver.errors import LimitError, Stopped
from solver.runtime import cgroups
from solver.runtime.termination import termination

T = TypeVar("T")

MEGABYTE = 2**20
MOST_THREADS = 256
STAGES = ("read", "compile", "reduce", "decompose", "search")
_MOST_USUAL_THREADS = 4
_POLL_SECONDS = 0.04
_GRACE_SECONDS = 0.2


class Progress(NamedTuple):
    """`stage` is one of `STAGES`; `fraction` is None when it cannot be known."""

    stage: str
    fraction: float | None = None


@dataclass
class Stopwatch:
    """A stopwatch adds up the time of each stage of a solve."""

    seconds: dict[str, float] = field(default_factory=lambda: dict.fromkeys(STAGES, 0.0))

    @contextmanager
    def timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        try:
            yield
        finally:
            self.seconds[stage] += time.perf_counter() - start

    def rounded(self) -> dict[str, float]:
        """Return each stage's seconds, to the microsecond."""
        return {stage: round(seconds, 6) for stage, seconds in self.seconds.items()}


def collect_garbage_rarely() -> None:
    """Slow Python's garbage collector down. Only a process of our own may call this.

    Bags and nodes are many small objects without cycles. At its usual rate, the collector takes as
    long as building them does.
    """
    gc.set_threshold(5_000_000, 50, 100)


def usable_cores() -> int:
    """Count the cores that this process may run on, and that its quota of time can keep busy."""
    process = psutil.Process()
    has_affinity = hasattr(process, "cpu_affinity")  # macOS has none
    allowed = len(process.cpu_affinity()) if has_affinity else os.cpu_count()
    return math.ceil(min(allowed or 1, cgroups.cores()))


def free_memory() -> int:
    """Return the bytes that this process can still take, on this machine and in its container."""
    return int(min(psutil.virtual_memory().available, cgroups.free_bytes()))


def usual_threads() -> int:
    return min(usable_cores(), _MOST_USUAL_THREADS)


class Supervisor:
    """A supervisor looks after one piece of work.

    A kernel sees neither Ctrl-C nor the clock. So `supervise` runs the work on another thread,
    while the caller's thread looks at the limits and raises `flag`, which kernels poll.
    """

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        threads: int | None = None,
    ) -> None:
        self.threads = threads or usual_threads()
        self.flag = np.zeros(1, dtype=np.uint8)
        self.progress = Progress("decompose")
        self._on_progress = on_progress
        self._process = psutil.Process()
        self.left_work_behind = False
        self._branches: list[Supervisor] = []
        self._trunk: Supervisor | None = None
        self._stopped = False
        self.limit(time_limit, memory_limit)

    def reset(self) -> None:
        """Forget any stop and any limit, for the next piece of work."""
        self.flag[0] = 0
        self._branches = []
        self._stopped = False
        self.limit(None, None)

    def limit(self, time_limit: float | None, memory_limit: float | None) -> None:
        """Set the limits: in seconds from now, and in MB for the whole process."""
        self._time_limit = time_limit
        self._deadline = time.monotonic() + (math.inf if time_limit is None else time_limit)
        if memory_limit is None:
            self._most_bytes = self._resident() + 0.9 * free_memory()
            self._memory_message = "the machine's free memory ran out"
        else:
            self._most_bytes = memory_limit * MEGABYTE
            self._memory_message = f"the memory limit of {memory_limit:g} MB was reached"

    def stop(self) -> None:
        """Ask the work to end. Safe from any thread."""
        self._stopped = True
        self.flag[0] = 1
        for branch in self._branches:
            branch.stop()

    def check(self) -> None:
        """Raise if the work should end. Long loops in Python call this."""
        if self._stopped:
            raise Stopped

    def reserve(self, size: int) -> None:
        """Raise unless `size` more bytes fit."""
        if self._resident() + size > self._most_bytes:
            raise LimitError(self._memory_message)

    @property
    def is_out_of_memory(self) -> bool:
        return self._resident() > self._most_bytes

    def announce(self, progress: Progress) -> None:
        """Report progress at once. Work on another thread only sets `progress`, which is polled."""
        self.progress = progress
        if self._on_progress is not None:
            self._on_progress(progress)

    def branch(self) -> "Supervisor":
        """Return a supervisor for a part of the work that can also be stopped alone."""
        branch = copy.copy(self)
        branch.flag = self.flag.copy()
        branch._branches = []
        branch._trunk = self
        self._branches.append(branch)
        return branch

    @contextmanager
    def clock_paused(self) -> Iterator[None]:
        """Compiling does not count: under a short limit it would otherwise never be cached."""
        keeper = self._trunk or self
        left = keeper._deadline - time.monotonic()
        keeper._deadline = math.inf
        try:
            yield
        finally:
            keeper._deadline = time.monotonic() + left

    def off_the_clock(self, work: Callable[[], None], is_long: bool = False) -> None:
        """Do the work on another thread, since LLVM's callbacks would swallow a Ctrl-C.

        If the process is told to end, long work is left behind, and short work is waited for.
        """
        with self.clock_paused():
            outcome, thread = _started(work)
            while thread.is_alive():
                if is_long:
                    termination.check()
                thread.join(_POLL_SECONDS)
        outcome.result()

    def supervise(self, work: Callable[[], T]) -> T:
        """Return `work()`, or raise as soon as a limit is reached or a stop is asked for."""
        self._look()
        outcome, thread = _started(work)
        try:
            thread.join(_POLL_SECONDS)
            while not outcome.done():
                self._look()
                self.announce(self.progress)
                thread.join(_POLL_SECONDS)
        except BaseException:
            self.stop()
            thread.join(_GRACE_SECONDS)  # a foreign library cannot be stopped, only left behind
            self.left_work_behind |= thread.is_alive()
            raise
        return outcome.result()

    def _look(self) -> None:
        """Raise if the work was stopped, or has reached a limit."""
        self.check()
        termination.check()
        if time.monotonic() > self._deadline:
            raise LimitError(f"the time limit of {self._time_limit:g} s was reached")
        self.reserve(0)

    def _resident(self) -> int:
        return self._process.memory_info().rss


def _started(work: Callable[[], T]) -> tuple[Future[T], threading.Thread]:
    """Start the work on a new thread. The future gets its result or its exception."""
    outcome: Future[T] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except MemoryError:
            outcome.set_exception(LimitError("the machine's free memory ran out"))
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=attempt, name="bagwise-work", daemon=True)
    thread.start()
    return outcome, thread
