"""Finds the true answer on a small graph, by asking `value_of` about every candidate.

The candidates are those that the problem's `candidates` yields. Without that method they are
assignments, in which each vertex takes every state that it had in a run of the DP. If vertices
have no states of their own, each takes True and False.

An unfinished state, such as `waiting` in dominating set, is left out. No solution ends in it, so a
student's `value_of` need not expect it. A state that `forget` refuses and that leads nowhere is
tried all the same, because `forget` may be wrong to refuse it.
"""

import itertools
import math
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

from solver.dp.calling import Caller
from solver.dp.checking.small_graphs import SmallGraph
from solver.dp.checking.survey import Survey
from solver.dp.interrupting import Endless
from solver.dp.problem import Value, has_own
from solver.errors import ProblemError
from solver.runtime.supervisor import Supervisor

_MOST_CANDIDATES = 1100  # on one graph

Choices = Sequence[Sequence[Hashable]]  # the states that each vertex may take


class Counting(NamedTuple):
    """`value_of` can be written in several fair ways for a count. Each has its way of counting."""

    # A `value_of` that only looks for `chosen` accepts a set once for each way to fill in the
    # other states. With this, states that it never tells apart count as one.
    merges_lookalikes: bool = False
    # A `value_of` that was written for the optimum returns a weight. With this, a solution counts
    # once whatever its value.
    ignores_values: bool = False


# The first that fits best is taken, so values are ignored only if nothing else fits as well.
COUNTINGS = [
    Counting(),
    Counting(merges_lookalikes=True),
    Counting(ignores_values=True),
    Counting(merges_lookalikes=True, ignores_values=True),
]


class Judged(NamedTuple):
    """These are a graph's valid candidates, each with its value."""

    graph: SmallGraph
    choices: Choices | None  # None if the problem lists its candidates itself
    solutions: list[tuple[Any, Value]]  # an assignment is a tuple of states here
    tried: int  # the number of candidates, valid or not


class Truth(NamedTuple):
    """The truth is brute force's answer. An optimum comes with a candidate that has it."""

    value: Value | None
    best: Any = None


class BruteForce:
    """Brute force for one problem, which must have `value_of`."""

    def __init__(self, caller: Caller, survey: Survey, supervisor: Supervisor) -> None:
        self._caller = caller
        self._survey = survey
        self._supervisor = supervisor
        self._told_apart: set[frozenset[Hashable]] = set()  # pairs of states
        problem = caller.problem
        self.lists_candidates = has_own(problem, "candidates")
        self.uses_states = not self.lists_candidates and caller.has_vertex_states
        self.counting = Counting()

    def judge(self, graph: SmallGraph, states: Choices) -> Judged | None:
        """Try every candidate, given the vertices' states in a run. None means too many."""
        if self.lists_candidates:
            return self._judge_listed(graph)
        if not self.uses_states:
            return self.judge_assignments(graph, [(False, True)] * len(graph))
        is_unfinished = self._survey.is_unfinished
        choices = [[state for state in own if not is_unfinished(state)] for own in states]
        judged = self.judge_assignments(graph, choices)
        if judged is not None and self._caller.goal.counts:
            self._note_differences(judged, choices)
        return judged

    def judge_assignments(self, graph: SmallGraph, choices: Choices) -> Judged | None:
        """Try every way to give each vertex one of its choices. None means too many."""
        tried = math.prod(map(len, choices))
        if tried > _MOST_CANDIDATES:
            return None
        return Judged(graph, choices, self._solutions(graph, itertools.product(*choices)), tried)

    def truth(self, judged: Judged) -> Truth:
        """Return the optimum or the count of a graph's solutions."""
        goal = self._caller.goal
        if goal.counts:
            return Truth(self.count(judged, self.counting))
        if not judged.solutions:
            return Truth(None)
        best_of = min if goal.name == "min" else max
        best, value = best_of(judged.solutions, key=lambda solution: solution[1])
        return Truth(value, self._as_given(judged.graph, best))

    def count(self, judged: Judged, counting: Counting) -> int:
        """Count the solutions in one of the ways."""
        solutions = judged.solutions
        if self.uses_states and judged.choices is not None:
            distinct = [self._distinct(own, counting) for own in judged.choices]
            solutions = [
                (states, value)
                for states, value in solutions
                if all(state in own for state, own in zip(states, distinct, strict=True))
            ]
        if counting.ignores_values:
            return len(solutions)
        return sum(value for _, value in solutions)

    def lookalikes(self, judged: Judged) -> tuple[Hashable, Hashable] | None:
        """Return two final states of a vertex that `value_of` never told apart, if there are."""
        if not self.uses_states or judged.choices is None:
            return None
        for own in judged.choices:
            final = [state for state in own if state in self._survey.let_go]
            for a, b in itertools.combinations(final, 2):
                if frozenset((a, b)) not in self._told_apart:
                    return a, b
        return None

    def _distinct(self, states: Sequence[Hashable], counting: Counting) -> list[Hashable]:
        """Leave out the states that would only count a solution again."""
        let_go = self._survey.let_go
        kept: list[Hashable] = []
        for state in sorted(states, key=lambda state: state not in let_go):
            is_new = all(frozenset((state, other)) in self._told_apart for other in kept)
            if is_new or (state in let_go and not counting.merges_lookalikes):
                kept.append(state)
        return kept

    def _note_differences(self, judged: Judged, choices: Choices) -> None:
        """Two states are told apart if changing one to the other at a vertex changes a value."""
        value_of = dict(judged.solutions)
        for states, value in judged.solutions:
            for vertex, own in enumerate(choices):
                for other in own:
                    changed = (*states[:vertex], other, *states[vertex + 1 :])
                    if value_of.get(changed) != value:
                        self._told_apart.add(frozenset((states[vertex], other)))

    def _judge_listed(self, graph: SmallGraph) -> Judged | None:
        network = graph.as_graph().as_networkx()
        candidates = self._caller.at_most(_MOST_CANDIDATES, "candidates", network)
        if candidates is None:
            return None
        return Judged(graph, None, self._solutions(graph, candidates), len(candidates))

    def _solutions(self, graph: SmallGraph, candidates: Iterable[Any]) -> list[tuple[Any, Value]]:
        network = graph.as_graph().as_networkx()
        solutions = []
        for candidate in candidates:
            self._supervisor.check()
            value = self._value_of(network, graph, candidate)
            if value is not None:
                solutions.append((candidate, value))
            if len(network) != len(graph) or network.number_of_edges() != len(graph.edges):
                network = graph.as_graph().as_networkx()  # `value_of` has changed its copy
        return solutions

    def _value_of(self, network: Any, graph: SmallGraph, candidate: Any) -> Value | None:
        """`value_of` may fail on a state that no solution of the DP has. That is a rejection."""
        try:
            return self._caller.value_of(network, self._as_given(graph, candidate))
        except ProblemError as error:
            is_unexpected = self.uses_states and not self._survey.let_go.issuperset(candidate)
            if is_unexpected and not isinstance(error.__cause__, Endless):
                return None
            raise

    def _as_given(self, graph: SmallGraph, candidate: Any) -> Any:
        """Return a candidate in the form in which `value_of` takes it."""
        if self.lists_candidates:
            return candidate
        return dict(zip(graph.labels, candidate, strict=True))
