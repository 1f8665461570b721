"""Finds the place in a user's own code that an error, or a running thread, has reached."""

import inspect
import sysconfig
import traceback
from collections.abc import Callable, Iterable
from pathlib import Path
from types import FrameType
from typing import Any, NamedTuple

from solver.errors import ProblemError

_MOST_KEPT_CALLS = 30  # of a traceback
_SOLVER_FOLDER = Path(__file__).parents[1]
_LIBRARY_FOLDERS = (
    _SOLVER_FOLDER,
    _SOLVER_FOLDER.with_name("explorer"),
    *(Path(sysconfig.get_path(name)) for name in ("stdlib", "purelib", "platlib")),
)


class Place(NamedTuple):
    """A place is a line of a file, in a frame that runs it or once ran it."""

    file: str
    line: int
    frame: FrameType


def users_places(frames: Iterable[tuple[FrameType, int]], own_file: str | None) -> list[Place]:
    """Keep the frames that run the problem's own file, or any file that is not a library's."""
    places = [Place(frame.f_code.co_filename, line, frame) for frame, line in frames]
    return [place for place in places if place.file == own_file or not _is_library(place.file)]


def _is_library(file: str) -> bool:
    """Code that Python generates, such as a dataclass's methods, has a name like `<string>`."""
    if file.startswith("<"):
        return True
    path = Path(file)
    return "site-packages" in path.parts or any(map(path.is_relative_to, _LIBRARY_FOLDERS))


def last_place(error: BaseException, own_file: str | None) -> Place | None:
    """Return the deepest line of the user's code that the error passed through."""
    places = users_places(traceback.walk_tb(error.__traceback__), own_file)
    if places:
        return places[-1]
    # Python replaces a `StopIteration` that leaves a generator, and the line stays with the cause.
    return None if error.__cause__ is None else last_place(error.__cause__, own_file)


def shorten_traceback(error: BaseException) -> None:
    """Keep only the deepest calls of an error that becomes the cause of another.

    Once Dask is imported, an error is pickled with its cause and their tracebacks. The thousand
    calls of an endless recursion are too many for that.
    """
    calls = []
    call = error.__traceback__
    while call is not None:
        calls.append(call)
        call = call.tb_next
    if len(calls) > _MOST_KEPT_CALLS:
        error.__traceback__ = calls[-_MOST_KEPT_CALLS]


def place_of(definition: Callable[..., Any]) -> tuple[str | None, int | None]:
    """Return the file and the first line of a function or a class, as far as they are known."""
    if code := getattr(inspect.unwrap(definition), "__code__", None):
        return code.co_filename, code.co_firstlineno
    try:
        return inspect.getsourcefile(definition), inspect.getsourcelines(definition)[1]
    except (OSError, TypeError, SyntaxError):
        pass
    # A class of a notebook has no source to look at, so its first method stands in for it.
    for member in getattr(definition, "__dict__", {}).values():
        if inspect.isfunction(member):
            return place_of(member)
    return None, None


def file_of(problem: object) -> str | None:
    """Return the file that holds a problem's rules."""
    return place_of(getattr(type(problem), "edge", type(problem)))[0]


def error_text(error: BaseException) -> str:
    """Write an exception as the last line of a traceback would."""
    name = type(error).__name__
    try:
        message = str(error)
    except Exception:  # the message may show a state whose own `__repr__` is at fault
        message = ""
    return f"{name}: {message}" if message else name


def error_at(definition: Callable[..., Any], complaint: str) -> ProblemError:
    """Make an error that points at the first line of a function or a class."""
    return ProblemError(complaint, *place_of(definition))


def error_within(
    definition: Callable[..., Any], error: BaseException, complaint: str
) -> ProblemError:
    """Make an error that points at the line that raised, or else at the definition."""
    file, first_line = place_of(definition)
    place = last_place(error, file)
    shorten_traceback(error)
    if place is None:
        return ProblemError(complaint, file, first_line)
    return ProblemError(complaint, place.file, place.line)
