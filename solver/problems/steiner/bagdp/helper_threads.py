"""This module starts and stops a run's helper threads. `queue_loop.py` says how they share work."""

import threading
from collections.abc import Callable

from solver.problems.steiner.bagdp.storage import AWAKE, RETIRED, Array


class HelperThreads:
    """These threads are steered through `shared`, the array of words that `storage.py` lays out."""

    def __init__(self) -> None:
        self._running: list[tuple[threading.Thread, Array]] = []
        self._failures: list[Exception] = []

    def wake(self, shared: Array, tasks: list[Callable[[], None]]) -> None:
        """Run each task on a thread of its own. A task returns when it finds nothing more to do."""
        self.rest()
        shared[AWAKE] = 1
        for task in tasks:
            thread = threading.Thread(target=self._work, args=(shared, task), daemon=True)
            self._running.append((thread, shared))
            thread.start()

    def _work(self, shared: Array, task: Callable[[], None]) -> None:
        try:
            task()
        except Exception as error:
            self._failures.append(error)
        shared[AWAKE] = 0

    def rest(self) -> None:
        """Wait until no helper is inside a kernel, so that the kernels' arrays may be replaced.

        If a helper raised an exception, it is raised again here.
        """
        while self._running:
            thread, shared = self._running.pop()
            shared[RETIRED] = 1
            thread.join()
            shared[RETIRED] = 0
        if self._failures:
            raise self._failures.pop()
