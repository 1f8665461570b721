"""Turns a command's flags into what it works on: a problem, an instance and limits."""

from argparse import Namespace
from dataclasses import replace
from typing import NamedTuple

from explorer.cli import problems
from explorer.documents import sources
from explorer.messages.opening import Limits
from solver.dp.driver import Driver
from solver.graph.formats.choices import Choices
from solver.graph.instance import InstanceData
from solver.runtime.supervisor import Supervisor


class Input(NamedTuple):
    """A command works on one instance of one problem."""

    driver: Driver
    instance: InstanceData


def choices_of(arguments: Namespace) -> Choices:
    """Collect the flags that say how a file is read."""
    return Choices(arguments.columns, arguments.weight, arguments.undirected)


def limits_of(arguments: Namespace) -> Limits:
    """Collect the flags that bound the work."""
    return Limits(arguments.time_limit, arguments.memory_limit, arguments.threads)


def read_input(
    source: str, arguments: Namespace, supervisor: Supervisor, needs_weights: bool = True
) -> Input:
    """Read a source. Its problem is the one that `--problem` names, or else its own."""
    choices = replace(choices_of(arguments), needs_weights=needs_weights)
    if arguments.problem is not None:
        driver = problems.named_driver(arguments.problem, supervisor)
        problems.check_flags(arguments, driver)
        return Input(driver, sources.load(source, arguments.terminals, choices))

    instance, saved_problem = sources.load_with_problem(source, arguments.terminals, choices)
    driver = problems.saved_driver(saved_problem, source)
    problems.check_flags(arguments, driver)
    return Input(driver, instance)
