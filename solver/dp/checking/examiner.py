"""Decides whether a DP goes wrong on one trial."""

from collections.abc import Hashable
from enum import Enum, auto
from typing import NamedTuple

from solver.dp.calling import Caller
from solver.dp.checking.brute_force import BruteForce, Judged, Truth
from solver.dp.checking.running import Outcome, Runner, are_same
from solver.dp.checking.small_graphs import SmallGraph
from solver.dp.checking.survey import Survey
from solver.dp.checking.trials import Trial, plain_trial
from solver.dp.interrupting import Endless
from solver.dp.problem import Value, has_own
from solver.dp.python_driver import PythonDriver, judges_assignments
from solver.errors import ProblemError
from solver.runtime.supervisor import Supervisor


class Symptom(Enum):
    """A symptom is the way in which a DP is seen to be wrong."""

    ERROR = auto()  # its code raises one
    UNLIKE_BRUTE_FORCE = auto()
    UNLIKE_PLAIN_TRIAL = auto()
    FALSE_SOLUTION = auto()  # the optimum is right, but `value_of` disputes the solution
    ONLY_ZEROS = auto()  # a rule of a count never yields anything but 0


class Fault(NamedTuple):
    """A fault is a trial on which the DP goes wrong, with what was seen."""

    symptom: Symptom
    trial: Trial
    outcome: Outcome | None = None
    expected: Truth = Truth(None)
    error: ProblemError | None = None

    @property
    def is_endless(self) -> bool:
        return self.error is not None and isinstance(self.error.__cause__, Endless)


class PlainRun(NamedTuple):
    """This is what is remembered of a graph's plain trial."""

    value: Value | None
    states: list[list[Hashable]]  # that each vertex had


class Examiner:
    """An examiner compares runs with brute force, or with the plain trial where that is all."""

    def __init__(self, driver: PythonDriver, supervisor: Supervisor) -> None:
        self.caller = Caller(driver.problem)
        self.runner = Runner(driver, supervisor)
        self.survey = Survey()
        self.brute_force: BruteForce | None = None
        if has_own(driver.problem, "value_of"):
            self.brute_force = BruteForce(self.caller, self.survey, supervisor)
        self._plain_runs: dict[SmallGraph, PlainRun] = {}
        self._judged: dict[SmallGraph, Judged | None] = {}

    def plain_run(self, graph: SmallGraph) -> PlainRun:
        """Run the graph's plain trial, once, and let the survey learn from it."""
        if graph not in self._plain_runs:
            with self.caller.blaming_states():
                outcome = self.runner.outcome(plain_trial(graph))
                self._plain_runs[graph] = PlainRun(outcome.value, self.survey.study(outcome.run))
        return self._plain_runs[graph]

    def judged(self, graph: SmallGraph) -> Judged | None:
        """Run brute force on the graph, once. Return None if that cannot be done."""
        if self.brute_force is None:
            return None
        if graph not in self._judged:
            with self.caller.blaming_states():
                self._judged[graph] = self.brute_force.judge(graph, self.plain_run(graph).states)
        return self._judged[graph]

    def fault(self, trial: Trial) -> Fault | None:
        """Return what goes wrong on this trial, if anything does."""
        try:
            self.plain_run(trial.graph)
        except ProblemError as error:
            return Fault(Symptom.ERROR, plain_trial(trial.graph), error=error)
        try:
            with self.caller.blaming_states():
                return self._wrong_answer(trial)
        except ProblemError as error:
            return Fault(Symptom.ERROR, trial, error=error)

    def worth_of_solution(self, outcome: Outcome) -> Value | None:
        """Return what `value_of` says of the solution that the DP found."""
        graph = outcome.run.rules.graph.as_networkx()
        return self.caller.value_of(graph, dict(outcome.assignment or {}))

    def has_false_solution(self, outcome: Outcome) -> bool:
        """Say whether `value_of` disputes the DP's solution, as it would at the end of a solve."""
        if outcome.assignment is None or not judges_assignments(outcome.run.rules):
            return False
        return not are_same(self.worth_of_solution(outcome), outcome.value)

    def _wrong_answer(self, trial: Trial) -> Fault | None:
        outcome = self.runner.outcome(trial)
        judged = self.judged(trial.graph)
        if self.brute_force is not None and judged is not None:
            symptom = Symptom.UNLIKE_BRUTE_FORCE
            expected = self.brute_force.truth(judged)
        else:
            symptom = Symptom.UNLIKE_PLAIN_TRIAL
            expected = Truth(self.plain_run(trial.graph).value)
        if not are_same(outcome.value, expected.value):
            return Fault(symptom, trial, outcome, expected)
        if self.has_false_solution(outcome):
            return Fault(Symptom.FALSE_SOLUTION, trial, outcome, expected)
        return None
