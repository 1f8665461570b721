"""The ways in which a solve can end without a tree."""


class InputError(ValueError):
    """A file, graph or option cannot be used. The message names the cause and the place."""


class NoTreeError(ValueError):
    """No path joins two of the terminals, so there is no Steiner tree."""


class LimitError(RuntimeError):
    """A limit of time, memory or width was reached."""


class Stopped(Exception):
    """The caller asked for the work to stop."""
