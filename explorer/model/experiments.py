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

HELP, ABLATION, ROOTS = "help", "ablation", "roots"


class Experiments(QObject):
    """One experiment runs at a time. Results last until they no longer describe what is on show."""

    changed = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._client: Client | None = None
        self._options: object = None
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
        return len(self.roots if kind == ROOTS else self.trials[kind])

    def base(self, kind: str) -> Totals | None:
        """The current options, measured in the same way as the ideas."""
        return next((t.totals for t in self.trials[kind] if not t.idea.changes), None)

    def try_remedies(self, kind: str) -> None:
        session = self._session
        listed = (remedies.remedies if kind == HELP else remedies.ablation)(session)
        # A run that has never finished would hold up all the ideas, and may well never finish.
        if session.result is not None and session.result.solution is not None:
            listed.insert(0, Remedy("As it is", {}))
        self.trials[kind] = []
        self._start(kind, trials.try_remedies, listed, len(listed))

    def measure_roots(self) -> None:
        """The best first, and then in an order that covers the whole range early."""
        assert self._session.plan is not None
        ranked = np.argsort(self._session.plan.shape.joincosts.by_root, kind="stable")
        spread = ranked[np.argsort(np.arange(len(ranked)) * 0.6180339887 % 1, kind="stable")]
        order = dict.fromkeys(
            [*ranked[:5].tolist(), self._session.plan.nice.root, *spread.tolist()]
        )
        self._start(
            ROOTS, trials.measure_roots, [r for r in order if r not in self.roots], len(order)
        )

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
        self.running, self.wanted = kind, wanted
        arguments = session.plan, items, session.limits
        self._client.call(method, *arguments, then=self._finish)
        self.changed.emit(kind)

    def _receive(self, report: Trial | dict[int, Totals]) -> None:
        if self.running is not None:
            if isinstance(report, Trial):
                self.trials[self.running].append(report)
            else:
                self.roots |= report
            self.changed.emit(self.running)

    def _finish(self, error: Exception | None) -> None:
        kind, self.running = self.running, None
        if error is not None and not isinstance(error, Stopped):
            self._session.failed.emit(error)
        self.changed.emit(kind)

    def _forget(self) -> None:
        """The figures of the roots still hold when only the root has changed."""
        self.stop()
        plan = self._session.plan
        options = plan and (plan.nice.decomposition, {**plan.options, "root": None})
        if options != self._options:
            self._options, self.roots = options, {}
        for kind in (HELP, ABLATION, ROOTS):
            self.trials.get(kind, []).clear()
            self.changed.emit(kind)
