"""Carries out a sweep's runs on a Dask cluster.

The scheduler unpickles every task that it is given, and it may not have Bagwise. So whatever is
ours travels as bytes, which only the workers open.
"""

import logging
import operator
import pickle
import queue
import threading
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from explorer.messages.opening import Limits
from explorer.sweep.isolated import perform_here, perform_isolated
from explorer.sweep.pools import next_from
from explorer.sweep.runs import SweepRun
from explorer.sweep.tasks import Outcome, Task
from explorer.worker.process import WorkerFault
from solver.errors import InputError
from solver.graph.instance import InstanceData
from solver.options import Options

_CONNECT_SECONDS = 10
_MOST_RUNS_AT_ONCE = 256
_RESUME = "run the same command again to resume"


class DaskPool:
    """An instance travels as a task of its own, which Dask can run again if its worker dies."""

    def __init__(self, address: str, limits: Limits) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'dask[distributed]'") from None
        # The client logs tracebacks when it loses its scheduler, which `next_done` says in a line.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            self._client = distributed.Client(
                address, timeout=_CONNECT_SECONDS, set_as_default=False
            )
            has_workers = bool(self._client.nthreads())
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        if not has_workers:
            logging.warning("the Dask cluster has no workers yet, so the sweep waits for one")
        self._limits = limits
        self._instance: InstanceData | None = None
        self._instance_task: Any = None
        self._running = 0
        self._done: queue.SimpleQueue[tuple[SweepRun, bytes | BaseException]] = queue.SimpleQueue()

    def has_room(self) -> bool:
        return self._running < _MOST_RUNS_AT_ONCE

    def submit(self, run: SweepRun, instance: InstanceData, options: Options) -> None:
        from dask import task_spec

        self._running += 1
        task = Task(run.driver, options, run.counts_bags, self._limits)
        pickled_call = pickle.dumps(partial(_perform_on_worker, task))
        try:
            if instance is not self._instance:
                self._instance_task = self._client.submit(bytes, pickle.dumps(instance), pure=False)
                self._instance = instance
            call = task_spec.Task(None, pickle.loads, pickled_call)
            future = self._client.submit(operator.call, call, self._instance_task, pure=False)
        except Exception as error:  # Dask has no one class for a connection that has closed
            self._done.put((run, ConnectionError(error)))
        else:
            threading.Thread(target=self._await, args=(run, future), daemon=True).start()

    def _await(self, run: SweepRun, future: Any) -> None:
        """If a worker is lost with a finished result, `result` waits for Dask to make it again."""
        try:
            self._done.put((run, future.result()))
        except BaseException as error:
            self._done.put((run, error))

    def next_done(self) -> tuple[SweepRun, Outcome]:
        """Raise `InputError` for a fault of the cluster, which every other run would meet too."""
        from distributed import KilledWorker

        run, outcome = next_from(self._done)
        self._running -= 1
        if isinstance(outcome, bytes):
            return run, pickle.loads(outcome)
        if isinstance(outcome, KilledWorker):
            return run, WorkerFault("every worker that tried it died, perhaps for lack of memory")
        if isinstance(outcome, CancelledError | OSError) or self._client.status != "running":
            raise InputError(f"the Dask scheduler has gone; {_RESUME}")
        cause = " ".join(str(outcome).split()) or type(outcome).__name__
        raise InputError(
            f"the Dask cluster cannot run Bagwise ({cause}); install the same versions of Bagwise "
            f"and Dask on every worker as here, and {_RESUME}"
        )

    def close(self) -> None:
        self._client.close()


def _perform_on_worker(task: Task, pickled_instance: bytes) -> bytes:
    """Return the pickled outcome of a task. Only a broken installation makes this raise."""
    instance = pickle.loads(pickled_instance)
    perform = perform_isolated if task.runs_a_file else perform_here
    return pickle.dumps(perform(task, instance))
