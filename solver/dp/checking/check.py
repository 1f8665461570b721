"""Runs a check from start to end: the small graphs first, and on each the plain trial first."""

import contextlib
import itertools
import random

from solver.dp.checking.brute_force import COUNTINGS, Counting
from solver.dp.checking.examiner import Examiner, Fault, Symptom
from solver.dp.checking.hints import rules_of_only_zeros
from solver.dp.checking.remarks import passing_sentences
from solver.dp.checking.report import Report
from solver.dp.checking.running import TooMuchWork
from solver.dp.checking.shrinking import shrunk
from solver.dp.checking.small_graphs import SmallGraph, small_graphs
from solver.dp.checking.trials import Trial, plain_trial, varied_trials
from solver.dp.checking.wording import failed_report
from solver.dp.driver import Driver
from solver.dp.interrupting import impatient
from solver.dp.python_driver import PythonDriver
from solver.errors import InputError, LimitError, ProblemError
from solver.runtime.supervisor import Progress, Supervisor

_SEED = 1
_PATIENCE_SECONDS = 5.0  # for one call of a rule, on graphs of a few vertices
_TRIALS_OF_A_GRAPH = 9
_GRAPHS_WITH_WORDS = 8
# These are in the runner's units of work. They cut short the check of a DP with many states.
_MOST_WORK_OF_PLAIN_TRIALS = 100_000
_MOST_WORK_OF_A_GRAPH = 8_000


def check_problem(driver: Driver, supervisor: Supervisor) -> Report:
    """Check a problem's rules. This runs the user's code, and supervises it by itself.

    An error in that code gives a failed report. A limit raises `LimitError`, a stop raises
    `Stopped`, and a problem that is not written as rules raises `InputError`.
    """
    if not isinstance(driver, PythonDriver):
        raise InputError(f"{driver.name} is not written as rules, so there are none to check")

    def check() -> Report:
        try:
            examiner = Examiner(driver, supervisor)  # this may run the problem's file
            with impatient(_PATIENCE_SECONDS, driver.file), examiner.caller.blaming_states():
                return _Check(examiner, supervisor).report()
        except ProblemError as error:  # it belongs to no one graph
            sentences = (f"{driver.name} fails.", str(error))
            return Report(False, sentences, file=error.file, line=error.line)

    supervisor.announce(Progress("search"))
    return driver.supervise(check, supervisor)


class _Check:
    """Each stage of a check returns the first fault that it meets."""

    def __init__(self, examiner: Examiner, supervisor: Supervisor) -> None:
        self._examiner = examiner
        self._supervisor = supervisor
        self._chance = random.Random(_SEED)
        self._graphs: list[SmallGraph] = []  # those that are small enough for this DP
        self._runs = 0
        self._remarks: list[str] = []

    def report(self) -> Report:
        examiner = self._examiner
        stages = (self._survey, self._brute_force, self._plain, self._varied, self._with_words)
        for stage in stages:
            if fault := stage():
                return failed_report(shrunk(fault, examiner), examiner)
        if fault := self._only_zeros():
            return failed_report(fault, examiner)
        sentences = passing_sentences(examiner, self._graphs, self._runs)
        return Report(True, (*sentences, *self._remarks))

    def _survey(self) -> Fault | None:
        """Run all plain trials before any is judged, since brute force needs to know the states."""
        for graph in small_graphs(self._chance):
            if self._examiner.runner.work > _MOST_WORK_OF_PLAIN_TRIALS:
                break
            try:
                self._examiner.plain_run(graph)
            except TooMuchWork:
                continue
            except ProblemError as error:
                return Fault(Symptom.ERROR, plain_trial(graph), error=error)
            self._graphs.append(graph)
        if not self._graphs:
            raise LimitError("the DP has too many rows to be checked, even on a single vertex")
        return None

    def _brute_force(self) -> Fault | None:
        """Judge every graph's candidates, and find the way of counting that `value_of` means."""
        examiner = self._examiner
        brute_force = examiner.brute_force
        if brute_force is None:
            return None
        judged = []
        for graph in self._graphs:
            try:
                if found := examiner.judged(graph):
                    judged.append(found)
            except ProblemError as error:
                return Fault(Symptom.ERROR, plain_trial(graph), error=error)

        def agreements(counting: Counting) -> int:
            return sum(
                brute_force.count(each, counting) == examiner.plain_run(each.graph).value
                for each in judged
            )

        if examiner.caller.goal.counts:
            brute_force.counting = max(COUNTINGS, key=agreements)
        return None

    def _plain(self) -> Fault | None:
        """A fault that needs no join is the easier one to understand, so it is looked for first."""
        for graph in self._graphs:
            if fault := self._fault(plain_trial(graph)):
                return fault
        return None

    def _varied(self) -> Fault | None:
        runner = self._examiner.runner
        for number, graph in enumerate(self._graphs):
            self._supervisor.progress = Progress("search", number / len(self._graphs))
            last_work = runner.work + _MOST_WORK_OF_A_GRAPH
            for trial in itertools.islice(varied_trials(graph, self._chance), _TRIALS_OF_A_GRAPH):
                if fault := self._fault(trial):
                    return fault
                if runner.work > last_work:
                    break
        return None

    def _with_words(self) -> Fault | None:
        """Label some graphs with words. A DP may fairly take only numbers, as most files have."""
        step = max(1, len(self._graphs) // _GRAPHS_WITH_WORDS)
        for graph in self._graphs[::step]:
            for trial in itertools.islice(varied_trials(graph.with_words(), self._chance), 2):
                fault = self._fault(trial)
                if fault is not None and fault.symptom == Symptom.ERROR:
                    remark = f"It works only if the vertices are numbers. With words: {fault.error}"
                    self._remarks.append(remark)
                    return None
                if fault is not None:
                    return fault
        return None

    def _only_zeros(self) -> Fault | None:
        """A rule that multiplies every count by 0 is wrong, even if nothing contradicts it."""
        if not rules_of_only_zeros(self._examiner):
            return None
        for graph in self._graphs:
            outcome = self._examiner.runner.outcome(plain_trial(graph))
            if any(row.value == 0 for table in outcome.run.tables for row in table):
                return Fault(Symptom.ONLY_ZEROS, plain_trial(graph), outcome)
        return None

    def _fault(self, trial: Trial) -> Fault | None:
        with contextlib.suppress(TooMuchWork):
            fault = self._examiner.fault(trial)
            self._runs += 1
            return fault
        return None
