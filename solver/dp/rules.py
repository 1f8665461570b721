"""Applies a problem's rules to whole rows, so that the engine need not know its kind.

The state of a `VertexProblem`'s row is a tuple, with one state for each vertex of the bag. The
vertices are in the order of their numbers.
"""

import functools
import itertools
from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import Any

from solver.dp.calling import Caller
from solver.dp.problem import AnyProblem, Value, VertexProblem
from solver.graph.components import Components
from solver.graph.instance import Graph

State = Any
Bag = Sequence[int]  # sorted
Outcomes = Iterable[tuple[State, Value]]  # each is a state, and what it adds

_STATE_AND_VALUE = ("state", "value")
_MOST_REMEMBERED_CALLS = 100_000


class Rules(ABC):
    """Vertices and edges are given by their numbers. `bag` is always the bag of `state`."""

    def __init__(self, problem: AnyProblem, graph: Graph) -> None:
        self.problem = problem
        self.graph = graph
        self.caller = Caller(problem)
        self.goal = self.caller.goal

    @abstractmethod
    def leaf(self) -> Outcomes: ...

    @abstractmethod
    def introduce(self, state: State, bag: Bag, vertex: int) -> Outcomes: ...

    @abstractmethod
    def edge(self, state: State, bag: Bag, edge: int) -> Outcomes: ...

    @abstractmethod
    def forget(self, state: State, bag: Bag, vertex: int) -> Outcomes: ...

    @abstractmethod
    def join(self, left: State, right: State) -> Outcomes: ...

    @abstractmethod
    def join_key(self, left: list[State], right: list[State]) -> Callable[[State], Hashable]:
        """Return a function that gives equal keys to any two of these states that can be joined."""

    @abstractmethod
    def accepts(self, state: State) -> bool:
        """Say whether a state of the root is an answer."""

    @property
    def has_vertex_states(self) -> bool:
        """Say whether `state_of` may be called."""
        return self.caller.has_vertex_states

    @abstractmethod
    def state_of(self, state: State, bag: Bag, vertex: int) -> Hashable:
        """Return one vertex's own state."""


class BagRules(Rules):
    """The rules of a `Problem` are about whole rows already, and only need labels and weights."""

    def leaf(self) -> Outcomes:
        return self.caller.yielded("leaf", _STATE_AND_VALUE)

    def introduce(self, state: State, bag: Bag, vertex: int) -> Outcomes:
        return self.caller.yielded("introduce", _STATE_AND_VALUE, state, self.graph.names[vertex])

    def edge(self, state: State, bag: Bag, edge: int) -> Outcomes:
        u, v = (self.graph.names[end] for end in self.graph.ends[edge])
        weight = self.graph.weight_of_edge(edge)
        return self.caller.yielded("edge", _STATE_AND_VALUE, state, u, v, weight)

    def forget(self, state: State, bag: Bag, vertex: int) -> Outcomes:
        label = self.graph.names[vertex]
        weight = self.graph.weight_of_vertex(vertex)
        return self.caller.yielded("forget", _STATE_AND_VALUE, state, label, weight)

    def join(self, left: State, right: State) -> Outcomes:
        return self.caller.yielded("join", _STATE_AND_VALUE, left, right)

    def join_key(self, left: list[State], right: list[State]) -> Callable[[State], Hashable]:
        return functools.partial(self.caller.hashable, "join_key")

    def accepts(self, state: State) -> bool:
        return self.caller.verdict("accept", state)

    def state_of(self, state: State, bag: Bag, vertex: int) -> Hashable:
        return self.caller.hashable("state_of", state, self.graph.names[vertex])


class VertexRules(Rules):
    """The rules of a `VertexProblem` are about one or two vertices, and the others stay as is."""

    def __init__(self, problem: VertexProblem, graph: Graph) -> None:
        super().__init__(problem, graph)
        # The same few questions come up for row after row, so the answers are remembered.
        remember = functools.lru_cache(_MOST_REMEMBERED_CALLS, typed=True)
        self._ask = remember(self.caller.yielded)
        self._edge_weight = remember(graph.weight_of_edge)
        self._vertex_weight = remember(graph.weight_of_vertex)
        self._ends = graph.ends.tolist()

    def first_states(self, vertex: int) -> list[Hashable]:
        """Return the states that a vertex can take when it is introduced."""
        return self._ask("introduce", ("state",), self.graph.names[vertex])

    def leaf(self) -> Outcomes:
        return [((), self.goal.nothing)]

    def introduce(self, state: State, bag: Bag, vertex: int) -> Outcomes:
        place = sum(other < vertex for other in bag)
        for own in self.first_states(vertex):
            yield (*state[:place], own, *state[place:]), self.goal.nothing

    def edge(self, state: State, bag: Bag, edge: int) -> Outcomes:
        u, v = self._ends[edge]
        place_of_u = bag.index(u)
        place_of_v = bag.index(v)
        arguments = state[place_of_u], state[place_of_v], self._edge_weight(edge)
        for a, b, adds in self._ask("edge", ("state", "state", "value"), *arguments):
            if u == v and a != b:
                continue  # the two ends of a loop are one vertex, which has one state
            after = list(state)
            after[place_of_u] = a
            after[place_of_v] = b
            yield tuple(after), adds

    def forget(self, state: State, bag: Bag, vertex: int) -> Outcomes:
        place = bag.index(vertex)
        rest = state[:place] + state[place + 1 :]
        for adds in self._ask("forget", ("value",), state[place], self._vertex_weight(vertex)):
            yield rest, adds

    def join(self, left: State, right: State) -> Outcomes:
        choices = map(self._joined, left, right)
        for state in itertools.product(*choices):
            yield state, self.goal.nothing

    def _joined(self, a: Hashable, b: Hashable) -> list[Hashable]:
        return self._ask("join", ("state",), a, b)

    def join_key(self, left: list[State], right: list[State]) -> Callable[[State], Hashable]:
        """Sort each vertex's states into classes, such that a join never crosses two classes.

        In dominating set, for example, `chosen` is one class and the other states are another.
        """
        classes = [
            self._classes(on_left, on_right)
            for on_left, on_right in zip(_columns(left), _columns(right), strict=False)
        ]

        def key(state: State) -> Hashable:
            return tuple(class_of[own] for class_of, own in zip(classes, state, strict=False))

        return key

    def _classes(self, on_left: list[Hashable], on_right: list[Hashable]) -> dict[Hashable, int]:
        states = dict.fromkeys(on_left + on_right)
        number_of = {state: number for number, state in enumerate(states)}
        classes = Components(len(states))
        for a, b in itertools.product(on_left, on_right):
            if self._joined(a, b):
                classes.connect(number_of[a], number_of[b])
        return {state: classes.find(number) for state, number in number_of.items()}

    def accepts(self, state: State) -> bool:
        return True

    def state_of(self, state: State, bag: Bag, vertex: int) -> Hashable:
        return state[bag.index(vertex)]


def _columns(rows: list[State]) -> list[list[Hashable]]:
    """List, for each vertex of the bag, the different states that it has in these rows."""
    return [list(dict.fromkeys(column)) for column in zip(*rows, strict=True)]


def rules_of(problem: AnyProblem, graph: Graph) -> Rules:
    """Return the rules of either kind of problem on this graph."""
    if isinstance(problem, VertexProblem):
        return VertexRules(problem, graph)
    return BagRules(problem, graph)
