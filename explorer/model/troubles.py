"""Words what went wrong in a user's own code, and finds the line that it happened on."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from explorer.worker.process import Place, WorkerEnded
from solver.errors import ProblemError, Stopped


class Trouble(NamedTuple):
    """A trouble is a complaint about a file, and about one line of it if that is known."""

    complaint: str
    file: Path
    line: int | None = None
    line_text: str = ""

    @property
    def place(self) -> str:
        return f"{self.file.name}, line {self.line}" if self.line else self.file.name


class Source(NamedTuple):
    """This is a file as it was when it ran. It may have been saved again since."""

    path: Path
    content: bytes

    def trouble_from(self, error: Exception) -> Trouble:
        """Describe an error that came of running this file."""
        if isinstance(error, ProblemError):
            return self.trouble_at(error.complaint, error.file, error.line)
        if isinstance(error, WorkerEnded):
            complaint = f"the process that ran your code {error.how}"
            return Trouble(complaint, self.path)
        return Trouble(str(error).removeprefix(f"{self.path}: "), self.path)

    def trouble_if_stuck(self, places: Sequence[Place]) -> Trouble | None:
        """Describe where this file's code was when it had to be ended, if it was running at all."""
        own = [place for place in places if Path(place.file) == self.path]
        if not own:
            return None
        complaint = "your code was still running here when you stopped it. Is its loop endless?"
        return self.trouble_at(complaint, own[-1].file, own[-1].line)

    def trouble_at(self, complaint: str, file: str | None, line: int | None) -> Trouble:
        """Add the text of the line, which may also be in a file that this one imports."""
        path = self.path if file is None else Path(file)
        content = self.content if path == self.path else _content_of(path)
        lines = content.splitlines()
        if line is None or not 1 <= line <= len(lines):
            return Trouble(complaint, path, line)
        return Trouble(complaint, path, line, lines[line - 1].decode(errors="replace").strip())


def was_stuck(error: Exception | None) -> bool:
    """Say whether work was stopped in a user's code that had to be ended by force.

    The solver adds a note to such a stop.
    """
    return isinstance(error, Stopped) and hasattr(error, "__notes__")


def _content_of(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():
            return path.read_bytes()
    return b""
