"""Experiments on the current plan, in a worker of their own so that the tables stay at hand."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from explorer.documents.past_runs import Totals
from explorer.model import remedies
from explorer.model.client import Client
from explorer.model.session import Session
from explorer.worker import trials
from explorer.worker.process import Worker
from explorer.worker.trials import Remedy, Trial
from solver.errors import Stopped

HELP = "help"
ABLATION = "ablation"
ROOTS = "roots"

_BEST_FIRST = 5  # so many of the best predicted roots are measured before any other
_GOLDEN_RATIO = 0.6180339887  # its multiples fall evenly between 0 and 1, however few are taken


class Experiments(QObject):
    """One experiment runs at a time. Results last until they no longer describe what is on show."""

    changed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._client: Client | None = None
        self._roots_are_about: object = None
        self.running: str | None = None
        self.wanted = 0
        self.trials: dict[str, list[Trial]] = {HELP: [], ABLATION: []}
        self.roots: dict[int, Totals] = {}
        session.plan_changed.connect(self._forget)
        session.started.connect(self.stop)

    def close(self) -> None:
        if self._client is not None:
            self._client.close()

    @property
    def can_start(self) -> bool:
        return self._session.plan is not None and self._session.activity is None

    def done(self, kind: str) -> int:
        """Count the runs that an experiment has made so far."""
        return len(self.roots if kind == ROOTS else self.trials[kind])

    def base(self, kind: str) -> Totals | None:
        """Return the totals of the current options, measured in the same way as the remedies."""
        unchanged = (trial.totals for trial in self.trials[kind] if not trial.remedy.changes)
        return next(unchanged, None)

    def try_remedies(self, kind: str) -> None:
        session = self._session
        listed = remedies.remedies(session) if kind == HELP else remedies.ablation(session)
        # A run that has never finished would hold up all the others, and may well never finish.
        if session.result is not None and session.result.is_complete:
            listed.insert(0, Remedy("As it is", {}))
        self.trials[kind] = []
        self._start(kind, trials.try_remedies, listed, len(listed))

    def measure_roots(self) -> None:
        """Take the best roots first, and then an order that covers the whole range early."""
        plan = self._session.plan
        assert plan is not None
        ranked = np.argsort(plan.shape.joincosts.by_root, kind="stable")
        turns = np.arange(len(ranked)) * _GOLDEN_RATIO % 1
        spread = ranked[np.argsort(turns, kind="stable")]
        order = dict.fromkeys([*ranked[:_BEST_FIRST].tolist(), plan.nice.root, *spread.tolist()])
        unmeasured = [root for root in order if root not in self.roots]
        self._start(ROOTS, trials.measure_roots, unmeasured, len(order))

    def stop(self) -> None:
        if self._client is not None and self.running is not None:
            self._client.abandon(soon=True)
            self._finish(None)

    def _start(
        self, kind: str, method: Callable[..., None], items: Sequence[Any], wanted: int
    ) -> None:
        session = self._session
        if self._client is None:
            self._client = Client(Worker(), self)
            self._client.reported.connect(self._receive)
        self.running = kind
        self.wanted = wanted
        arguments = session.plan, items, session.limits
        self._client.call(method, *arguments, then=self._finish)
        self.changed.emit(kind)

    def _receive(self, report: object) -> None:
        if self.running is None:
            return
        if isinstance(report, Trial):
            self.trials[self.running].append(report)
        elif isinstance(report, dict):
            self.roots |= report
        self.changed.emit(self.running)

    def _finish(self, error: Exception | None) -> None:
        kind = self.running
        self.running = None
        if error is not None and not isinstance(error, Stopped):
            self._session.failed.emit(error)
        self.changed.emit(kind)

    def _forget(self) -> None:
        """Drop all results. Those of the roots still hold if only the root has changed."""
        self.stop()
        plan = self._session.plan
        about = None
        if plan is not None:
            all_but_root = {**plan.options, "root": None}
            about = plan.driver, plan.whole.graph, plan.nice.decomposition, all_but_root
        if about != self._roots_are_about:
            self._roots_are_about = about
            self.roots = {}
        for own_trials in self.trials.values():
            own_trials.clear()
        for kind in (HELP, ABLATION, ROOTS):
            self.changed.emit(kind)
