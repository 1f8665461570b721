"""What carries out a sweep's runs, and the pool of local processes.

A pool outlives a dead worker.
"""

import queue
import time
from contextlib import suppress
from typing import NamedTuple, Protocol, TypeVar

from explorer.messages.opening import Limits
from explorer.sweep.runs import SweepRun
from explorer.sweep.tasks import Outcome, Task
from explorer.worker.process import Reply, Request, Worker
from explorer.worker.service import Service
from solver.graph.instance import InstanceData
from solver.options import Options
from solver.runtime.termination import termination

T = TypeVar("T")

_POLL_SECONDS = 0.1
_TICKET = 1  # a worker has one request at a time, and none is ever cancelled


class Pool(Protocol):
    def has_room(self) -> bool:
        """Say whether another run can be submitted now."""

    def submit(self, run: SweepRun, instance: InstanceData, options: Options) -> None:
        """Start a run, and return at once."""

    def next_done(self) -> tuple[SweepRun, Outcome]:
        """Wait until any run has ended, and return it with its outcome."""

    def close(self) -> None:
        """Give up the runs that are under way."""


def next_from(arrivals: queue.SimpleQueue[T]) -> T:
    """Wait for the next item in short spells, since on Windows a wait does not hear Ctrl-C."""
    while True:
        termination.check()
        with suppress(queue.Empty):
            item = arrivals.get(timeout=_POLL_SECONDS)
            termination.check()  # the same signal may have ended a worker, which is no failure
            return item


class _Assignment(NamedTuple):
    """A busy worker was given this, at that moment."""

    run: SweepRun
    task: Task
    start: float


class LocalPool:
    """It starts workers as they are needed, and replaces those that die or will not stop."""

    def __init__(self, size: int, limits: Limits) -> None:
        self._size = size
        self._limits = limits
        self._idle: list[Worker] = []
        self._busy: dict[Worker, _Assignment] = {}
        self._replies: queue.SimpleQueue[tuple[Worker, Reply | None]] = queue.SimpleQueue()

    def has_room(self) -> bool:
        return len(self._busy) < self._size

    def submit(self, run: SweepRun, instance: InstanceData, options: Options) -> None:
        worker = self._idle.pop() if self._idle else self._new_worker()
        task = Task(run.driver, options, run.counts_bags, self._limits)
        self._busy[worker] = _Assignment(run, task, time.monotonic())
        worker.send(Request(_TICKET, _perform_in_worker, (task, instance)))

    def next_done(self) -> tuple[SweepRun, Outcome]:
        while True:
            worker, reply = next_from(self._replies)
            if reply is not None and not reply.final:
                continue  # it only tells of progress
            if reply is None or reply.is_last:
                self._discard(worker)
            else:
                self._idle.append(worker)
            if worker not in self._busy:
                continue  # it has died between two runs
            run, task, start = self._busy.pop(worker)
            if reply is None:
                return run, task.cause_of_death(time.monotonic() - start)
            return run, reply.value

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.close()

    def _new_worker(self) -> Worker:
        worker = Worker()
        worker.listen(lambda reply: self._replies.put((worker, reply)))
        return worker

    def _discard(self, worker: Worker) -> None:
        worker.close()
        if worker in self._idle:
            self._idle.remove(worker)


def _perform_in_worker(service: Service, task: Task, instance: InstanceData) -> Outcome:
    return task.perform(instance, service.supervisor)
