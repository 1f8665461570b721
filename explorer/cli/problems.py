"""Decides which problem a command is about, and checks the flags against that problem."""

from argparse import Namespace

from explorer.problems.command_line import CommandLine
from explorer.problems.steiner.command_line import SteinerCommandLine
from solver.dp.driver import Driver
from solver.dp.loading import split_name
from solver.errors import InputError, LimitError
from solver.options import DEFAULT_PRESET, Option, Options, OptionTable, checked_value
from solver.problems.registry import BUILT_IN, DEFAULT_DRIVER, driver_for
from solver.runtime.supervisor import Progress, Supervisor

_COMMAND_LINES = {DEFAULT_DRIVER.name: SteinerCommandLine}

# The flags are parsed before the problem is known, so the parser takes those of every problem.
ALL_OPTIONS: dict[str, Option] = {
    name: option for driver in BUILT_IN.values() for name, option in driver.table.options.items()
}
ALL_PRESETS = list(
    dict.fromkeys(preset for driver in BUILT_IN.values() for preset in driver.table.presets)
)


def command_line_of(driver: Driver) -> CommandLine:
    """Return what the command line says about this problem, and does for it."""
    return _COMMAND_LINES.get(driver.name, CommandLine)(driver)


def is_file(problem: str) -> bool:
    """Say whether a problem's name stands for a Python file."""
    return split_name(problem) is not None


def named_driver(problem: str, supervisor: Supervisor) -> Driver:
    """Return the driver that `--problem` names. A file is run in this process, under the limits."""
    if not is_file(problem):
        return driver_for(problem)
    supervisor.announce(Progress("read"))
    try:
        return supervisor.supervise(lambda: driver_for(problem))
    except LimitError as error:
        raise LimitError(f"{error} while {problem} was loading") from None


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
    takes_terminals = command_line_of(driver).takes_terminals
    check_flags_against(arguments, problem, driver.table, takes_terminals)


def check_flags_against(
    arguments: Namespace, problem: str, table: OptionTable, takes_terminals: bool
) -> None:
    """Do the same without a driver, which a file that has not been run cannot give."""
    if arguments.terminals is not None and not takes_terminals:
        raise InputError(
            f"--terminals means nothing to {problem}; leave it out, "
            f"or add --problem {DEFAULT_DRIVER.name}"
        )
    if arguments.preset is not None:
        check_preset(arguments.preset, problem, table)
    for name, value in overrides_of(arguments).items():
        flag = f"--no-{name}" if value is False else f"--{name}"
        if name not in table.options:
            raise not_an_option(flag, problem)
        checked_value(table.options[name], value)


def check_preset(preset: str, problem: str, table: OptionTable) -> None:
    """Refuse a preset that the problem does not have."""
    if preset not in table.presets:
        choices = ", ".join(table.presets)
        raise InputError(f"{problem} has no preset {preset!r}; choose from {choices}")


def not_an_option(name: str, problem: str) -> InputError:
    """Make the error for an option that only other problems have."""
    return InputError(
        f"{name} is not an option of {problem}; "
        f"'bagwise options --problem {problem}' lists those that are"
    )


def overrides_of(arguments: Namespace) -> dict[str, object]:
    """Collect the options that were given as flags."""
    given = {name: getattr(arguments, name) for name in ALL_OPTIONS}
    return {name: value for name, value in given.items() if value is not None}


def options_of(arguments: Namespace, driver: Driver) -> Options:
    """Return the value of each of the problem's options, by the preset and the flags."""
    return driver.table.resolve(arguments.preset or DEFAULT_PRESET, overrides_of(arguments))
