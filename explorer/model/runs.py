"""Every solve of the open instance, and the one that is pinned as the baseline."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from explorer.documents.past_runs import PastRun, Totals, totals_of
from explorer.messages.solving import Result
from explorer.model.session import Session
from solver.graph.weights import format_number


class Runs(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._recorded: Result | None = None
        self._is_fresh = True
        self.all: list[PastRun] = []
        self.baseline: PastRun | None = None
        self._picked: PastRun | None = None
        session.document_changed.connect(lambda: self.replace([], None))
        session.opened.connect(
            lambda saved: self.replace(saved.runs, saved.baseline) if saved else None
        )
        session.result_changed.connect(self._record)

    @property
    def current(self) -> PastRun | None:
        """The run whose figures the pictures show."""
        is_shown = self._recorded is not None and self._recorded is self._session.result
        return self.all[-1] if is_shown and self.all else None

    @property
    def picked(self) -> PastRun | None:
        """The run that is compared with the baseline: the one selected, or else the latest."""
        return self._picked or (self.all[-1] if self.all else None)

    @property
    def earlier(self) -> PastRun | None:
        """The latest finished run before the current one that had other options."""
        current = self.current
        finished = (run for run in reversed(self.all) if run.value is not None)
        return current and next((run for run in finished if run.options != current.options), None)

    def replace(self, runs: list[PastRun], baseline: PastRun | None) -> None:
        self.all, self.baseline, self._picked, self._recorded = runs, baseline, None, None
        self._is_fresh = True
        self.changed.emit()

    def pick(self, run: PastRun) -> None:
        if run is not self.picked:
            self._picked = run
            self.changed.emit()

    def pin(self, run: PastRun | None) -> None:
        self.baseline = run
        self.changed.emit()

    def restore(self, run: PastRun) -> None:
        self._session.change(run.options, f"run {run.number}", run.original)

    def gains(self, run: PastRun | None) -> NDArray[np.int64] | None:
        """For each bag, `by_bag` less the baseline's; None unless they can be compared."""
        base = self.baseline
        if run is None or base is None or run.value is None or base.value is None:
            return None
        if {run.options["engine"], base.options["engine"]} != {"treewidth"} or run.options[
            "reductions"
        ] != base.options["reductions"]:
            return None
        return (
            run.by_bag - base.by_bag if run.decomposition.bags == base.decomposition.bags else None
        )

    def _is_reopened(self, result: Result) -> bool:
        """Solving a workspace's last run again, to have its tables, is not another run."""
        is_first, self._is_fresh = self._is_fresh, False
        return (
            is_first
            and bool(self.all)
            and bool(self.all[-1].value)
            and self.all[-1].options == result.options
        )

    def _record(self) -> None:
        session, result, plan = self._session, self._session.result, self._session.plan
        if (
            result is not None
            and result is not self._recorded
            and plan is not None
            and not session.is_stand_in
            and session.is_plan_current
        ):
            self._recorded, self._picked, nice = result, None, plan.nice
            by_bag = np.zeros((len(nice.decomposition.bags), 3), dtype=np.int64)
            for column, name in enumerate(("pairs", "rows", "nanoseconds")):
                np.add.at(by_bag[:, column], nice.home, result.figures[name])
            value = format_number(result.solution.value) if result.solution else None
            trees = plan.original, nice.decomposition, nice.root
            if self._is_reopened(result):
                self.changed.emit()
                return
            self.all.append(
                PastRun(
                    len(self.all) + 1,
                    result.options,
                    *trees,
                    value,
                    _totals(result),
                    by_bag,
                )
            )
        self.changed.emit()


def _totals(result: Result) -> Totals:
    """The terminal DP's pairs are of subsets, and its rows are states."""
    if result.subsets is None or result.solution is None:
        return totals_of(result.figures)
    return Totals(result.solution.pairs, result.solution.rows, result.solution.seconds["search"])
