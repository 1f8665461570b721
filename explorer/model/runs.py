"""Every solve of the open instance, and the one that is pinned as the baseline."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from explorer.documents.past_runs import History, PastRun, Totals, totals_of
from explorer.documents.problem_names import WaitingDriver, identity_of, stands_in_for
from explorer.documents.workspace import Workspace
from explorer.messages.solving import Plan, Result
from explorer.model.session import Session
from solver.graph.weights import format_number

_FIGURES_BY_BAG = ("pairs", "rows", "nanoseconds")


class Runs(QObject):
    """Each problem has its own runs. Those of the others wait until their problem is back."""

    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._problem = session.problem
        self.set_aside: dict[str, History] = {}  # by the identities of the other problems
        self._recorded: Result | None = None
        self._is_just_opened = True
        self._picked: PastRun | None = None
        self._sources: dict[PastRun, object] = {}  # the code that made each run, if it is a file's
        self.all: list[PastRun] = []
        self.baseline: PastRun | None = None
        session.document_changed.connect(self._forget)
        session.problem_changed.connect(self._follow_problem)
        session.opened.connect(self._take_saved)
        session.result_changed.connect(self._record)

    @property
    def current(self) -> PastRun | None:
        """This is the run whose figures the pictures show."""
        is_shown = self._recorded is not None and self._recorded is self._session.result
        return self.all[-1] if is_shown and self.all else None

    @property
    def picked(self) -> PastRun | None:
        """This run is compared with the baseline: the one selected, or else the latest."""
        if self._picked is not None:
            return self._picked
        return self.all[-1] if self.all else None

    @property
    def earlier(self) -> PastRun | None:
        """This is the latest run that gave an answer with the same code, but other options."""
        current = self.current
        if current is None:
            return None
        for run in reversed(self.all):
            is_comparable = run.value is not None and not self.is_of_older_code(run)
            if is_comparable and run.options != current.options:
                return run
        return None

    def is_of_older_code(self, run: PastRun) -> bool:
        """Say whether the problem's file has changed since this run was made."""
        return self._sources.get(run, self._source) != self._source

    def pick(self, run: PastRun) -> None:
        if run is not self.picked:
            self._picked = run
            self.changed.emit()

    def pin(self, run: PastRun | None) -> None:
        self.baseline = run
        self.changed.emit()

    def restore(self, run: PastRun) -> None:
        self._session.change(run.options, f"run {run.number}", run.original)

    def why_not_by_bag(self, run: PastRun, base: PastRun) -> str:
        """Say why two runs cannot be compared bag by bag, if they cannot."""
        if run.value is None or base.value is None:
            return "a run gave no answer"
        if not (run.has_tables and base.has_tables):
            return "a run found its answer without these tables"
        reducing_options = self._problem.reducing_options
        is_same_graph = reducing_options(run.options) == reducing_options(base.options)
        if not is_same_graph or run.decomposition.bags != base.decomposition.bags:
            return "the bags differ"
        return ""

    def gains(self, run: PastRun | None) -> NDArray[np.int64] | None:
        """Return the run's figures by bag less the baseline's, if they can be compared."""
        base = self.baseline
        if run is None or base is None or self.why_not_by_bag(run, base):
            return None
        return run.by_bag - base.by_bag

    @property
    def _source(self) -> object:
        return getattr(self._problem, "source", None)

    def _show(self, history: History) -> None:
        self.all = history.runs
        self.baseline = history.baseline
        self._picked = None
        self._recorded = None
        self.changed.emit()

    def _forget(self) -> None:
        self.set_aside.clear()
        self._sources.clear()
        self._show(History([], None))

    def _take_saved(self, saved: Workspace | None) -> None:
        if saved is not None:
            self._is_just_opened = True
            self.set_aside = dict(saved.other_runs)
            self._show(History(saved.runs, saved.baseline))

    def _follow_problem(self) -> None:
        if stands_in_for(self._problem, self._session.problem):
            self._problem = self._session.problem  # the runs were this problem's all along
            return
        if not isinstance(self._problem, WaitingDriver):
            for run in self.all:
                self._sources.setdefault(run, self._source)
        self.set_aside[identity_of(self._problem)] = History(self.all, self.baseline)
        self._problem = self._session.problem
        self._show(self.set_aside.pop(identity_of(self._problem), History([], None)))

    def _record(self) -> None:
        session = self._session
        result = session.result
        plan = session.plan
        is_new = result is not self._recorded and not session.is_stand_in
        is_current = plan is not None and plan.driver is self._problem and session.is_plan_current
        if result is not None and plan is not None and is_new and is_current:
            self._recorded = result
            self._picked = None
            run = _past_run(len(self.all) + 1, plan, result)
            if not self._is_reopened(run):
                self.all.append(run)
            self._is_just_opened = False
        self.changed.emit()

    def _is_reopened(self, run: PastRun) -> bool:
        """Solving a workspace's last run again, to have its tables, is not another run."""
        if not (self._is_just_opened and self.all):
            return False
        last = self.all[-1]
        return last.value is not None and (last.options, last.value) == (run.options, run.value)


def _past_run(number: int, plan: Plan, result: Result) -> PastRun:
    nice = plan.nice
    by_bag = np.zeros((len(nice.decomposition.bags), len(_FIGURES_BY_BAG)), dtype=np.int64)
    for column, name in enumerate(_FIGURES_BY_BAG):
        np.add.at(by_bag[:, column], nice.home, result.figures[name])
    return PastRun(
        number=number,
        options=result.options,
        original=plan.original,
        decomposition=nice.decomposition,
        root=nice.root,
        value=format_number(result.solution.value) if result.solution else None,
        totals=_totals(result),
        by_bag=by_bag,
    )


def _totals(result: Result) -> Totals:
    """A solve without the plan's tables counts its work in its solution."""
    solution = result.solution
    if solution is not None and result.is_without_tables:
        return Totals(solution.pairs, solution.rows, solution.seconds["search"])
    return totals_of(result.figures)
