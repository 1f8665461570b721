"""A request that all work in this process end, as if its time had run out.

The command line makes the request when it gets SIGTERM. The library only looks at it, and leaves
the signals to whoever owns the process.
"""

from dataclasses import dataclass

from solver.errors import LimitError

MESSAGE = "the process was told to end (SIGTERM)"


@dataclass
class Termination:
    """These are plain flags, because a signal handler must not wait for a lock."""

    is_requested: bool = False
    is_heeded: bool = False

    def check(self) -> None:
        """Raise `LimitError` if the process should end. Loops that wait call this."""
        if self.is_requested:
            self.is_heeded = True
            raise LimitError(MESSAGE)

    def withdraw(self) -> None:
        self.is_requested = False
        self.is_heeded = False


termination = Termination()
