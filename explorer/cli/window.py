"""The subcommands that need Qt: the window itself, and `render`."""

import os
import sys
from argparse import Namespace
from dataclasses import replace
from pathlib import Path

from explorer.cli import problems
from explorer.cli.apart import driver_made_apart
from explorer.cli.inputs import choices_of, limits_of
from explorer.cli.solve import summarise
from explorer.documents import sources
from explorer.documents.problem_names import WaitingDriver, driver_without_running
from explorer.export.endings import DATA_ENDINGS, check_ending
from explorer.messages.opening import Launch
from explorer.system import display
from explorer.worker.process import Worker
from solver.decomposition.restructure import RESTRUCTURING
from solver.dp.driver import Driver
from solver.dp.loading import read_source, split_name
from solver.errors import InputError
from solver.options import PLAIN_PRESET, WINDOW_PRESET, Options, OptionTable
from solver.problems.registry import driver_for


def open_window(arguments: Namespace) -> None:
    """Show the window until it is closed. Without a display, print a summary instead."""
    if reason := display.missing_display():
        _summarise(arguments, reason)
        return
    _show(_launch_of(arguments, is_seen=True))


def open_workspace(path: Path, problem: str) -> None:
    """Show the window on a workspace, with a problem that the user has named."""
    driver = _driver_for_window(problem)
    _show(Launch(str(path), driver.table.resolve(WINDOW_PRESET), problem=driver))


def _show(launch: Launch) -> None:
    worker = Worker()  # first, so that it starts up while Qt loads
    try:
        display.require_libraries(for_screen=True)
        from explorer.window.application import run_window

        run_window(worker, launch)
    finally:
        worker.close()


def render(arguments: Namespace) -> None:
    """Write one export of the window to a file."""
    output = arguments.output
    view = arguments.view or _usual_view(arguments)
    check_ending(view, output)
    if arguments.steps and view != "handout":
        raise InputError(f"--steps is for a handout; use --step for the {view}")
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")
    launch = replace(_launch_of(arguments, is_seen=False), keeps_ids=view == "data")
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    worker = Worker()
    try:
        display.require_libraries(for_screen=False)
        from explorer.window.render import Picture, render_picture

        picture = Picture(
            view,
            arguments.step,
            arguments.steps,
            arguments.size,
            arguments.theme,
            arguments.dropped,
        )
        render_picture(worker, launch, picture, output)
    finally:
        worker.close()


def _usual_view(arguments: Namespace) -> str:
    """Choose what `render` writes when `--view` does not say."""
    ending = arguments.output.suffix.lower()
    if ending in DATA_ENDINGS:
        return "data"
    if arguments.steps:
        return "handout"
    return "window" if ending == ".png" else "graph"


def _summarise(arguments: Namespace, reason: str) -> None:
    source = _source_of(arguments)
    print(f"bagwise: {reason}, so no window opens; solving {source} instead", file=sys.stderr)

    def options_for(driver: Driver) -> Options:
        if source in sources.samples():
            return _first_options(source, arguments, driver.table)
        return problems.options_of(arguments, driver)

    summarise(source, arguments, options_for)


def _source_of(arguments: Namespace) -> str:
    """Without a file, take the first sample that was made for the problem, or else the first."""
    if arguments.file:
        return arguments.file
    for sample in sources.samples().values():
        if sample.problem == arguments.problem:
            return sample.source
    return sources.first_sample()


def _launch_of(arguments: Namespace, is_seen: bool) -> Launch:
    """Say what the window is to open. This process runs no student's file, now or later.

    A window that `is_seen` loads a problem's file by itself, and asks first if only a workspace
    refers to it.
    """
    source = _source_of(arguments)
    choices = choices_of(arguments)
    limits = limits_of(arguments)
    instance = None
    if source == sources.STANDARD_INPUT:  # which the worker cannot read
        instance, saved_problem = sources.load_with_problem(source, arguments.terminals, choices)
    else:
        saved_problem = sources.problem_of(source)

    if arguments.problem is not None and is_seen:
        driver = _driver_for_window(arguments.problem)
    elif arguments.problem is not None:
        driver = driver_made_apart(arguments.problem, limits)
    elif is_seen:
        driver = driver_without_running(saved_problem)
    else:
        driver = problems.saved_driver(saved_problem, source)
    problems.check_flags(arguments, driver)

    options = _first_options(source, arguments, driver.table)
    overridden = options if arguments.preset else problems.overrides_of(arguments)
    return Launch(
        source=source,
        problem=driver,
        instance=instance,
        terminals=arguments.terminals,
        choices=choices,
        options=options,
        overrides={name: options[name] for name in overridden},
        limits=limits,
    )


def _driver_for_window(problem: str) -> Driver:
    """A file with a mistake in it still opens the window, which waits for it to be saved again."""
    parts = split_name(problem)
    if parts is None:
        return driver_for(problem)
    path, class_name = parts
    read_source(path)  # which refuses a misspelt name at once
    return WaitingDriver(path, class_name, is_trusted=True)


def _first_options(source: str, arguments: Namespace, table: OptionTable) -> Options:
    """A sample starts with its own options, unless the flags name a preset.

    Under another problem, it keeps those of them that the other problem has too.
    """
    overrides = problems.overrides_of(arguments)
    sample = sources.samples().get(source)
    if sample is None or arguments.preset:
        return table.resolve(arguments.preset or WINDOW_PRESET, overrides)

    own = {name: value for name, value in sample.options.items() if name in table.options}
    if overrides.keys() & {"decomposition", *RESTRUCTURING}:
        own = {}  # they were chosen for other bags
    preset = sample.preset if sample.preset in table.presets else PLAIN_PRESET
    return table.resolve(preset, {**own, **overrides})
