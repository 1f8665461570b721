"""`bagwise sweep`."""

import contextlib
import functools
import glob
import os
import sys
import time
from argparse import Namespace
from collections import Counter, deque

from tqdm import tqdm

from explorer.cli.inputs import choices_of
from explorer.cli.problems import overrides_of
from explorer.cli.progress import ProgressBar
from explorer.documents import sources
from explorer.messages.opening import Limits
from explorer.sweep.cluster import DaskPool
from explorer.sweep.jobs import Job, Row, jobs_for, parse_variations, self_contained
from explorer.sweep.output import FAILED, Output
from explorer.sweep.pools import LocalPool, Pool
from solver.errors import InputError
from solver.graph.formats.choices import Choices
from solver.graph.instance import InstanceData
from solver.options import DEFAULT_PRESET, checked_value
from solver.problems.registry import DEFAULT_DRIVER
from solver.problems.steiner.options import OPTIONS
from solver.runtime import compiling
from solver.runtime.supervisor import Supervisor, usual_threads
from solver.runtime.termination import termination


def sweep(arguments: Namespace) -> None:
    if arguments.scheduler and arguments.jobs:
        raise InputError("--jobs counts local processes, so it cannot go with --scheduler")
    fixed = {name: checked_value(OPTIONS[name], v) for name, v in overrides_of(arguments).items()}
    base = Job(
        "", arguments.terminals, arguments.preset or DEFAULT_PRESET, fixed, choices_of(arguments)
    )
    varied = parse_variations(arguments.vary)
    if both := varied.keys() & {*fixed, *["preset"] * bool(arguments.preset)}:
        raise InputError(f"--{min(both)} cannot be both set and varied")
    if sources.STANDARD_INPUT in arguments.files and arguments.output:
        raise InputError("standard input has no name to resume by; save it to a file first")
    files = [file for pattern in arguments.files for file in _expanded(pattern)]
    jobs = list(jobs_for(base, files, varied))
    limits = Limits(arguments.time_limit, arguments.memory_limit, arguments.threads)
    pool: Pool
    if arguments.scheduler:
        pool = DaskPool(arguments.scheduler, limits)
    else:
        pool = LocalPool(arguments.jobs or max(1, usual_threads() // (limits.threads or 1)), limits)
    with contextlib.closing(pool), contextlib.closing(Output(arguments.output)) as output:
        if not arguments.scheduler:
            _compile_once(jobs)
        tally = _Sweep(pool, output, jobs, base.choices).run()
    print("bagwise: " + ", ".join(f"{n} {what}" for what, n in tally.items()), file=sys.stderr)
    if tally[FAILED] and arguments.output:
        print("bagwise: the same command will try the failed runs again", file=sys.stderr)


def _expanded(pattern: str) -> list[str]:
    """Expand `*` and `?`, which the shells of Windows leave to the program.

    A pattern that matches nothing stays as it is, and is then reported like any missing file.
    """
    if not {"*", "?"} & set(pattern) or os.path.lexists(pattern):
        return [pattern]
    literal_brackets = pattern.replace("[", "[[]")
    return sorted(glob.glob(literal_brackets)) or [pattern]  # noqa: PTH207, as it may be absolute


def _compile_once(jobs: list[Job]) -> None:
    """Otherwise every process would."""
    with contextlib.closing(ProgressBar()) as bar:
        for job in jobs:
            with contextlib.suppress(InputError):
                kernels = DEFAULT_DRIVER.kernels(job.options())
                if compiling.needs_compiling(kernels):
                    compiling.prepare(kernels, Supervisor(on_progress=bar.show))


class _Sweep:
    def __init__(self, pool: Pool, output: Output, jobs: list[Job], choices: Choices) -> None:
        self._choices = choices
        self._pool, self._output, self._waiting = pool, output, deque(jobs)
        self._running = 0
        self._tally = Counter[str]()
        self._bar = tqdm(total=len(jobs), unit="run", disable=None, leave=False)
        self._read_seconds: dict[str, float] = {}
        self._instance = functools.lru_cache(maxsize=8)(self._read)

    def run(self) -> Counter[str]:
        with self._bar:
            while self._waiting or self._running:
                termination.check()
                if self._waiting and self._pool.has_room():
                    self._start(self._waiting.popleft())
                else:
                    self._finish(*self._pool.next_done())
        return self._tally

    def _read(self, file: str, terminals: str | None) -> InstanceData:
        start, instance = time.perf_counter(), sources.load(file, terminals, self._choices)
        self._read_seconds[file] = time.perf_counter() - start
        return instance

    def _start(self, job: Job) -> None:
        if not job.counts_bags and self._output.has(job):
            self._count("already done")
            return
        try:
            self._pool.submit(job, *self_contained(self._instance(job.file, job.terminals), job))
            self._running += 1
        except InputError as error:
            self._record(job.failed(error))

    def _finish(self, job: Job, outcome: Row | int | BaseException) -> None:
        self._running -= 1
        if isinstance(outcome, int):
            self._output.note_counted(job)
            self._waiting.extendleft(job.with_root(root) for root in range(outcome, 0, -1))
            self._bar.total = (self._bar.total or 0) + outcome - 1
        elif isinstance(outcome, BaseException):
            self._record(job.failed(outcome))
        else:
            read = round(outcome["seconds.read"] + self._read_seconds[job.file], 6)
            self._record(job.key_cells() | outcome | {"seconds.read": read})

    def _record(self, row: Row) -> None:
        with self._bar.external_write_mode():
            self._output.write(row)
        self._count(row["status"])

    def _count(self, what: str) -> None:
        self._tally[what] += 1
        self._bar.update()
