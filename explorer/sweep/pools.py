"""What runs a sweep's jobs, and the pool of local processes. A pool outlives a dead worker."""

import queue
from contextlib import suppress
from functools import partial
from typing import Any, Protocol, TypeVar

from explorer.messages.opening import Limits
from explorer.sweep.jobs import Job, run_job
from explorer.worker.process import Reply, Request, Worker, WorkerFault
from explorer.worker.service import Service
from solver.graph.instance import InstanceData
from solver.options import Options
from solver.runtime.termination import termination

T = TypeVar("T")

_POLL_SECONDS = 0.1


class Pool(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, job: Job, instance: InstanceData, options: Options) -> None: ...

    def next_done(self) -> tuple[Job, Any]:
        """Waits for a job, and gives what `run_job` returned or the exception that ended it."""

    def close(self) -> None: ...


def next_from(arrivals: queue.SimpleQueue[T]) -> T:
    """Wait for the next item in short spells, since on Windows a wait does not hear Ctrl-C."""
    while True:
        termination.check()
        with suppress(queue.Empty):
            item = arrivals.get(timeout=_POLL_SECONDS)
            termination.check()  # the same signal may have ended a worker, which is no failure
            return item


def _in_worker(service: Service, *arguments: Any) -> Any:
    instance, options, counts_bags, limits = arguments
    return run_job(instance, options, counts_bags, limits, service.supervisor)


class LocalPool:
    def __init__(self, size: int, limits: Limits) -> None:
        self._size, self._limits = size, limits
        self._idle: list[Worker] = []
        self._busy: dict[Worker, Job] = {}
        self._replies: queue.SimpleQueue[tuple[Worker, Reply | None]] = queue.SimpleQueue()

    def has_room(self) -> bool:
        return len(self._busy) < self._size

    def submit(self, job: Job, instance: InstanceData, options: Options) -> None:
        if not self._idle:
            self._idle.append(fresh := Worker())
            fresh.listen(partial(lambda worker, reply: self._replies.put((worker, reply)), fresh))
        self._busy[worker := self._idle.pop()] = job
        worker.send(Request(1, _in_worker, (instance, options, job.counts_bags, self._limits)))

    def next_done(self) -> tuple[Job, Any]:
        while True:
            worker, reply = next_from(self._replies)
            if reply is not None and not reply.final:
                continue
            if reply is None or reply.is_last:
                worker.close()
                self._idle = [other for other in self._idle if other is not worker]
            else:
                self._idle.append(worker)
            if worker in self._busy:
                died = WorkerFault("its process ended, perhaps for lack of memory")
                return self._busy.pop(worker), died if reply is None else reply.value

    def close(self) -> None:
        for worker in (*self._idle, *self._busy):
            worker.close()
