"""`bagwise reduce`."""

from argparse import Namespace

from explorer.cli import problems
from explorer.cli.inputs import choices_of
from explorer.cli.running import running
from explorer.documents import sources
from solver.errors import InputError
from solver.problems.registry import BUILT_IN, driver_for


def reduce(arguments: Namespace) -> None:
    """Print what the problem's reductions leave of the instance."""
    if arguments.problem is not None:
        _require_reductions(arguments.problem)
    choices = choices_of(arguments)
    instance, saved_problem = sources.load_with_problem(
        arguments.file, arguments.terminals, choices
    )
    problem = arguments.problem or saved_problem
    _require_reductions(problem)
    command_line = problems.command_line_of(driver_for(problem))
    with running(arguments) as run:
        printout = command_line.reduce(instance, arguments.reductions, run.supervisor)
        run.print_lines(printout.lines)
    if printout.limit is not None:
        raise printout.limit


def _require_reductions(problem: str) -> None:
    """A problem in a file never has any, so the file need not be run to find that out."""
    if not problems.is_file(problem) and _has_reductions(problem):
        return
    reducible = " or ".join(name for name in BUILT_IN if _has_reductions(name))
    raise InputError(f"{problem} has no reductions; bagwise reduce is for --problem {reducible}")


def _has_reductions(problem: str) -> bool:
    return problems.command_line_of(driver_for(problem)).has_reductions
