"""Lets a user's code print in the worker, whatever has become of the terminal."""

import io
import os
import sys
from typing import Any


class _ForgivingFile(io.FileIO):
    """What cannot be written is dropped. The terminal or the pipe may have been closed."""

    def write(self, data: Any) -> int:
        try:
            written = super().write(data)
        except OSError:
            written = None
        return len(data) if written is None else written


def make_printing_safe() -> None:
    """Write every line at once, since a worker is ended without a chance to flush."""
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if sys.platform == "win32" and stream.isatty():
            continue  # a console there has a file class of its own, and flushes lines anyway
        file = _ForgivingFile(os.dup(stream.fileno()), "w")
        safe = io.TextIOWrapper(
            io.BufferedWriter(file), stream.encoding, "backslashreplace", line_buffering=True
        )
        setattr(sys, name, safe)
