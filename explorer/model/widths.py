"""What is known of the treewidth of the graph on show. The search has a worker of its own."""

import math
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from explorer.model.client import Client
from explorer.model.session import Session
from explorer.worker.process import Worker
from explorer.worker.widths import Method, minimise
from solver.decomposition.exact.narrowest import Standing
from solver.dp.driver import Driver
from solver.errors import Stopped


class _Findings(NamedTuple):
    about: object  # which graph, whatever its weights
    methods: list[Method]
    standing: Standing
    costed_by: Driver | None


class Widths(QObject):
    changed = Signal()
    narrower_found = Signal(str)  # than the user's own, with a sentence that says so

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session = session
        self._client: Client | None = None
        self._about: object = None
        self._earlier: _Findings | None = None  # for when an edit is undone
        self.is_running = False
        self.methods: list[Method] = []
        self.standing: Standing | None = None
        self._costed_by: Driver | None = None  # the problem that the methods' joincosts are of
        session.plan_changed.connect(self._follow_plan)

    @property
    def is_optimal(self) -> bool:
        """Say whether the decomposition on show is proven to be the narrowest."""
        plan = self._session.plan
        if plan is None or not self._session.is_plan_current:
            return False
        if plan.is_narrowest:
            return True
        return self.standing is not None and self.standing.lower >= plan.original.largest_bag - 1

    def joincost_of(self, method: Method) -> float:
        """Return a method's joincost, or NaN if that was predicted for another problem."""
        return method.joincost if self._session.problem is self._costed_by else math.nan

    def start(self) -> None:
        if self._session.plan is not None and not self.is_running:
            self._client = Client(Worker(), self)
            self._client.reported.connect(self._receive)
            self.is_running = True
            self.methods = []
            self._costed_by = self._session.plan.driver
            self._client.call(minimise, self._session.plan, self._session.limits, then=self._finish)
            self.changed.emit()

    def stop(self) -> None:
        """End the search. Its worker goes too, and with it the search's memory."""
        if self._client is not None:
            self._client.close()
            self._client = None
            self.is_running = False
            self.changed.emit()

    def use(self, method: Method) -> None:
        name = self._session.name_of_decomposition(method.value)
        self._session.change({"decomposition": method.value}, f"decomposition {name}", method.tree)

    def use_narrowest(self) -> None:
        if self.methods and self._session.is_plan_current:
            self.use(self.methods[-1])

    def _receive(self, report: object) -> None:
        if isinstance(report, Method):
            self.methods.append(report)
        elif isinstance(report, Standing):
            self.standing = report
        self.changed.emit()

    def _finish(self, reply: Exception | None) -> None:
        self.stop()
        plan = self._session.plan
        is_unreduced = plan is not None and plan.reduction is None
        shows_own = is_unreduced and self._session.own_in_use is not None
        if reply is None and shows_own:
            self._offer_narrowest()
        elif reply is None:
            self.use_narrowest()
        elif not isinstance(reply, Stopped):
            self._session.failed.emit(reply)

    def _offer_narrowest(self) -> None:
        """The user's own decomposition stays in use, until they ask for another."""
        plan = self._session.plan
        own = self._session.own_in_use
        assert plan is not None and own is not None
        least = self.methods[-1].tree.largest_bag - 1
        width = plan.original.largest_bag - 1
        if least < width:
            self.narrower_found.emit(
                f"The treewidth is {least}. Your decomposition “{own.name}” has width {width}, "
                "and stays in use."
            )
        else:
            self._session.remarked.emit(
                f"The treewidth is {least}, so no decomposition is narrower than “{own.name}”."
            )

    def _follow_plan(self) -> None:
        """What is known holds for as long as the graph on show keeps its edges."""
        plan = self._session.plan
        about = None
        if plan is not None:
            about = plan.document.graph.vertex_count, plan.document.graph.ends.tobytes()
        if about != self._about:
            self._turn_to(about)
        self.changed.emit()

    def _turn_to(self, about: object) -> None:
        self.stop()
        earlier = self._earlier
        if self.standing is not None:
            self._earlier = _Findings(self._about, self.methods, self.standing, self._costed_by)
        self._about = about
        self.methods = []
        self.standing = None
        if earlier is not None and earlier.about == about:
            self.methods = earlier.methods
            self.standing = earlier.standing
            self._costed_by = earlier.costed_by
