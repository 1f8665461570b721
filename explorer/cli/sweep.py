"""`bagwise sweep`."""

import glob
import os
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import closing, suppress
from functools import partial

from explorer.cli import problems
from explorer.cli.apart import driver_made_apart
from explorer.cli.inputs import choices_of, limits_of
from explorer.cli.progress import ProgressBar
from explorer.documents import sources
from explorer.sweep.cluster import DaskPool
from explorer.sweep.columns import FAILED
from explorer.sweep.output import Output
from explorer.sweep.pools import LocalPool, Pool
from explorer.sweep.runs import SweepRun
from explorer.sweep.schedule import Schedule
from explorer.sweep.variations import parse_variations, varied_runs
from solver.dp.driver import Driver
from solver.errors import InputError
from solver.graph.instance import InstanceData
from solver.options import DEFAULT_PRESET, checked_value
from solver.problems.registry import DEFAULT_DRIVER
from solver.runtime import compiling
from solver.runtime.supervisor import Supervisor, usual_threads


def sweep(arguments: Namespace) -> None:
    """Do every run that the output file does not have yet, and say how they ended."""
    if arguments.scheduler and arguments.jobs:
        raise InputError("--jobs counts local processes, so it cannot go with --scheduler")
    if sources.STANDARD_INPUT in arguments.files and arguments.output:
        raise InputError("standard input has no name to resume by; save it to a file first")
    runs = list(_all_runs(arguments))

    with closing(_pool_for(arguments)) as pool, closing(Output(arguments.output, runs)) as output:
        if not arguments.scheduler:
            _compile_once(runs)
        tally = Schedule(pool, output, runs, partial(_load, arguments)).work_through()

    counts = ", ".join(f"{count} {status}" for status, count in tally.items())
    print(f"bagwise: {counts}", file=sys.stderr)
    if tally[FAILED] and arguments.output:
        print("bagwise: the same command will try the failed runs again", file=sys.stderr)


def _all_runs(arguments: Namespace) -> Iterator[SweepRun]:
    """Yield each file's runs. Without `--problem`, a workspace or a sample brings its own."""
    matches = (file for pattern in arguments.files for file in _expanded(pattern))
    files = dict.fromkeys(matches)
    if arguments.problem is not None:
        driver = driver_made_apart(arguments.problem, limits_of(arguments))
        for file in files:
            yield from _runs_of(file, arguments.problem, driver, arguments)
        return
    for file in files:
        problem = sources.problem_of(file)
        yield from _runs_of(file, problem, problems.saved_driver(problem, file), arguments)


def _runs_of(file: str, problem: str, driver: Driver, arguments: Namespace) -> Iterator[SweepRun]:
    problems.check_flags(arguments, driver)
    fixed = {
        name: checked_value(driver.table.options[name], value)
        for name, value in problems.overrides_of(arguments).items()
    }
    varied = parse_variations(arguments.vary, problem, driver.table)
    for name in sorted(varied):
        if getattr(arguments, name) is not None:
            raise InputError(f"--{name} cannot be both set and varied")
    base = SweepRun(
        file=file,
        terminals=arguments.terminals,
        preset=arguments.preset or DEFAULT_PRESET,
        overrides=fixed,
        choices=choices_of(arguments),
        problem=problem,
        driver=driver,
    )
    return varied_runs(base, varied)


def _load(arguments: Namespace, file: str) -> InstanceData:
    """Read a file. A pipe can be read only once, so its problem was not known to its runs."""
    instance, problem = sources.load_with_problem(file, arguments.terminals, choices_of(arguments))
    needs_its_own = arguments.problem is None and problem != DEFAULT_DRIVER.name
    if needs_its_own and problem != sources.problem_of(file):
        raise InputError(f"this workspace comes through a pipe; add --problem {problem}")
    return instance


def _expanded(pattern: str) -> list[str]:
    """Expand `*` and `?`, which the shells of Windows leave to the program.

    A pattern that matches nothing stays as it is, and is then reported like any missing file.
    """
    has_wildcard = "*" in pattern or "?" in pattern
    if not has_wildcard or os.path.lexists(pattern):
        return [pattern]
    literal_brackets = pattern.replace("[", "[[]")
    return sorted(glob.glob(literal_brackets)) or [pattern]  # noqa: PTH207, as it may be absolute


def _pool_for(arguments: Namespace) -> Pool:
    limits = limits_of(arguments)
    if arguments.scheduler:
        return DaskPool(arguments.scheduler, limits)
    threads_of_each = limits.threads or 1
    usual_size = max(1, usual_threads() // threads_of_each)
    return LocalPool(arguments.jobs or usual_size, limits)


def _compile_once(runs: list[SweepRun]) -> None:
    """Compile the kernels here. Otherwise every process of the pool would."""
    with closing(ProgressBar()) as bar:
        for run in runs:
            with suppress(InputError):  # options that cannot be combined will get their row
                kernels = run.driver.kernels(run.options())
                if compiling.needs_compiling(kernels):
                    compiling.prepare(kernels, Supervisor(on_progress=bar.show))
