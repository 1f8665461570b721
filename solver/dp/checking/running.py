"""Runs a DP on one trial, and keeps count of the work, so that a check takes a few seconds."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

from solver.decomposition import shape
from solver.decomposition.nice import Kind, NiceDecomposition
from solver.dp.checking.trials import Trial
from solver.dp.origins import partial_solution
from solver.dp.problem import Value
from solver.dp.python_driver import PythonDriver, are_equal
from solver.dp.python_engine import Attempt, PythonRun
from solver.dp.rules import Rules, rules_of
from solver.runtime.supervisor import Supervisor

# Work is counted in calls of a rule, and not in seconds, so every machine reaches the same verdict.
_MOST_WORK_OF_A_RUN = 40_000
_WORK_OF_SETTING_UP = 150


class TooMuchWork(Exception):
    """The DP has too many rows for this trial to be part of a quick check."""


class Outcome(NamedTuple):
    """An outcome is what the DP made of a trial."""

    run: PythonRun
    value: Value | None  # None if there is no solution
    assignment: dict[Hashable, Hashable] | None  # of the best solution, if vertices have states

    @property
    def has_join(self) -> bool:
        return Kind.JOIN in self.run.kinds


def are_same(a: Value | None, b: Value | None) -> bool:
    """Compare two answers, either of which may be that there is no solution."""
    if a is None or b is None:
        return a is b
    return are_equal(a, b)


class _LimitedRun(PythonRun):
    """This run gives up when it has done too much."""

    work = 0

    def attempts(self, node: int) -> Iterator[Attempt]:
        for attempt in super().attempts(node):
            if node == self.done:  # a node that is looked at again costs nothing more
                self.work += max(1, len(attempt.candidates))
                if self.work > _MOST_WORK_OF_A_RUN:
                    raise TooMuchWork
            yield attempt


class Runner:
    """A runner does for a trial what a solve does, but leaves it to others to judge the answer."""

    def __init__(self, driver: PythonDriver, supervisor: Supervisor) -> None:
        self.driver = driver
        self.supervisor = supervisor
        self.work = 0

    def nice_form(self, trial: Trial) -> NiceDecomposition:
        """Build the nice decomposition that a solve builds under the trial's options."""
        graph = trial.graph_as_given.as_graph()
        costs = self.driver.cost_model(graph)
        tree = shape.unrooted(graph, trial.tree, trial.options(1), costs, self.supervisor)
        root = trial.root % len(tree.slotted.decomposition.bags)
        return shape.rooted(graph, tree, trial.options(root + 1), self.driver.uses_loops).nice

    def rules(self, trial: Trial) -> Rules:
        return rules_of(self.driver.problem, trial.graph_as_given.as_graph())

    def outcome(self, trial: Trial, rules: Rules | None = None) -> Outcome:
        """Run the problem's rules, or these other ones, and read the answer off the root."""
        rules = rules or self.rules(trial)
        run = _LimitedRun(rules, self.nice_form(trial), self.supervisor)
        try:
            run.solve()
        finally:
            self.work += run.work + _WORK_OF_SETTING_UP
        root = len(run.nice) - 1
        rows = [run.tables[root][number] for number in run.answers()]
        if rules.goal.counts:
            return Outcome(run, sum(row.value for row in rows), None)
        if not rows:
            return Outcome(run, None, None)
        if not rules.has_vertex_states:
            return Outcome(run, rows[0].value, None)
        states = partial_solution(run, root, rows[0]).states
        assignment = {rules.graph.names[vertex]: state for vertex, state in states.items()}
        return Outcome(run, rows[0].value, assignment)
