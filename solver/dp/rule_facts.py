"""What can be told of a problem's rules by reading them, for a window that never runs them."""

import dis
import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field

from solver.dp.problem import AnyProblem, VertexProblem, has_own

_RULES = ("leaf", "introduce", "edge", "forget", "join")


@dataclass(frozen=True)
class RuleFacts:
    is_by_vertex: bool = True  # the problem is a `VertexProblem`
    has_own_join: bool = False
    uses_edge_weights: bool = True
    docstrings: Mapping[str, str] = field(default_factory=dict)  # each rule's first paragraph


def facts_of(problem: AnyProblem) -> RuleFacts:
    """Read the facts off the methods that the problem's author wrote."""
    own_rules = [rule for rule in _RULES if has_own(problem, rule)]
    return RuleFacts(
        is_by_vertex=isinstance(problem, VertexProblem),
        has_own_join="join" in own_rules,
        uses_edge_weights=_may_read_last_argument(getattr(type(problem), "edge", None)),
        docstrings={rule: _summary(getattr(type(problem), rule)) for rule in own_rules},
    )


def _summary(method: object) -> str:
    docstring = method.__doc__ if inspect.isfunction(method) else None
    paragraphs = inspect.cleandoc(str(docstring or "")).split("\n\n")
    return " ".join(paragraphs[0].split())


def _may_read_last_argument(method: object) -> bool:
    """Say whether a method's code mentions its last parameter. If in doubt, say that it does."""
    if not inspect.isfunction(method):
        return True
    code = method.__code__
    if code.co_flags & inspect.CO_VARARGS or method.__defaults__ or not code.co_argcount:
        return True
    name = code.co_varnames[code.co_argcount - 1]
    for instruction in dis.get_instructions(code):
        # Newer versions of Python load two variables with one instruction.
        names = (
            instruction.argval if isinstance(instruction.argval, tuple) else [instruction.argval]
        )
        if name in names:
            return True
    return False
