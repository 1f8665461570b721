"""Runs a student's file in a process of its own, so that nothing in it can end this one."""

import logging
import queue
import sys
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from explorer.cli import problems
from explorer.messages.opening import Limits
from explorer.sweep.pools import next_from
from explorer.system.watchdog import ending_if_stuck
from explorer.worker.process import Cancel, Reply, Request, Worker, WorkerFault
from explorer.worker.service import Service
from solver.dp.driver import Driver
from solver.errors import InputError
from solver.problems.registry import driver_for
from solver.runtime.supervisor import Progress, Supervisor

T = TypeVar("T")

_SECONDS_TO_STOP = 2.0


def driver_made_apart(problem: str, limits: Limits) -> Driver:
    """Return the driver that `--problem` names, without running any file in this process."""
    if not problems.is_file(problem):
        return driver_for(problem)
    try:
        return run_apart(partial(problems.named_driver, problem), limits)
    except WorkerFault as fault:
        raise InputError(f"{problem} cannot be loaded: {fault}") from None


def run_apart(
    work: Callable[[Supervisor], T],
    limits: Limits,
    on_progress: Callable[[Progress], None] = lambda progress: None,
) -> T:
    """Return what the work returns in a new process, or raise what it raises there.

    If that process dies, this raises `WorkerFault`.
    """
    replies: queue.SimpleQueue[Reply | None] = queue.SimpleQueue()
    worker = Worker()
    try:
        worker.listen(replies.put)
        worker.send(Request(1, _work_in_worker, (work, limits)))
        reply = next_from(replies)
        while reply is not None and not reply.final:
            if isinstance(reply.value, Progress):
                on_progress(reply.value)
            else:
                logging.warning("%s", reply.value)
            reply = next_from(replies)
    except KeyboardInterrupt as interruption:
        worker.send(Cancel(1))
        for note in _notes_on_stopping(replies):
            interruption.add_note(note)
        raise
    finally:
        worker.close()
    if reply is None:
        raise WorkerFault("the process that ran it has crashed, or was stuck past the time limit")
    if isinstance(reply.value, Exception):
        raise reply.value
    return reply.value


def _notes_on_stopping(replies: queue.SimpleQueue[Reply | None]) -> list[str]:
    """Wait a moment for cancelled work to end. If the file's code was stuck, a note says where."""
    try:
        reply = replies.get(timeout=_SECONDS_TO_STOP)
        while reply is not None and not reply.final:
            reply = replies.get(timeout=_SECONDS_TO_STOP)
    except queue.Empty:
        return []
    return [] if reply is None else getattr(reply.value, "__notes__", [])


def _work_in_worker(service: Service, work: Callable[[Supervisor], T], limits: Limits) -> T:
    sys.stdout = sys.stderr  # what the file prints is no part of the command's answer
    service.supervisor.limit(limits.seconds, limits.megabytes)
    with ending_if_stuck(limits.seconds):
        return work(service.supervisor)
