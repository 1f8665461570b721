"""Takes a user's own objects out of an answer, before it is sent to the window.

To unpickle such an object, the window's process would have to run the user's file.
"""

from dataclasses import replace

from explorer.problems.plain_numbers import plain_number
from solver.dp.problem import plain_text
from solver.dp.solution import Answer

_PLAIN_TYPES = (type(None), bool, int, float, str)


class _Named:
    """A state such as the member of an enum has one form in JSON, and another as text."""

    text: str

    def __str__(self) -> str:
        return self.text


class _NamedInt(_Named, int):
    pass


class _NamedFloat(_Named, float):
    pass


class _NamedStr(_Named, str):
    pass


def plain_answer(answer: Answer) -> Answer:
    """Return an answer that is written exactly as this one is, both as lines and as JSON."""
    solution = answer.solution
    plain_solution = replace(
        solution,
        value=plain_number(solution.value),
        lower_bound=plain_number(solution.lower_bound),
        assignment={vertex: _plain_state(state) for vertex, state in solution.assignment.items()},
    )
    return answer._replace(solution=plain_solution)


def _plain_state(state: object) -> object:
    if type(state) in _PLAIN_TYPES:
        return state
    named: _Named
    if isinstance(state, int):
        named = _NamedInt(state)
    elif isinstance(state, float):
        named = _NamedFloat(state)
    elif isinstance(state, str):
        named = _NamedStr(state.encode(errors="surrogatepass"), errors="surrogatepass")
    else:
        return plain_text(state)
    named.text = plain_text(state)
    return named
