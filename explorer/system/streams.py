"""Standard output and standard error, made to take any text on any machine."""

import io
import os
import sys


def prepare_streams() -> None:
    """Give this process both streams, and write UTF-8 to any that is not a terminal.

    Under `pythonw` there are no streams at all. And on Windows, Python writes to files and pipes
    in the local code page, which lacks most of the world's letters.
    """
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            stream = io.TextIOWrapper(io.FileIO(os.devnull, "w"), encoding="utf-8")
            setattr(sys, name, stream)
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
