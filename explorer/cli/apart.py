"""Loads a student's file in a process of its own, so that nothing in it can end this one."""

import queue
import sys

from explorer.cli import problems
from explorer.messages.opening import Limits
from explorer.sweep.pools import next_from
from explorer.system.watchdog import ending_if_stuck
from explorer.worker.process import Reply, Request, Worker
from explorer.worker.service import Service
from solver.dp.driver import Driver
from solver.errors import InputError
from solver.problems.registry import driver_for


def driver_made_apart(problem: str, limits: Limits) -> Driver:
    """Return the driver that `--problem` names, without running any file in this process."""
    if not problems.is_file(problem):
        return driver_for(problem)
    replies: queue.SimpleQueue[Reply | None] = queue.SimpleQueue()
    worker = Worker()
    try:
        worker.listen(replies.put)
        worker.send(Request(1, _load_in_worker, (problem, limits)))
        reply = next_from(replies)
        while reply is not None and not reply.final:
            reply = next_from(replies)
    finally:
        worker.close()
    if reply is None:
        raise InputError(f"{problem}: the process that was loading the file crashed or got stuck")
    if isinstance(reply.value, Exception):
        raise reply.value
    return reply.value


def _load_in_worker(service: Service, problem: str, limits: Limits) -> Driver:
    sys.stdout = sys.stderr  # what the file prints is no part of the command's answer
    service.supervisor.limit(limits.seconds, limits.megabytes)
    with ending_if_stuck(limits.seconds):
        return problems.named_driver(problem, service.supervisor)
