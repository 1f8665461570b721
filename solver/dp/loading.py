"""Loads a problem from a Python file that the user has named. This runs the file."""

import hashlib
import linecache
import sys
import traceback
import types
from pathlib import Path

from solver.dp.calling import error_at, error_text
from solver.dp.problem import AnyProblem, Problem, VertexProblem
from solver.errors import InputError, ProblemError


def split_name(name: str) -> tuple[Path, str] | None:
    """Split `FILE.py` or `FILE.py:Class` into its parts. Any other name gives None."""
    if name.lower().endswith(".py"):
        return Path(name), ""
    file, _, class_name = name.rpartition(":")
    return (Path(file), class_name) if file.lower().endswith(".py") else None


def read_source(path: Path) -> bytes:
    """Return the file's content, without running it."""
    try:
        return path.read_bytes()
    except OSError as error:
        reason = (error.strerror or str(error)).lower()
        raise InputError(f"{path}: cannot read the file: {reason}") from None


def load_problem(path: Path, class_name: str, source: bytes) -> AnyProblem:
    """Run the source of a file, and return an object of the problem class that it defines.

    Without a class name, the file must define exactly one problem.
    """
    problem_class = _find_class(_run_module(path, source), path, class_name)
    try:
        return problem_class()
    except (Exception, SystemExit) as error:
        complaint = f"{problem_class.__name__}() raised {error_text(error)}"
        raise error_at(problem_class, complaint) from error


def _run_module(path: Path, source: bytes) -> types.ModuleType:
    """Make a fresh module each time. Python's own cache can miss a file that was just saved."""
    file = str(path)
    module = types.ModuleType("bagwise_problem_" + hashlib.sha256(source).hexdigest()[:12])
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses and enums look their module up
    linecache.checkcache(file)
    folder = str(path.resolve().parent)
    sys.path.append(folder)  # so that the file can import its neighbours
    try:
        exec(compile(source, file, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        raise _error_in(file, error) from error
    finally:
        sys.path.remove(folder)
    return module


def _error_in(file: str, error: BaseException) -> ProblemError:
    if isinstance(error, SyntaxError) and error.filename == file:
        return ProblemError(f"{type(error).__name__}: {error.msg}", file, error.lineno)
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == file]
    return ProblemError(error_text(error), file, lines[-1] if lines else None)


def _find_class(module: types.ModuleType, path: Path, class_name: str) -> type[AnyProblem]:
    classes = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type)
        and issubclass(value, Problem | VertexProblem)
        and value.__module__ == module.__name__
    }
    if not classes:
        complaint = "the file defines no subclass of solver.VertexProblem or solver.Problem"
        raise ProblemError(complaint, str(path))
    if class_name in classes:
        return classes[class_name]
    if not class_name and len(set(classes.values())) == 1:
        return next(iter(classes.values()))
    choices = " or ".join(f"{path.name}:{name}" for name in classes)
    fault = f"has no problem called {class_name}" if class_name else "defines several problems"
    raise ProblemError(f"the file {fault}; choose {choices}", str(path))
