"""`bagwise check`, which is Check my DP on the command line."""

import json
import logging
import shlex
import subprocess
import sys
from argparse import Namespace
from contextlib import closing
from functools import partial
from pathlib import Path

from explorer.cli import problems, window
from explorer.cli.apart import run_apart
from explorer.cli.example import Example, example_json, save_example
from explorer.cli.progress import ProgressBar
from explorer.documents.workspace import ENDING
from explorer.messages.opening import Limits
from explorer.system import display
from explorer.worker.process import WorkerFault
from solver.dp.answer_text import JSON_FORMAT, failure_json
from solver.dp.checking import Report, check_problem
from solver.dp.loading import split_name
from solver.errors import InputError, LimitError
from solver.runtime.supervisor import Progress, Supervisor

_PASSED = 0
_FAILED = 1


def check(arguments: Namespace) -> int:
    """Check a problem, print the verdict, and return the exit code."""
    problem = _problem_of(arguments)
    _require_a_place(arguments.output)
    try:
        report = _report_on(problem, Limits(arguments.time_limit, arguments.memory_limit))
    except LimitError as error:
        if arguments.json:
            print(failure_json(error))
        raise

    example = None
    saved = None
    if report.example is not None and report.options is not None:
        example = Example(report.example, report.options)
        saved = _saved(example, problem, arguments.output)
    if arguments.json:
        print(json.dumps(_members(problem, report, example, saved)))
    else:
        print("\n".join(_lines(problem, report, saved)), flush=True)
    if saved is not None and _wants_window(arguments):
        _show(saved, problem)
    return _PASSED if report.has_passed else _FAILED


def _problem_of(arguments: Namespace) -> str:
    """Every other command takes `--problem`, so this one does too."""
    if (arguments.file is None) == (arguments.problem is None):
        raise InputError("name one problem to check, as in: bagwise check FILE.py")
    return arguments.problem if arguments.file is None else arguments.file


def _require_a_place(output: Path | None) -> None:
    """Refuse a bad `-o` before the work is done. It must never replace the student's code."""
    if output is None:
        return
    if output.suffix.lower() != ENDING:
        raise InputError(f"cannot write {output}: the name of a workspace must end in {ENDING}")
    if not output.parent.is_dir():
        raise InputError(f"cannot write {output}: there is no folder {output.parent}")


def _report_on(problem: str, limits: Limits) -> Report:
    """The check has a process of its own, since this one may become the window's."""
    with closing(ProgressBar()) as bar:

        def show(progress: Progress) -> None:
            bar.show(Progress("check", progress.fraction))

        try:
            return run_apart(partial(_load_and_check, problem), limits, show)
        except WorkerFault as fault:
            return Report(has_passed=False, sentences=(f"The check of {problem} failed: {fault}.",))


def _load_and_check(problem: str, supervisor: Supervisor) -> Report:
    return check_problem(problems.named_driver(problem, supervisor), supervisor)


def _saved(example: Example, problem: str, output: Path | None) -> Path | None:
    """A folder that cannot be written to must not cost the student the verdict."""
    parts = split_name(problem)
    stem = problem if parts is None else parts[0].stem
    try:
        return save_example(example, problem, stem, output)
    except InputError as error:
        logging.warning("the example is not saved: %s", error)
        return None


def _lines(problem: str, report: Report, saved: Path | None) -> list[str]:
    """The report's sentences write the example out, so only its file is added."""
    lines = list(report.sentences)
    if saved is not None:
        lines += ["", f"The example is saved as {saved}. To step through it, run:"]
        lines.append(f"  {_opening_command(saved, problem)}")
    return lines


def _members(
    problem: str, report: Report, example: Example | None, saved: Path | None
) -> dict[str, object]:
    return {
        "format": JSON_FORMAT,
        "status": "passed" if report.has_passed else "failed",
        "problem": problem,
        "message": " ".join(report.sentences),
        "file": report.file,
        "line": report.line,
        "example": None if example is None else example_json(example),
        "workspace": None if saved is None else str(saved),
    }


def _opening_command(workspace: Path, problem: str) -> str:
    """Write the command as this system's shell needs it."""
    words = ["bagwise", str(workspace), "--problem", problem]
    return subprocess.list2cmdline(words) if sys.platform == "win32" else shlex.join(words)


def _wants_window(arguments: Namespace) -> bool:
    """Only a person at a terminal gets a window, since a script would wait for it for ever."""
    if arguments.no_window or arguments.json:
        return False
    return _is_at_terminal() and display.missing_display() is None


def _is_at_terminal() -> bool:
    return sys.stdin is not None and sys.stdin.isatty() and sys.stdout.isatty()


def _show(workspace: Path, problem: str) -> None:
    try:
        window.open_workspace(workspace, problem)
    except InputError as error:
        logging.warning("no window opens: %s", error)
