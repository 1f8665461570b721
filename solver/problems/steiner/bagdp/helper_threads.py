"""The helper threads of a run; `machine.py` says how they share the work."""

import threading
from collections.abc import Callable

from solver.problems.steiner.bagdp.storage import AWAKE, RETIRED, Array


class HelperThreads:
    def __init__(self) -> None:
        self._shifts: list[tuple[threading.Thread, Array]] = []
        self._failures: list[Exception] = []

    def wake(self, shared: Array, shifts: list[Callable[[], None]]) -> None:
        """Each shift runs on a thread of its own, and returns when there is nothing more to do."""
        self.rest()
        shared[AWAKE] = 1
        for shift in shifts:
            thread = threading.Thread(target=self._work, args=(shared, shift), daemon=True)
            self._shifts.append((thread, shared))
            thread.start()

    def _work(self, shared: Array, shift: Callable[[], None]) -> None:
        try:
            shift()
        except Exception as error:
            self._failures.append(error)
        shared[AWAKE] = 0

    def rest(self) -> None:
        """Returns once no helper is inside a kernel, so that their arrays may be replaced."""
        while self._shifts:
            thread, shared = self._shifts.pop()
            shared[RETIRED] = 1
            thread.join()
            shared[RETIRED] = 0
        if self._failures:
            raise self._failures.pop()
