"""Guesses which rule is to blame for a wrong answer, by small experiments on the example."""

import itertools
from collections.abc import Callable, Hashable
from dataclasses import replace

from solver.decomposition.nice import Kind
from solver.dp.calling import state_text
from solver.dp.checking.examiner import Examiner, Fault, Symptom
from solver.dp.checking.join_cases import missing_join_case
from solver.dp.checking.running import Outcome, TooMuchWork, are_same
from solver.dp.checking.trials import plain_trial
from solver.dp.problem import VertexProblem, has_own
from solver.dp.rules import BagRules, State, VertexRules
from solver.errors import ProblemError


class _RulesWithoutKey(BagRules):
    """These rules try every pair of rows at a join."""

    def join_key(self, left: list[State], right: list[State]) -> Callable[[State], Hashable]:
        return lambda state: None


def hints(fault: Fault, examiner: Examiner) -> list[str]:
    """Return sentences about the likely cause of a wrong answer."""
    assert fault.outcome is not None
    detective = _Detective(fault, fault.outcome, examiner)
    for guess in (detective.zeros, detective.direction, detective.joins, detective.order):
        try:
            sentences = guess()
        except (ProblemError, TooMuchWork):  # an experiment may ask what the rules do not expect
            continue
        if sentences:
            return sentences
    if examiner.caller.goal.counts:
        return detective.miscount()
    return detective.false_solution() or detective.lost_solution()


def rules_of_only_zeros(examiner: Examiner) -> list[Kind]:
    """List the rules of a count that have yielded 0, and never anything else."""
    if not examiner.caller.goal.counts:
        return []
    return [kind for kind, values in examiner.survey.yielded.items() if values == {0}]


class _Detective:
    """Each public method tests one suspicion, and returns no sentences if it does not hold."""

    def __init__(self, fault: Fault, outcome: Outcome, examiner: Examiner) -> None:
        self._fault = fault
        self._outcome = outcome
        self._examiner = examiner
        self._caller = examiner.caller
        self._problem = examiner.caller.problem
        self._has_right_value = fault.symptom == Symptom.FALSE_SOLUTION

    def zeros(self) -> list[str]:
        rules = [kind.name.lower() for kind in rules_of_only_zeros(self._examiner)]
        if not rules:
            return []
        return [
            f"Look at {' and '.join(rules)}, where the value is always 0.",
            'Under the goal "count" values are multiplied, so a rule that changes nothing must '
            "yield 1 and not 0.",
        ]

    def direction(self) -> list[str]:
        trial = self._fault.trial
        turned = self._examiner.runner.outcome(replace(trial, is_turned=not trial.is_turned))
        if are_same(turned.value, self._outcome.value):
            return []
        return [
            "Look at edge: the answer changes when the two ends of each edge are swapped.",
            "Either end may come first, so each case needs its mirror image.",
        ]

    def joins(self) -> list[str]:
        if not (self._outcome.has_join and self._is_plain_trial_right()):
            return []
        if self._has_right_value:
            return [
                "The solution is false only when the decomposition has a join.",
                "Look at join: it may combine two rows that contradict each other.",
            ]
        causes = self._key() or self._charged_twice() or self._vertex_join() or self._any_join()
        return ["The answer changes only when the decomposition has a join.", *causes]

    def order(self) -> list[str]:
        if self._has_right_value or not self._is_plain_trial_right():
            return []
        return [
            "The answer depends on the order of the steps, even without a join.",
            "Look for a rule that expects vertices or edges in some order, or that keeps something "
            "outside the state.",
        ]

    def miscount(self) -> list[str]:
        if not self._is_too_good():
            return [
                "The DP misses solutions. Look for a case for which introduce, edge or forget "
                "yields nothing, or yields 0.",
                "If the DP is right, value_of accepts something that is no solution.",
            ]
        sentences = [
            "The DP counts too much. It may build one solution in two ways: look for a rule that "
            "yields two outcomes where the solution leaves no choice.",
            "Or forget lets an unfinished vertex go, or edge allows what it should not.",
        ]
        if not has_own(self._problem, "candidates"):
            sentences.append(
                "If different solutions give all vertices the same states, as sets of edges may, "
                "brute force needs a method called candidates."
            )
        return sentences

    def false_solution(self) -> list[str]:
        if not self._examiner.has_false_solution(self._outcome):
            return []
        if self._examiner.worth_of_solution(self._outcome) is not None:
            return [
                "The solution is valid, but its value is not. Look at what the rules add: a "
                "vertex's weight belongs in forget and an edge's in edge, once each."
            ]
        states = (self._outcome.assignment or {}).values()
        unfinished = [state for state in states if self._examiner.survey.can_change(state)]
        if unfinished:
            return [
                f"Look at forget: it lets a vertex go in the state {state_text(unfinished[0])}, "
                "which a further edge could have changed.",
                "If such a vertex is unfinished, forget must yield nothing for it.",
            ]
        return [
            "The rules let through something that is no solution. Look at whether edge allows "
            "too much, or forget lets an unfinished vertex go."
        ]

    def lost_solution(self) -> list[str]:
        if self._is_too_good():
            return [
                "The DP's answer is better than any solution. Look at whether forget lets an "
                "unfinished vertex go, edge allows too much, or a weight is charged wrongly."
            ]
        doubt = "If that candidate is no solution, value_of must return None for it."
        brute_force = self._examiner.brute_force
        if brute_force is not None and brute_force.uses_states:
            for state in (self._fault.expected.best or {}).values():
                if state not in self._examiner.survey.let_go:
                    cause = f"Look at forget: it never lets a vertex go as {state_text(state)}."
                    return [cause, doubt]
        cause = (
            "The DP misses the best candidate. Look for a rule that yields nothing in a case that "
            "it should allow, or that adds the wrong value."
        )
        return [cause, doubt]

    def _is_plain_trial_right(self) -> bool:
        return self._examiner.fault(plain_trial(self._fault.trial.graph)) is None

    def _is_too_good(self) -> bool:
        """Say whether the DP's optimum is better than it should be, or its count greater."""
        value = self._outcome.value
        expected = self._fault.expected.value
        if value is None or expected is None:
            return expected is None
        is_better = self._caller.goal.is_better
        return value > expected if is_better is None else is_better(value, expected)

    def _key(self) -> list[str]:
        if isinstance(self._problem, VertexProblem) or not has_own(self._problem, "join_key"):
            return []
        rules = _RulesWithoutKey(self._problem, self._outcome.run.rules.graph)
        try:
            without_key = self._examiner.runner.outcome(self._fault.trial, rules)
        except (ProblemError, TooMuchWork):  # `join` may rely on the key
            return []
        if not are_same(without_key.value, self._fault.expected.value):
            return []
        return [
            "Look at join_key: the answer is right without it.",
            "It gives different keys to two states that must be joined.",
        ]

    def _charged_twice(self) -> list[str]:
        """Leaves and introduce nodes occur in both branches, so what they add comes twice."""
        nothing = self._caller.goal.nothing
        charging = [
            kind.name.lower()
            for kind in (Kind.LEAF, Kind.INTRODUCE)
            if self._examiner.survey.yielded[kind] - {nothing}
        ]
        if charging:
            return [
                f"Look at {' and '.join(charging)}: what is added there is counted on both sides "
                "of a join.",
                "Charge a vertex in forget, which comes only once, or take it off again in join.",
            ]
        run = self._outcome.run
        joins = [node for node in range(len(run.nice)) if run.kinds[node] == Kind.JOIN]
        if any(row.adds != nothing for node in joins for row in run.tables[node]):
            return [
                "Look at join: it changes the value, although the engine has already combined the "
                "values of both sides."
            ]
        return []

    def _vertex_join(self) -> list[str]:
        if not isinstance(self._outcome.run.rules, VertexRules):
            return []
        if not has_own(self._problem, "join"):
            return [
                "The class has no join, so a vertex must have the same state on both sides.",
                "Each side sees only some of its edges, so states that edges change need a join.",
            ]
        states = self._examiner.plain_run(self._fault.trial.graph).states
        for own in states:
            for a, b in itertools.combinations(own, 2):
                if set(self._caller.listed("join", a, b)) != set(self._caller.listed("join", b, a)):
                    one_way = self._caller.call_text("join", (a, b))
                    other_way = self._caller.call_text("join", (b, a))
                    return [f"Look at join: {one_way} and {other_way} do not yield the same."]
        return []

    def _any_join(self) -> list[str]:
        if self._is_too_good():
            return [
                "Look at join: it may combine two rows that contradict each other, or count "
                "something on both sides."
            ]
        sentences = [
            "Look at join: it may miss a case, yield the wrong state, or count something on both "
            "sides."
        ]
        if case := missing_join_case(self._fault, self._examiner):
            a, b, joined = map(state_text, case)
            sentences.append(
                f"It yields nothing for {a} with {b}. This example comes out right if it yields "
                f"{joined} there."
            )
        return sentences
