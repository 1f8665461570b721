"""The ways in which a solve can end without a tree."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from solver.dp.solution import Solution


class InputError(ValueError):
    """A file, graph or option cannot be used. The message names the cause and the place."""


class NoTreeError(ValueError):
    """No path joins two of the terminals, so there is no Steiner tree."""


class LimitError(RuntimeError):
    """A limit of time, memory or width was reached."""

    best: "Solution | None" = None  # the best tree found, which is not proven optimal


class Stopped(Exception):
    """The caller asked for the work to stop."""
