"""The helper threads of a run; `machine.py` says how they share the work."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor

from solver.bagdp.storage import AWAKE, RETIRED, Array


class Team:
    def __init__(self, shared: Array, size: int) -> None:
        self._shared, self._size = shared, size
        self._threads = ThreadPoolExecutor(max(size, 1), "bagwise-helper")
        self._shifts: list[Future[None]] = []

    def wake(self, assist: Callable[[int], None]) -> None:
        """`assist` gets a helper's number, and returns when there is nothing more to do."""
        self.rest()

        def work_a_shift(helper: int) -> None:
            try:
                assist(helper)
            finally:
                self._shared[AWAKE] = 0

        self._shared[AWAKE] = 1
        self._shifts = [self._threads.submit(work_a_shift, helper) for helper in range(self._size)]

    def rest(self) -> None:
        """Returns once no helper is inside a kernel, so that their arrays may be replaced."""
        shifts, self._shifts = self._shifts, []
        self._shared[RETIRED] = 1
        failures = [failure for shift in shifts if (failure := shift.exception())]
        self._shared[RETIRED] = 0
        if failures:
            raise failures[0]
