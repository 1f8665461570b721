"""Calls a problem's own code, and turns whatever goes wrong in it into one clear message."""

import dis
import functools
import inspect
import itertools
import math
import numbers
import reprlib
from collections.abc import Callable, Hashable, Iterable, Iterator
from contextlib import contextmanager
from decimal import Decimal
from types import CodeType, GeneratorType
from typing import Any

from solver.dp.goals import GOALS
from solver.dp.interrupting import Endless, Interrupted
from solver.dp.places import (
    error_at,
    error_text,
    error_within,
    file_of,
    last_place,
    place_of,
    shorten_traceback,
)
from solver.dp.problem import AnyProblem, Value, VertexProblem, has_own, missing_rules, plain_text
from solver.errors import ProblemError

_MOST_OUTCOMES = 1_000_000  # of one call; a rule that yields more is taken to be endless
_FAULTS = (Exception, SystemExit, Endless)  # what the user's code is blamed for

_LONGEST_TEXT = 80
_SHORT = reprlib.Repr()
_SHORT.maxstring = _SHORT.maxother = _LONGEST_TEXT
_SHORT.maxtuple = _SHORT.maxfrozenset = _SHORT.maxdict = 16

Arguments = tuple[Any, ...]


class _Unfit(Exception):
    """A result cannot be used. The message completes a sentence such as "It yielded ..."."""


class Caller:
    """Every call of a problem's methods goes through here."""

    def __init__(self, problem: AnyProblem) -> None:
        self.problem = problem
        _require_a_whole_problem(problem)
        self.goal = GOALS[problem.goal]
        self.has_vertex_states = isinstance(problem, VertexProblem) or has_own(problem, "state_of")

    def returned(self, method: str, *arguments: Any) -> Any:
        """Return what the method returns for these arguments."""
        try:
            return getattr(self.problem, method)(*arguments)
        except Interrupted as interruption:
            interruption.call = self.call_text(method, arguments)
            raise
        except MemoryError:
            raise
        except _FAULTS as error:
            raise self._raised(error, method, arguments) from error

    def hashable(self, method: str, *arguments: Any) -> Hashable:
        """Return what the method returns, which must be fit to be the key of a dictionary."""
        return self._checked(_as_state, method, arguments)

    def verdict(self, method: str, *arguments: Any) -> bool:
        """Return whether the method says yes."""
        return bool(self._checked(bool, method, arguments))

    def value_of(self, graph: Any, candidate: Any) -> Value | None:
        """Return a candidate's value by the problem's definition, or None if it is no solution."""
        return self._checked(self._as_defined_value, "value_of", (graph, candidate))

    def yielded(self, method: str, form: tuple[str, ...], *arguments: Any) -> list[Any]:
        """Return all that a rule yields, after checking that each item has the right form.

        The form names the parts of an item. Each is a `state` or a `value`.
        """
        items = self._items(method, arguments, form, _MOST_OUTCOMES)
        return self._unless_endless(items, method, arguments)

    def listed(self, method: str, *arguments: Any) -> list[Any]:
        """Return all that the method yields. It may also return a list, or None for nothing."""
        items = self._items(method, arguments, None, _MOST_OUTCOMES)
        return self._unless_endless(items, method, arguments)

    def at_most(self, most: int, method: str, *arguments: Any) -> list[Any] | None:
        """Return all that the method yields, or None if that is more than so many items."""
        return self._items(method, arguments, None, most)

    @contextmanager
    def blaming_states(self) -> Iterator[None]:
        """Catch what goes wrong in the states' own methods, such as `__eq__` and `__str__`.

        Python calls those by itself, wherever states are compared or shown.
        """
        try:
            yield
        except (ProblemError, MemoryError):
            raise
        except _FAULTS as error:
            place = last_place(error, file_of(self.problem))
            if place is None:
                raise
            shorten_traceback(error)
            call = place.frame.f_code.co_name
            if "self" in place.frame.f_locals:
                call += f" of the state {short_text(place.frame.f_locals['self'])}"
            raise ProblemError(f"{call} {_outcome(error)}", place.file, place.line) from error

    def mistake(self, method: str, arguments: Arguments, complaint: str) -> ProblemError:
        """Make an error that shows a call, and points at the first line of its method."""
        return error_at(self._method(method), f"{self.call_text(method, arguments)} {complaint}")

    def call_text(self, method: str, arguments: Arguments) -> str:
        """Write the call with the author's own names for its arguments, if they can be had."""
        texts = [short_text(argument) for argument in arguments]
        try:
            names = list(inspect.signature(self._method(method)).parameters)
        except (TypeError, ValueError):
            names = []
        if len(names) == len(texts):
            texts = [f"{name}={text}" for name, text in zip(names, texts, strict=True)]
        return f"{method}({', '.join(texts)})"

    def _method(self, name: str) -> Callable[..., Any]:
        return getattr(self.problem, name)

    def _checked(self, check: Callable[[Any], Any], method: str, arguments: Arguments) -> Any:
        """Call a method that has one result, and pass that through a check."""
        result = self.returned(method, *arguments)
        if isinstance(result, GeneratorType):
            raise self.mistake(method, arguments, "yields; write return in place of yield")
        try:
            return check(result)
        except _Unfit as fault:
            raise self.mistake(method, arguments, f"returned {fault}") from None
        except _FAULTS as error:
            raise self._raised(error, method, arguments) from error

    def _items(
        self, method: str, arguments: Arguments, form: tuple[str, ...] | None, most: int
    ) -> list[Any] | None:
        """Collect what a method yields, or return None if it yields more than `most` times."""
        result = self.returned(method, *arguments)
        if not isinstance(result, GeneratorType):
            result = self._as_collection(result, method, arguments)
        items = []
        try:
            iterator = iter(result)
            for _ in range(most + 1):
                item = next(iterator)
                if form is None:
                    items.append(item)
                elif (outcome := self._as_outcome(item, form)) is not _DROPPED:
                    items.append(outcome)
        except StopIteration as end:
            if end.value is not None:  # Python would silently throw this away
                complaint = f"returned {short_text(end.value)}; write yield in place of return"
                raise self.mistake(method, arguments, complaint) from None
            return items
        except _Unfit as fault:
            raise self._unfit_item(fault, result, method, arguments) from None
        except Interrupted as interruption:
            interruption.call = self.call_text(method, arguments)
            raise
        except MemoryError:
            raise
        except _FAULTS as error:
            raise self._raised(error, method, arguments) from error
        return None

    def _unless_endless(
        self, items: list[Any] | None, method: str, arguments: Arguments
    ) -> list[Any]:
        if items is None:
            complaint = f"yielded more than {_MOST_OUTCOMES:,} times; is its loop endless?"
            raise self.mistake(method, arguments, complaint)
        return items

    def _as_collection(self, result: Any, method: str, arguments: Arguments) -> Iterable[Any]:
        """Take what a method returned in place of yielding, unless a `yield` is plainly missing."""
        if result is None:
            code = getattr(self._method(method), "__code__", None)
            if code is not None and _only_returns_none(code):
                raise self.mistake(method, arguments, "gave nothing, because it has no yield")
            return ()
        if method == "describe" and isinstance(result, str):
            return [result]  # a single chip
        # A vertex's state may be a tuple itself, whose members would be taken for states.
        is_vertex_join = method == "join" and isinstance(self.problem, VertexProblem)
        is_bare_state = is_vertex_join and any(result is state for state in arguments)
        if is_bare_state or isinstance(result, str) or not isinstance(result, Iterable):
            raise self._not_yielded(result, method, arguments)
        return result

    def _not_yielded(self, result: Any, method: str, arguments: Arguments) -> ProblemError:
        advice = "write yield in place of return, or return a list"
        return self.mistake(method, arguments, f"returned {short_text(result)}; {advice}")

    def _unfit_item(
        self, fault: _Unfit, result: Any, method: str, arguments: Arguments
    ) -> ProblemError:
        """Blame the `yield` at which the rule has paused."""
        if isinstance(result, tuple) and not all(isinstance(item, list) for item in result):
            return self._not_yielded(result, method, arguments)
        complaint = f"{self.call_text(method, arguments)} yielded {fault}"
        frame = getattr(result, "gi_frame", None)
        if frame is None:
            return ProblemError(complaint, *place_of(self._method(method)))
        return ProblemError(complaint, frame.f_code.co_filename, frame.f_lineno)

    def _raised(self, error: BaseException, method: str, arguments: Arguments) -> ProblemError:
        complaint = f"{self.call_text(method, arguments)} {_outcome(error)}"
        return error_within(self._method(method), error, complaint)

    def _as_outcome(self, item: Any, form: tuple[str, ...]) -> Any:
        """Check the parts of one item. If it has a value, that is its last part."""
        is_single = len(form) == 1
        parts = (item,) if is_single else item
        if not isinstance(parts, tuple | list) or len(parts) != len(form):
            raise _Unfit(f"{short_text(item)}, but it must yield ({', '.join(form)})")
        if form[-1] == "state":
            return _as_state(item)
        *states, value = parts
        for state in states:
            _as_state(state)
        value = self._as_value(value)
        if value is None:
            return _DROPPED
        return value if is_single else (*states, value)

    def _as_value(self, value: Any) -> Value | None:
        """Return one of Python's own numbers. An infinitely bad value, as in books, gives None."""
        if type(value) is int:
            return value
        if isinstance(value, numbers.Integral):
            return int(value)  # numpy's integers would overflow
        if self.goal.is_better is None:
            raise _Unfit(f"the value {short_text(value)}, but a count must be a whole number")
        if not isinstance(value, numbers.Real | Decimal) or math.isnan(value):
            raise _Unfit(f"the value {short_text(value)}, which is not a number")
        if math.isinf(value):
            if self.goal.is_better(value, 0):
                raise _Unfit(f"the value {value}, which is better than any solution can be")
            return None
        return value if isinstance(value, Decimal) else float(value)

    def _as_defined_value(self, value: Any) -> Value | None:
        return None if value is None or value is False else self._as_value(value)


_DROPPED = object()  # stands for an outcome that makes no row


def short_text(value: object) -> str:
    """Write a value as Python would, but cut short. This works even if its `__repr__` fails."""
    if type(value).__module__.startswith("networkx."):
        return "<the graph>"
    return _SHORT.repr(value)


def state_text(state: object) -> str:
    """Write a state for a sentence, as the window spells it, but cut short."""
    text = plain_text(state)
    return text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."


def _outcome(error: BaseException) -> str:
    if isinstance(error, Endless):
        return "was still running after several seconds; is its loop endless?"
    return f"raised {error_text(error)}"


def _as_state(state: Any) -> Hashable:
    try:
        hash(state)
    except TypeError as error:
        if error.__traceback__ and error.__traceback__.tb_next and "unhashable" not in str(error):
            raise  # from within a `__hash__` of the user's own
        advice = "use a tuple for a list, and a frozenset for a set"
        raise _Unfit(f"the state {short_text(state)}, which is not hashable; {advice}") from None
    return state


@functools.lru_cache
def _only_returns_none(code: CodeType) -> bool:
    """Say whether a function has no `return` with a value. This reads its compiled code."""
    for before, instruction in itertools.pairwise(dis.get_instructions(code)):
        if instruction.opname == "RETURN_CONST" and instruction.argval is not None:
            return False
        if instruction.opname == "RETURN_VALUE":
            follows_none = before.opname == "LOAD_CONST" and before.argval is None
            if not follows_none or instruction.is_jump_target:
                return False
    return True


def _require_a_whole_problem(problem: AnyProblem) -> None:
    problem_class = type(problem)
    name = problem_class.__name__
    if not isinstance(problem.goal, str) or problem.goal not in GOALS:
        complaint = f'the goal of {name} is {problem.goal!r}, and not "min", "max" or "count"'
        raise error_at(problem_class, complaint)
    if missing := missing_rules(problem_class):
        raise error_at(problem_class, f"{name} needs a method called {missing[0]}")
    if has_own(problem, "candidates") and not has_own(problem, "value_of"):
        raise error_at(problem_class, f"{name} has candidates, but no value_of to judge them")
