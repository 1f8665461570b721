"""Loads a problem from a Python file that the user has named. This runs the file."""

import hashlib
import importlib
import inspect
import linecache
import sys
import types
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from solver.dp.places import error_text, error_within, last_place, shorten_traceback
from solver.dp.problem import AnyProblem, Problem, VertexProblem, missing_rules
from solver.errors import InputError, ProblemError, UnclearClassError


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

    Without a class name, the file must define exactly one problem, apart from helpers.
    """
    problem_class = _find_class(_run_module(path, source), path, class_name)
    try:
        return problem_class()
    except (Exception, SystemExit) as error:
        complaint = f"{problem_class.__name__}() raised {error_text(error)}"
        raise error_within(problem_class, error, complaint) from error


def _run_module(path: Path, source: bytes) -> types.ModuleType:
    """Make a fresh module each time. Python's own cache can miss a file that was just saved."""
    file = str(path)
    module = types.ModuleType("bagwise_problem_" + hashlib.sha256(source).hexdigest()[:12])
    module.__file__ = file
    sys.modules[module.__name__] = module  # dataclasses and enums look their module up
    linecache.checkcache(file)
    try:
        with _neighbours_importable(path.resolve().parent):
            exec(compile(source, file, "exec", dont_inherit=True), module.__dict__)
    except (Exception, SystemExit) as error:
        raise _error_in(file, error) from error
    return module


@contextmanager
def _neighbours_importable(folder: Path) -> Iterator[None]:
    """Let a file import the files beside it. They are read afresh too, as they may be edited."""
    known_modules = set(sys.modules)
    wrote_no_bytecode = sys.dont_write_bytecode
    sys.dont_write_bytecode = True
    sys.path.append(str(folder))
    importlib.invalidate_caches()
    try:
        yield
    finally:
        sys.dont_write_bytecode = wrote_no_bytecode
        if str(folder) in sys.path:
            sys.path.remove(str(folder))
        for name in set(sys.modules) - known_modules:
            file = getattr(sys.modules[name], "__file__", None)
            if file and Path(file).parent == folder:
                del sys.modules[name]


def _error_in(file: str, error: BaseException) -> ProblemError:
    """Blame the line that raised. That of a syntax error never ran, but the error knows it."""
    if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
        return ProblemError(f"{type(error).__name__}: {error.msg}", error.filename, error.lineno)
    place = last_place(error, file)
    shorten_traceback(error)
    if place is None:
        return ProblemError(error_text(error), file)
    return ProblemError(error_text(error), place.file, place.line)


def _find_class(module: types.ModuleType, path: Path, class_name: str) -> type[AnyProblem]:
    classes = {
        name: value
        for name, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Problem | VertexProblem)
    }
    if class_name in classes:
        return classes[class_name]
    own = {name: value for name, value in classes.items() if value.__module__ == module.__name__}
    if not own:
        complaint = "the file defines no subclass of solver.VertexProblem or solver.Problem"
        raise ProblemError(complaint, str(path))
    offered = _without_helpers(own)
    if not class_name and len(set(offered.values())) == 1:
        return next(iter(offered.values()))
    choices = " or ".join(f"{path.name}:{name}" for name in offered)
    fault = f"has no problem called {class_name}" if class_name else "defines several problems"
    error = UnclearClassError(f"the file {fault}; choose {choices}", str(path))
    error.classes = list(offered)
    raise error


def _without_helpers(classes: dict[str, type[AnyProblem]]) -> dict[str, type[AnyProblem]]:
    """Leave out each base of another class that is private, or no whole problem by itself."""
    bases = {base for value in classes.values() for base in value.__mro__[1:]}
    return {
        name: value
        for name, value in classes.items()
        if value not in bases or not (name.startswith("_") or _is_unfinished(value))
    }


def _is_unfinished(problem_class: type[AnyProblem]) -> bool:
    """Say whether a class lacks a rule, or cannot be made without arguments."""
    if missing_rules(problem_class) or inspect.isabstract(problem_class):
        return True
    try:
        inspect.signature(problem_class).bind()
    except TypeError:
        return True
    return False
