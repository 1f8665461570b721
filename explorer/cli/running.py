"""What surrounds a command's work: its limits, its progress bar and its standard output."""

import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from explorer.cli.progress import ProgressBar
from solver.runtime.supervisor import Supervisor


class Running:
    """A command at work has a supervisor, and the only way to standard output."""

    def __init__(self, arguments: Namespace) -> None:
        self.answer_stream = sys.stdout
        self.bar = ProgressBar()
        self.supervisor = Supervisor(
            arguments.time_limit, arguments.memory_limit, self.bar.show, arguments.threads
        )

    def print_lines(self, lines: Iterable[str]) -> None:
        """Print the command's answer."""
        self.bar.close()
        print("\n".join(lines), file=self.answer_stream, flush=True)


@contextmanager
def running(arguments: Namespace) -> Iterator[Running]:
    """Start the clock, and send every `print` to standard error until the work is over.

    A student's own file may print whatever helps them, and a script can still read the answer.
    """
    run = Running(arguments)
    sys.stdout = sys.stderr
    try:
        yield run
    finally:
        run.bar.close()
        # An endless loop that would not stop at a limit may print until the process ends.
        is_still_printing = arguments.problem is not None and run.supervisor.left_work_behind
        if not is_still_printing:
            sys.stdout = run.answer_stream
