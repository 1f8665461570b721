"""Decides which problem a command is about, and checks the flags against that problem.

This is the command line's registry of problems. No other of its modules knows one by its folder.
"""

from argparse import Namespace

from explorer.problems.command_line import CommandLine
from explorer.problems.steiner.command_line import SteinerCommandLine
from solver.dp.driver import Driver
from solver.dp.loading import split_name
from solver.errors import InputError
from solver.options import DEFAULT_PRESET, Option, Options, checked_value
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER, driver_for
from solver.problems.steiner.driver import SteinerDriver
from solver.runtime.supervisor import Progress, Supervisor

_COMMAND_LINES: dict[type[Driver], type[CommandLine]] = {SteinerDriver: SteinerCommandLine}

# The flags are parsed before the problem is known, so the parser takes those of every problem.
ALL_OPTIONS: dict[str, Option] = {
    name: option for driver in BUILT_IN.values() for name, option in driver.table.options.items()
}
ALL_PRESETS = list(
    dict.fromkeys(preset for driver in BUILT_IN.values() for preset in driver.table.presets)
)


def command_line_of(driver: Driver) -> CommandLine:
    """Return what the command line says about this problem, and does for it."""
    return _COMMAND_LINES.get(type(driver), CommandLine)(driver)


def is_file(problem: str) -> bool:
    """Say whether a problem's name stands for a Python file."""
    return split_name(problem) is not None


def named_driver(problem: str, supervisor: Supervisor) -> Driver:
    """Return the driver that `--problem` names. A file is run in this process, under the limits."""
    supervisor.announce(Progress("read"))
    return driver_for(problem, supervisor)


def saved_driver(problem: str, source: str) -> Driver:
    """Return the driver of the problem that a source brings with it. No file is run for that."""
    if is_file(problem):
        raise InputError(
            f"{source} uses the problem in {problem}, and a Python file runs only if you name it; "
            f"if you trust it, add --problem {problem}"
        )
    return driver_for(problem)


def check_flags(arguments: Namespace, driver: Driver) -> None:
    """Refuse the first flag that would mean nothing to the problem."""
    problem = arguments.problem or driver.name
    table = driver.table
    if arguments.terminals is not None and not command_line_of(driver).takes_terminals:
        raise InputError(
            f"--terminals means nothing to {problem}; leave it out, "
            f"or use --problem {DEFAULT_DRIVER.name}"
        )
    if arguments.preset is not None and arguments.preset not in table.presets:
        choices = ", ".join(table.presets)
        raise InputError(f"{problem} has no preset {arguments.preset!r}; choose from {choices}")
    for name, value in overrides_of(arguments).items():
        if name not in table.options:
            flag = f"--no-{name}" if value is False else f"--{name}"
            raise InputError(
                f"{flag} is not an option of {problem}; "
                f"'bagwise options --problem {problem}' lists those that are"
            )
        checked_value(table.options[name], value)


def overrides_of(arguments: Namespace) -> dict[str, object]:
    """Collect the options that were given as flags."""
    given = {name: getattr(arguments, name) for name in ALL_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def options_of(arguments: Namespace, driver: Driver) -> Options:
    """Return the value of each of the problem's options, by the preset and the flags."""
    return driver.table.resolve(arguments.preset or DEFAULT_PRESET, overrides_of(arguments))
