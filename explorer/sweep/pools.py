"""Where a sweep's jobs run: local processes or a Dask cluster. Both outlive a dead worker."""

import pickle
import queue
from functools import partial
from typing import Any, Protocol

from explorer.sweep.jobs import Job, run_job
from explorer.worker.messages import Limits
from explorer.worker.process import Reply, Request, Worker, WorkerFault
from explorer.worker.service import Service
from solver.errors import InputError
from solver.instance import Instance
from solver.options import Options

_CONNECT_SECONDS = 10


class Pool(Protocol):
    def has_room(self) -> bool: ...

    def submit(self, job: Job, instance: Instance, options: Options) -> None: ...

    def next_done(self) -> tuple[Job, Any]:
        """Waits for a job, and gives what `run_job` returned or the exception that ended it."""

    def close(self) -> None: ...


def _in_worker(service: Service, *arguments: Any) -> Any:
    instance, options, counts_bags, limits = arguments
    return run_job(instance, options, counts_bags, limits, service.watch)


class LocalPool:
    def __init__(self, size: int, limits: Limits) -> None:
        self._size, self._limits = size, limits
        self._idle: list[Worker] = []
        self._busy: dict[Worker, Job] = {}
        self._replies: queue.SimpleQueue[tuple[Worker, Reply | None]] = queue.SimpleQueue()

    def has_room(self) -> bool:
        return len(self._busy) < self._size

    def submit(self, job: Job, instance: Instance, options: Options) -> None:
        if not self._idle:
            self._idle.append(fresh := Worker())
            fresh.listen(partial(lambda worker, reply: self._replies.put((worker, reply)), fresh))
        self._busy[worker := self._idle.pop()] = job
        worker.send(Request(1, _in_worker, (instance, options, job.counts_bags, self._limits)))

    def next_done(self) -> tuple[Job, Any]:
        while True:
            worker, reply = self._replies.get()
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


class DaskPool:
    """An instance travels as a task of its own, which Dask can run again if its worker dies."""

    def __init__(self, address: str, limits: Limits) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._limits = limits
        self._sent: tuple[Instance, Any] | None = None
        self._jobs: dict[Any, Job] = {}
        self._done = distributed.as_completed(loop=self._client.loop)

    def has_room(self) -> bool:
        return len(self._jobs) < 256

    def submit(self, job: Job, instance: Instance, options: Options) -> None:
        if self._sent is None or self._sent[0] is not instance:
            self._sent = instance, self._client.submit(pickle.loads, pickle.dumps(instance))
        arguments = self._sent[1], options, job.counts_bags, self._limits
        self._jobs[future := self._client.submit(run_job, *arguments, pure=False)] = job
        self._done.add(future)

    def next_done(self) -> tuple[Job, Any]:
        future = next(self._done)
        if future.status in ("cancelled", "lost"):
            raise InputError("the Dask scheduler has gone; run the same command again to resume")
        return self._jobs.pop(future), future.exception() or future.result()

    def close(self) -> None:
        self._client.close()
