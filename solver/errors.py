"""The ways in which a solve can end without an answer."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.dp.solution import Solution


class InputError(ValueError):
    """A file, graph or option cannot be used. The message names the cause and the place."""


class ProblemError(InputError):
    """The code of a user's own problem went wrong, in this file and line if those are known."""

    def __init__(self, complaint: str, file: str | None = None, line: int | None = None) -> None:
        place = f"{file}, line {line}" if line else file
        super().__init__(f"{place}: {complaint}" if file else complaint)
        self.complaint = complaint
        self.file = file
        self.line = line

    def __reduce__(self) -> tuple[Any, ...]:
        """Tell pickle how to make the error again in another process."""
        return type(self), (self.complaint, self.file, self.line)


class UnclearClassError(ProblemError):
    """It is not clear which of the `classes` in a file is the problem."""

    classes: list[str]


class NoSolutionError(ValueError):
    """The instance has no solution."""


class NoTreeError(NoSolutionError):
    """No path joins two of the terminals, so there is no Steiner tree."""


class LimitError(RuntimeError):
    """A limit of time, memory or width was reached."""

    best: "Solution | None" = None  # the best solution found, which is not proven optimal


class Stopped(Exception):
    """The caller asked for the work to stop."""
