"""A solution as PACE 2018's answer, and as JSON."""

import json
from collections.abc import Iterator
from dataclasses import fields

from solver.dp.solution import Solution
from solver.graph.weights import format_number

JSON_FORMAT = 1


def answer_lines(solution: Solution) -> Iterator[str]:
    yield f"VALUE {format_number(solution.value)}"
    spaced = any(len(str(name).split()) != 1 for edge in solution.edges for name in edge)
    for u, v in solution.edges:
        yield f"{u}\t{v}" if spaced else f"{u} {v}"


def answer_json(solution: Solution, message: str = "") -> str:
    members = [f'"format": {JSON_FORMAT}']
    for field in fields(solution):
        value = getattr(solution, field.name)
        if field.name in ("value", "lower_bound"):
            members.append(f'"{field.name}": {format_number(value)}')  # json would round a decimal
        elif not field.name.startswith("_"):
            members.append(f'"{field.name}": {json.dumps(value)}')
    members += [f'"message": {json.dumps(message)}'] * bool(message)
    return "{" + ", ".join(members) + "}"


def failure_json(status: str, message: str) -> str:
    return json.dumps({"format": JSON_FORMAT, "status": status, "message": message})
