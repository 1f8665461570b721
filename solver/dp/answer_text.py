"""Writes a solution as plain lines in the style of PACE 2018, and as JSON."""

import json
import math
from collections.abc import Iterator
from dataclasses import fields

from solver.dp.driver import Driver
from solver.dp.problem import plain_text
from solver.dp.solution import Solution
from solver.errors import LimitError, NoSolutionError, NoTreeError
from solver.graph.weights import format_number

JSON_FORMAT = 1


def answer_lines(driver: Driver, solution: Solution) -> Iterator[str]:
    """Yield the value, and then a line for each part of the solution.

    If any word holds a space, tabs part the words.
    """
    yield f"VALUE {format_number(solution.value)}"
    parts = driver.parts_of(solution)
    has_spaces = any(len(word.split()) != 1 for part in parts for word in part)
    separator = "\t" if has_spaces else " "
    for part in parts:
        yield separator.join(part)


def answer_json(solution: Solution, message: str = "") -> str:
    """Write one object, with a key for each of the solution's fields."""
    members = {"format": str(JSON_FORMAT)}
    for field in fields(solution):
        value = getattr(solution, field.name)
        if field.name in ("value", "lower_bound"):
            members[field.name] = format_number(value)  # json would round a decimal
        elif field.name == "assignment":
            states = {str(vertex): _json_state(state) for vertex, state in value.items()}
            members[field.name] = json.dumps(states)
        else:
            members[field.name] = json.dumps(value)
    if message:
        members["message"] = json.dumps(message)
    return "{" + ", ".join(f'"{key}": {text}' for key, text in members.items()) + "}"


def _json_state(state: object) -> object:
    """A state that JSON has no type for becomes text."""
    is_finite_float = isinstance(state, float) and math.isfinite(state)
    if is_finite_float or isinstance(state, str | int | None):
        return state
    return plain_text(state)


def failure_status(error: NoSolutionError | LimitError) -> str:
    """Name the way in which a solve has ended without an answer."""
    if isinstance(error, LimitError):
        return "limit"
    return "no-tree" if isinstance(error, NoTreeError) else "no-solution"


def failure_json(error: NoSolutionError | LimitError) -> str:
    """Write the object that stands in for an answer."""
    status = failure_status(error)
    return json.dumps({"format": JSON_FORMAT, "status": status, "message": str(error)})
