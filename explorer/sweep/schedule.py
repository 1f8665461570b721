"""Hands a sweep's runs to a pool, and writes a row for each as it ends."""

import functools
import time
from collections import Counter, deque
from collections.abc import Callable

from tqdm import tqdm

from explorer.sweep.columns import Row
from explorer.sweep.output import Output
from explorer.sweep.pools import Pool
from explorer.sweep.runs import SweepRun
from explorer.sweep.tasks import Outcome
from solver.errors import InputError
from solver.graph.instance import InstanceData
from solver.runtime.termination import termination

_KEPT_INSTANCES = 8


class Schedule:
    """It keeps the pool busy until every run has a row. `load` reads a file, given its name."""

    def __init__(
        self, pool: Pool, output: Output, runs: list[SweepRun], load: Callable[[str], InstanceData]
    ) -> None:
        self._pool = pool
        self._output = output
        self._load = load
        self._waiting = deque(runs)
        self._running = 0
        self._tally = Counter[str]()
        self._bar = tqdm(total=len(runs), unit="run", disable=None, leave=False)
        self._read_seconds: dict[str, float] = {}
        self._instance = functools.lru_cache(maxsize=_KEPT_INSTANCES)(self._read)

    def work_through(self) -> Counter[str]:
        """Do all the runs, and count how many of them ended with each status."""
        with self._bar:
            while self._waiting or self._running:
                termination.check()
                if self._waiting and self._pool.has_room():
                    self._start(self._waiting.popleft())
                else:
                    self._finish(*self._pool.next_done())
        return self._tally

    def _read(self, file: str) -> InstanceData:
        start = time.perf_counter()
        instance = self._load(file)
        self._read_seconds[file] = time.perf_counter() - start
        return instance

    def _start(self, run: SweepRun) -> None:
        if not run.counts_bags and self._output.has(run):
            self._count("already done")
            return
        try:
            instance, options = run.self_contained(self._instance(run.file))
        except InputError as error:
            self._record(run.failed(error))
            return
        self._pool.submit(run, instance, options)
        self._running += 1

    def _finish(self, run: SweepRun, outcome: Outcome) -> None:
        self._running -= 1
        if isinstance(outcome, int):
            self._add_every_root(run, bag_count=outcome)
        elif isinstance(outcome, BaseException):
            self._record(run.failed(outcome))
        else:
            reading = outcome["seconds.read"] + self._read_seconds[run.file]
            self._record(run.key_cells() | outcome | {"seconds.read": round(reading, 6)})

    def _add_every_root(self, counting_run: SweepRun, bag_count: int) -> None:
        """Put a run for each root in the place of the run that has counted the bags."""
        self._output.note_counted(counting_run)
        for root in range(bag_count, 0, -1):
            self._waiting.appendleft(counting_run.with_root(root))
        self._bar.total = (self._bar.total or 0) + bag_count - 1

    def _record(self, row: Row) -> None:
        with self._bar.external_write_mode():
            self._output.write(row)
        self._count(row["status"])

    def _count(self, what: str) -> None:
        self._tally[what] += 1
        self._bar.update()
