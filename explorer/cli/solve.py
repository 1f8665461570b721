"""`bagwise solve`, and the summary that stands in for the window where there is no display."""

from argparse import Namespace
from collections.abc import Callable, Iterable

from explorer.cli import problems
from explorer.cli.inputs import Input, read_input
from explorer.cli.running import running
from explorer.text import wording
from solver.dp import solving
from solver.dp.answer_text import answer_json, answer_lines, failure_json
from solver.dp.driver import Driver, Job
from solver.dp.solution import Solution
from solver.errors import LimitError, NoSolutionError
from solver.options import Options


def solve(arguments: Namespace) -> None:
    """Print the answer. At a limit, print the best solution so far if there is one."""
    with running(arguments) as run:
        job = Job(run.supervisor)
        try:
            with job.stopwatch.timing("read"):
                given = read_input(arguments.file, arguments, job.supervisor)
            options = problems.options_of(arguments, given.driver)
            solution = _solution_of(given, options, job)
        except (NoSolutionError, LimitError) as error:
            best = error.best if isinstance(error, LimitError) else None
            if best is not None:
                run.print_lines(_lines_of(given.driver, best, arguments.json, str(error)))
            elif arguments.json:
                run.print_lines([failure_json(error)])
            raise
        run.print_lines(_lines_of(given.driver, solution, arguments.json))


def summarise(source: str, arguments: Namespace, options_for: Callable[[Driver], Options]) -> None:
    """Solve a source, and print its size, its answer and the run's figures."""
    with running(arguments) as run:
        job = Job(run.supervisor)
        with job.stopwatch.timing("read"):
            given = read_input(source, arguments, job.supervisor)
        solution = _solution_of(given, options_for(given.driver), job)
        command_line = problems.command_line_of(given.driver)
        run.print_lines(
            [
                f"{source}: {command_line.size_text(solution.remaining)}",
                command_line.answer_text(solution),
                _figures_text(solution),
            ]
        )


def _solution_of(given: Input, options: Options, job: Job) -> Solution:
    problems.command_line_of(given.driver).warn_of(given.instance)
    return solving.solve(given.driver, given.instance, options, job).solution


def _lines_of(
    driver: Driver, solution: Solution, as_json: bool, message: str = ""
) -> Iterable[str]:
    if as_json:
        return [answer_json(solution, message)]
    return answer_lines(driver, solution)


def _figures_text(solution: Solution) -> str:
    figures = [
        f"Width {solution.largest_bag - 1}",
        wording.count(solution.bags, "bag"),
        wording.count(solution.rows, "row"),
        f"{wording.count(solution.pairs, 'pair')} joined",
        wording.duration(solution.seconds["search"]),
    ]
    return ", ".join(figures)
