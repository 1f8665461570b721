"""Calls a problem's own code, and turns whatever goes wrong in it into one clear message."""

import inspect
import numbers
import reprlib
import traceback
from collections.abc import Callable, Hashable, Iterable
from decimal import Decimal
from typing import Any

from solver.dp.goals import GOALS
from solver.dp.problem import AnyProblem, Value, VertexProblem, has_own
from solver.errors import ProblemError

_MOST_OUTCOMES = 1_000_000  # of one call; a rule that yields more is taken to be endless

_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = 80
_SHORT.maxtuple = _SHORT.maxfrozenset = 16


class Caller:
    """Every call of a problem's methods goes through here."""

    def __init__(self, problem: AnyProblem) -> None:
        self.problem = problem
        self._require_a_whole_problem()
        self.goal = GOALS[problem.goal]

    def returned(self, method: str, *arguments: Any) -> Any:
        """Return what the method returns for these arguments."""
        try:
            return getattr(self.problem, method)(*arguments)
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise self._raised(error, method, arguments) from error

    def hashable(self, method: str, *arguments: Any) -> Hashable:
        """Return what the method returns, which must be fit to be the key of a dictionary."""
        result = self.returned(method, *arguments)
        if fault := _state_fault(result):
            raise self._mistake(method, arguments, f"returned {fault}")
        return result

    def yielded(self, method: str, form: tuple[str, ...], *arguments: Any) -> list[Any]:
        """Return all that the method yields, after checking that each item has the right form.

        The form names the parts of an item. Each is a `state` or a `value`.
        """
        items = self.listed(method, *arguments)
        for item in items:
            if fault := self._item_fault(item, form):
                raise self._mistake(method, arguments, f"yielded {fault}")
        return items

    def listed(self, method: str, *arguments: Any) -> list[Any]:
        """Return all that the method yields. It may also return a list, or None for nothing."""
        result = self.returned(method, *arguments)
        if result is None:
            return []
        if isinstance(result, str) or not isinstance(result, Iterable):
            advice = "write yield in place of return, or return a list"
            raise self._mistake(method, arguments, f"returned {_SHORT.repr(result)}; {advice}")
        items = []
        try:
            for item in result:
                items.append(item)
                if len(items) > _MOST_OUTCOMES:
                    break
        except MemoryError:
            raise
        except (Exception, SystemExit) as error:
            raise self._raised(error, method, arguments) from error
        if len(items) > _MOST_OUTCOMES:
            complaint = f"yielded more than {_MOST_OUTCOMES:,} times; is its loop endless?"
            raise self._mistake(method, arguments, complaint)
        return items

    def _item_fault(self, item: Any, form: tuple[str, ...]) -> str | None:
        parts = (item,) if len(form) == 1 else item
        if not isinstance(parts, tuple | list) or len(parts) != len(form):
            return f"{_SHORT.repr(item)}, but it must yield ({', '.join(form)})"
        for part, role in zip(parts, form, strict=True):
            fault = _state_fault(part) if role == "state" else self._value_fault(part)
            if fault:
                return fault
        return None

    def _value_fault(self, value: Value) -> str | None:
        if self.goal.counts and not isinstance(value, numbers.Integral):
            return f"the value {_SHORT.repr(value)}, but a count must be a whole number"
        if not isinstance(value, numbers.Real | Decimal) or value != value:
            return f"the value {_SHORT.repr(value)}, which is not a number"
        return None

    def _require_a_whole_problem(self) -> None:
        problem = self.problem
        name = type(problem).__name__
        if not isinstance(problem.goal, str) or problem.goal not in GOALS:
            complaint = f'the goal of {name} is {problem.goal!r}, and not "min", "max" or "count"'
            raise error_at(type(problem), complaint)
        required = ["introduce", "edge", "forget"]
        if not isinstance(problem, VertexProblem):
            required = ["leaf", *required, "join"]
        for method in required:
            if not has_own(problem, method):
                raise error_at(type(problem), f"{name} needs a method called {method}")

    def _raised(
        self, error: BaseException, method: str, arguments: tuple[Any, ...]
    ) -> ProblemError:
        """Blame the deepest line of the method's own file that the error passed through."""
        function = getattr(type(self.problem), method)
        file, line = place_of(function)
        for frame in traceback.extract_tb(error.__traceback__):
            if frame.filename == file:
                line = frame.lineno
        complaint = f"{self._call_text(method, arguments)} raised {error_text(error)}"
        return ProblemError(complaint, file, line)

    def _mistake(self, method: str, arguments: tuple[Any, ...], complaint: str) -> ProblemError:
        function = getattr(type(self.problem), method)
        return error_at(function, f"{self._call_text(method, arguments)} {complaint}")

    def _call_text(self, method: str, arguments: tuple[Any, ...]) -> str:
        """Write the call with the author's own names for its arguments, if they can be had."""
        texts = [_SHORT.repr(argument) for argument in arguments]
        try:
            names = list(inspect.signature(getattr(self.problem, method)).parameters)
        except (TypeError, ValueError):
            names = []
        if len(names) == len(texts):
            texts = [f"{name}={text}" for name, text in zip(names, texts, strict=True)]
        return f"{method}({', '.join(texts)})"


def _state_fault(state: Any) -> str | None:
    try:
        hash(state)
    except TypeError:
        advice = "use a tuple for a list, and a frozenset for a set"
        return f"the state {_SHORT.repr(state)}, which is not hashable; {advice}"
    return None


def error_text(error: BaseException) -> str:
    """Write an exception as the last line of a traceback would."""
    return f"{type(error).__name__}: {error}" if str(error) else type(error).__name__


def place_of(definition: Callable[..., Any]) -> tuple[str | None, int | None]:
    """Return the file and the first line of a function or a class, as far as they are known."""
    if code := getattr(inspect.unwrap(definition), "__code__", None):
        return code.co_filename, code.co_firstlineno
    try:
        return inspect.getsourcefile(definition), inspect.getsourcelines(definition)[1]
    except (OSError, TypeError):
        return None, None


def error_at(definition: Callable[..., Any], complaint: str) -> ProblemError:
    """Make an error that points at the first line of a function or a class."""
    return ProblemError(complaint, *place_of(definition))
