"""Does a task in a fresh process, for a Dask worker that must survive a student's code.

Dask's workers may not have children through `multiprocessing`. So this module is run as a program,
which reads a pickled task from standard input and writes the pickled outcome to standard output.
"""

import os
import pickle
import subprocess
import sys
import threading
import time
from contextlib import suppress

from explorer.sweep.tasks import Outcome, Task
from explorer.system.streams import prepare_streams
from explorer.worker.process import WorkerFault
from solver.graph.instance import InstanceData
from solver.runtime.supervisor import Supervisor, collect_garbage_rarely


def perform_here(task: Task, instance: InstanceData) -> Outcome:
    """Do the task in this process. Only a broken installation makes this raise."""
    try:
        return task.perform(instance, Supervisor())
    except ImportError:
        raise
    except Exception as error:
        return WorkerFault(f"the worker met a bug in Bagwise: {error!r}")


def perform_isolated(task: Task, instance: InstanceData) -> Outcome:
    """Do the task in a process that ends with it, and that takes any endless loop along."""
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    start = time.monotonic()
    pipe = subprocess.PIPE
    command = [sys.executable, "-m", __name__]
    reply = b""
    with (
        suppress(BrokenPipeError),
        subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as process,
    ):
        assert process.stdin is not None and process.stdout is not None
        pickle.dump((task, instance), process.stdin)
        process.stdin.flush()
        reply = process.stdout.read()
    if not reply:
        return task.cause_of_death(time.monotonic() - start)
    return pickle.loads(reply)


def _serve() -> None:
    """Keep both pipes away from the student's code, do the one task, and exit at once."""
    requests = os.fdopen(os.dup(sys.stdin.fileno()), "rb")
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), sys.stdin.fileno())
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    prepare_streams()
    collect_garbage_rarely()
    task, instance = pickle.load(requests)

    def follow_parent() -> None:
        requests.read()  # which returns once the parent has gone
        os._exit(0)

    threading.Thread(target=follow_parent, daemon=True).start()
    try:
        replies.write(pickle.dumps(perform_here(task, instance)))
        replies.flush()
    finally:
        os._exit(0)


if __name__ == "__main__":
    _serve()
