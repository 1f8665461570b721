"""The two classes that a problem of one's own is written with.

A DP on a nice tree decomposition keeps a table at every node. A row of a table has a state, which
says all that the rest of the graph needs to know of a partial solution, and a value. The rules of
a problem say which rows a node makes from the rows of its children.

Every rule yields what it adds to the value. Under the goal `count`, a value is a number of partial
solutions. It is multiplied by what a rule yields, so a rule that adds nothing yields 1 there.
"""

from collections.abc import Hashable, Iterable, Mapping
from typing import Any

Value = Any  # an int, a Decimal or a float, like the weights


class _Definition:
    """This is what both kinds of problem have in common."""

    goal: str = "min"  # or "max", or "count"

    def value_of(self, graph: Any, assignment: Mapping[Any, Any]) -> Value | None:
        """Return a candidate's value by the problem's definition, or None if it is no solution.

        This is optional. With it, every answer is checked, and so is the DP by brute force.
        `graph` is a networkx graph whose vertices and edges have a `weight`. `assignment` maps
        each vertex to the state in which it is forgotten. Under the goal `count`, a solution has
        the value 1. A `Problem` without `state_of` is given True or False for each vertex.
        """
        raise NotImplementedError

    def candidates(self, graph: Any) -> Iterable[Any]:
        """Yield everything that brute force should try, such as all sets of edges.

        This is optional, and is for solutions that the vertices' states do not spell out.
        `value_of` is then given these in the place of assignments.
        """
        raise NotImplementedError


class VertexProblem(_Definition):
    """A problem in which each vertex of the bag has one of a few states.

    A state is any hashable value. Write `introduce`, `edge` and `forget`, and perhaps `join`.
    """

    def introduce(self, vertex: Any) -> Iterable[Hashable]:
        """Return the states that a new vertex can take."""
        raise NotImplementedError

    def edge(self, a: Any, b: Any, weight: Value) -> Iterable[tuple[Hashable, Hashable, Value]]:
        """Yield the states that an edge's ends can have afterwards, and what the edge adds.

        Yielding nothing drops the row. For a loop, `a` and `b` are the state of one vertex, so
        only the outcomes in which they stay equal count.
        """
        raise NotImplementedError

    def forget(self, state: Any, weight: Value) -> Iterable[Value]:
        """Yield what a vertex adds as it leaves the bag. Yielding nothing drops the row.

        Each vertex is forgotten exactly once, so this is the place to charge its weight.
        """
        raise NotImplementedError

    def join(self, a: Any, b: Any) -> Iterable[Hashable]:
        """Yield the states of a vertex that has the state `a` on one side and `b` on the other.

        By default, the two sides must agree.
        """
        if a == b:
            yield a

    def describe(self, state: Any) -> str:
        """Return the words for one vertex's state in the window's tables."""
        return plain_text(state)


class Problem(_Definition):
    """A problem whose state is one hashable value for the whole bag.

    Write `leaf`, `introduce`, `edge`, `forget` and `join`. Each yields pairs of a state and what
    it adds. Vertices are given by the labels that they have in the graph.
    """

    def leaf(self) -> Iterable[tuple[Hashable, Value]]:
        """Yield the rows of an empty bag with nothing below it."""
        raise NotImplementedError

    def introduce(self, state: Any, vertex: Any) -> Iterable[tuple[Hashable, Value]]:
        """Yield what a row can become when a vertex enters the bag, with no edges yet."""
        raise NotImplementedError

    def edge(self, state: Any, u: Any, v: Any, weight: Value) -> Iterable[tuple[Hashable, Value]]:
        """Yield what a row can become at an edge. Each edge of the graph comes exactly once."""
        raise NotImplementedError

    def forget(self, state: Any, vertex: Any, weight: Value) -> Iterable[tuple[Hashable, Value]]:
        """Yield what a row can become when a vertex leaves the bag.

        Each vertex is forgotten exactly once, so this is the place to charge its weight.
        """
        raise NotImplementedError

    def join(self, left: Any, right: Any) -> Iterable[tuple[Hashable, Value]]:
        """Yield what two rows over the same bag make together.

        The engine combines the two rows' own values. Yield only what comes on top of them.
        """
        raise NotImplementedError

    def join_key(self, state: Any) -> Hashable:
        """Return a key, so that `join` is called only for two states with equal keys.

        This is optional, and saves much time. By default, every pair of rows is tried.
        """
        return None

    def accept(self, state: Any) -> bool:
        """Say whether a state of the empty bag at the root is an answer. By default all are."""
        return True

    def describe(self, state: Any) -> Iterable[str]:
        """Return the chips of a row in the window's tables, as a short text for each.

        This is optional. By default, each member of a set or a tuple is a chip.
        """
        if isinstance(state, frozenset):
            return sorted(map(plain_text, state))
        if isinstance(state, tuple):
            return [plain_text(member) for member in state]
        return [plain_text(state)]

    def state_of(self, state: Any, vertex: Any) -> Hashable:
        """Return one vertex's own state within the state of a bag that holds it.

        This is optional. With it, a solution has an assignment, and the window colours the
        vertices by their states.
        """
        raise NotImplementedError


AnyProblem = Problem | VertexProblem


def has_own(problem: AnyProblem, method: str) -> bool:
    """Say whether the problem's author wrote this method, and did not just inherit it."""
    return _is_written(type(problem), method)


def missing_rules(problem_class: type[AnyProblem]) -> list[str]:
    """List the methods that a class must have and lacks."""
    required = ["introduce", "edge", "forget"]
    if not issubclass(problem_class, VertexProblem):
        required = ["leaf", *required, "join"]
    return [method for method in required if not _is_written(problem_class, method)]


def _is_written(problem_class: type[AnyProblem], method: str) -> bool:
    base = VertexProblem if issubclass(problem_class, VertexProblem) else Problem
    return getattr(problem_class, method, None) is not getattr(base, method, None)


def plain_text(value: object) -> str:
    """Write a state without Python's quotation marks, and with its sets in a fixed order.

    This is the one spelling of a state in the window, in an answer and in a check's report.
    """
    if isinstance(value, frozenset):
        return "{" + ", ".join(sorted(map(plain_text, value))) + "}"
    if isinstance(value, tuple):
        return "(" + ", ".join(map(plain_text, value)) + ")"
    return str(value)
