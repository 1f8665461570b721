"""Looks for a case that a `VertexProblem`'s join lacks, by adding one and running it again.

A correct join refuses many pairs of states, so a refusal alone is no reason to name a pair.
"""

import itertools
from collections.abc import Callable, Hashable, Iterator
from typing import NamedTuple

from solver.decomposition.nice import Kind
from solver.dp.checking.examiner import Examiner, Fault
from solver.dp.checking.running import TooMuchWork, are_same
from solver.dp.checking.survey import Survey
from solver.dp.problem import VertexProblem, plain_text
from solver.dp.python_engine import PythonRun
from solver.dp.rules import Outcomes, State, VertexRules
from solver.errors import ProblemError
from solver.graph.instance import Graph

_MOST_EXPERIMENTS = 40


class JoinCase(NamedTuple):
    """A vertex with the state `a` on one side and `b` on the other gets the state `joined`."""

    a: Hashable
    b: Hashable
    joined: Hashable


class _RulesWithCase(VertexRules):
    """These are the problem's rules, with one more case in the join."""

    def __init__(self, problem: VertexProblem, graph: Graph, case: JoinCase) -> None:
        super().__init__(problem, graph)
        self._case = case

    def join(self, left: State, right: State) -> Outcomes:
        for state in itertools.product(*map(self._states_after, left, right)):
            yield state, self.goal.nothing

    def join_key(self, left: list[State], right: list[State]) -> Callable[[State], Hashable]:
        return lambda state: None

    def _states_after(self, a: Hashable, b: Hashable) -> list[Hashable]:
        states = self.caller.listed("join", a, b)
        if not states and {a, b} == {self._case.a, self._case.b}:
            return [self._case.joined]
        return states


def missing_join_case(fault: Fault, examiner: Examiner) -> JoinCase | None:
    """Return a case with which the fault's example comes out right, if one is found."""
    assert fault.outcome is not None
    run = fault.outcome.run
    problem = run.rules.problem
    if not isinstance(problem, VertexProblem):
        return None
    for case in itertools.islice(_likely_cases(run, examiner.survey), _MOST_EXPERIMENTS):
        rules = _RulesWithCase(problem, run.rules.graph, case)
        try:
            outcome = examiner.runner.outcome(fault.trial, rules)
            is_right = are_same(outcome.value, fault.expected.value)
            if is_right and not examiner.has_false_solution(outcome):
                return case
        except (ProblemError, TooMuchWork):  # the rules need not expect the new case
            continue
    return None


def _likely_cases(run: PythonRun, survey: Survey) -> Iterator[JoinCase]:
    """Yield the cases that could be right.

    The two sides of a join show one vertex after different edges. So both its states come from one
    first state, and the joined state is one that further edges could make of either.
    """
    vertices = range(run.rules.graph.vertex_count)
    assert isinstance(run.rules, VertexRules)
    first_states = {state for vertex in vertices for state in run.rules.first_states(vertex)}
    families = [survey.reachable_from(state) for state in first_states]
    for a, b in _refused_pairs(run):
        if any(a in family and b in family for family in families):
            common = set(survey.reachable_from(a)) & set(survey.reachable_from(b))
            for joined in sorted(common, key=plain_text):
                yield JoinCase(a, b, joined)


def _refused_pairs(run: PythonRun) -> list[tuple[Hashable, Hashable]]:
    """List the pairs of one vertex's states that met at a join of the run in vain."""
    pairs: dict[frozenset[Hashable], tuple[Hashable, Hashable]] = {}
    for node in range(len(run.nice)):
        if run.kinds[node] != Kind.JOIN:
            continue
        left, right = (run.tables[child] for child in run.children[node])
        for place in range(run.nice.size[node]):
            on_left = dict.fromkeys(row.state[place] for row in left)
            on_right = dict.fromkeys(row.state[place] for row in right)
            for a, b in itertools.product(on_left, on_right):
                if not run.rules.caller.listed("join", a, b):
                    pairs[frozenset((a, b))] = (a, b)
    return list(pairs.values())
